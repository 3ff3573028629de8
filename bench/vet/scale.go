package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
)

// measureScaling compares generated modules with ones of ten times the size.
// They import nothing, so that a fixed cost does not flatter the ratio.
func measureScaling() {
	root, err := os.MkdirTemp("", "scale")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(root)
	cold := func(packages, length int) func() cost {
		dir := filepath.Join(root, fmt.Sprint(packages, "x", length))
		generate(dir, packages, length)
		vetter{dir: dir}.run() // compiles
		return func() cost { return ours(dir).run() }
	}
	compare("10× the packages", cold(30, 20), cold(300, 20))
	compare("10× a function", cold(1, 300), cold(1, 3000))
}

// generate writes a module in which each package imports the two before it, and
// has a function of the given number of steps.
func generate(dir string, packages, length int) {
	write(filepath.Join(dir, "go.mod"), "module scale\n\ngo 1.26\n")
	for i := range packages {
		var imports, calls, steps strings.Builder
		for j := max(0, i-2); j < i; j++ {
			fmt.Fprintf(&imports, "import \"scale/p%d\"\n", j)
			fmt.Fprintf(&calls, "\ts.Put(\"\", p%d.Run(n))\n", j)
		}
		for j := range length {
			fmt.Fprintf(&steps, step, j)
		}
		write(filepath.Join(dir, fmt.Sprint("p", i), "p.go"), fmt.Sprintf(source, i, &imports, &calls, &steps))
	}
}

const source = `package p%d

%s
type Store struct{ items map[string]any }

func (s *Store) Put(key string, v any) { s.items[key] = v }

func (s *Store) Get(key string) any { return s.items[key] }

type job struct {
	done chan int
	next *job
	run  func() int
}

func Run(n int) any {
	s := &Store{items: map[string]any{}}
	var last *job
%s%s	return last
}
`

const step = `	if n > %d {
		last = &job{done: make(chan int, 1), next: last, run: func() int { return n }}
		s.Put("job", last)
		last.done <- s.Get("job").(*job).run()
		close(last.done)
	}
`
