// Vet measures aliasvet under go vet beside stock go vet, and prints ratios.
//
//	go run ./vet -tool=$(which aliasvet) -edit=FILE DIR [flags for aliasvet]
//	go run ./vet -tool=$(which aliasvet) -scale
//
// DIR is a writable module. Its packages are compiled first, so a cold run is one
// that finds nothing of its own in the cache.
package main

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

var (
	tool     = flag.String("tool", "aliasvet", "the aliasvet `binary`")
	edit     = flag.String("edit", "", "a Go `file` in the module to edit between runs")
	packages = flag.String("packages", "./...", "the package `pattern`")
	scale    = flag.Bool("scale", false, "measure generated modules of two sizes instead")
)

// rounds is how often each run is made.
const rounds = 5

// A cost is what one run of go vet took.
type cost struct {
	wall, cpu time.Duration
	memory    int64 // of the largest process, in bytes
	written   int64 // for importers: facts and export data
}

// A vetter runs go vet with flags that no earlier run has had, which are part of the cache key.
type vetter struct {
	dir   string
	flags []string
}

func stock(dir string) vetter {
	return vetter{dir, []string{fmt.Sprint("-printf.funcs=Unused", time.Now().UnixNano())}}
}

func ours(dir string, flags ...string) vetter {
	// The cap is its default and a little.
	nonce := fmt.Sprint("-pointsto.cap=", 4<<20+time.Now().UnixMicro()%(1<<16))
	return vetter{dir, append([]string{"-vettool=" + *tool, nonce}, flags...)}
}

func (v vetter) run() cost {
	// With -json, findings are no failure.
	cmd := exec.Command("go", slices.Concat([]string{"vet", "-work", "-json"}, v.flags, []string{*packages})...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = v.dir, &stderr
	start := time.Now()
	err := cmd.Run()
	c := cost{wall: time.Since(start)}
	line, _, _ := strings.Cut(stderr.String(), "\n")
	if work, ok := strings.CutPrefix(line, "WORK="); ok {
		defer os.RemoveAll(work)
		c.written = sizeOf(work, "vet.out")
	}
	if err != nil {
		log.Fatalf("%v: %v\n%s", cmd, err, &stderr)
	}
	c.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	c.memory = cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss << 10
	return c
}

// sizeOf returns the bytes in the files of the given name below dir.
func sizeOf(dir, name string) (size int64) {
	filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == name {
			if info, err := entry.Info(); err == nil {
				size += info.Size()
			}
		}
		return nil
	})
	return size
}

// median returns the run of median time, and reorders runs.
func median(runs []cost) cost {
	slices.SortFunc(runs, func(a, b cost) int { return cmp.Compare(a.wall, b.wall) })
	return runs[len(runs)/2]
}

// compare prints the ratios between the medians of two runs. They take turns, so
// that a change in the machine's load falls on both.
func compare(what string, runBase, run func() cost) {
	var baseCosts, costs []cost
	for range rounds {
		baseCosts, costs = append(baseCosts, runBase()), append(costs, run())
	}
	base, c := median(baseCosts), median(costs)
	fmt.Printf("%-22s time %.2f× (%.1fs, %.1fs)  CPU %.2f×  largest process %.2f× (%d MB)  written %d MB (%d MB)\n", what,
		c.wall.Seconds()/base.wall.Seconds(), c.wall.Seconds(), base.wall.Seconds(), c.cpu.Seconds()/base.cpu.Seconds(),
		float64(c.memory)/float64(base.memory), c.memory>>20, c.written>>20, base.written>>20)
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	path, err := exec.LookPath(*tool)
	if err != nil {
		log.Fatal(err)
	}
	if *tool, err = filepath.Abs(path); err != nil {
		log.Fatal(err)
	}
	if *scale {
		measureScaling()
		return
	}
	if flag.NArg() == 0 {
		log.Fatal("usage: vet [flags] module-directory [flags for aliasvet]")
	}
	dir := flag.Arg(0)
	vetter{dir: dir}.run() // compiles
	var peer, self vetter
	compare("cold",
		func() cost { peer = stock(dir); return peer.run() },
		func() cost { self = ours(dir, flag.Args()[1:]...); return self.run() })
	compare("warm", peer.run, self.run)
	if *edit != "" {
		name := filepath.Join(dir, *edit)
		compare("after an edit", edited(name, peer), edited(name, self))
	}
}

// edited returns a run that first adds a new function to the named file, and undoes that after.
func edited(name string, v vetter) func() cost {
	return func() cost {
		text, err := os.ReadFile(name)
		if err != nil {
			log.Fatal(err)
		}
		write(name, fmt.Sprintf("%s\nfunc Edited() int { return %d }\n", text, time.Now().UnixNano()))
		defer write(name, string(text))
		return v.run()
	}
}

func write(name, text string) {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		log.Fatal(err)
	}
}
