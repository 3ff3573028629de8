// Package holders shows objects that are closed through one holder and used through another.
package holders

import (
	"os"

	"example.com/app/holders/registry"
)

type report struct{ out *os.File }

func (r report) Run(bool) error {
	defer r.out.Close()
	_, err := r.out.WriteString("report")
	return err
}

func shared() {
	f, _ := os.Create("f")
	registry.Add("first", report{f})
	registry.Add("second", report{f})
	registry.Run("first")
	registry.Run("second") // want `used after .* was closed`
}

func separate() {
	f, _ := os.Create("f")
	g, _ := os.Create("g")
	registry.Add("first", report{f})
	registry.Add("second", report{g})
	registry.Run("first")
	registry.Run("second")
}

type cache struct{ files map[string]*os.File }

func (c *cache) get(name string) (*os.File, error) {
	if f, ok := c.files[name]; ok {
		return f, nil
	}
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	c.files[name] = f
	return f, nil
}

func closedInCache() {
	c := &cache{map[string]*os.File{}}
	f, err := c.get("a")
	if err != nil {
		return
	}
	f.Close()
	if g, err := c.get("a"); err == nil {
		g.Read(nil) // want `g is used after it was closed`
	}
}
