// Execute checks the pointer analysis against runs of the programs in $GOROOT/test
// and of the tests of standard packages. Run it in bench:
//
//	go run ./execute [-every=N] [-match=REGEXP] [packages]
//
// It prints each complete answer that a run contradicts, and fails if there is one.
// The packages must not be among those that the recorder imports, such as os and reflect.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/aliasvet/aliasvet/internal/observe"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

var (
	every = flag.Int("every", 1, "take one in `N` of the programs, or none for 0")
	match = flag.String("match", "", "take only the programs whose source matches `REGEXP`")

	defaultPackages = []string{"container/list", "context", "encoding/gob", "encoding/json", "encoding/xml", "go/printer", "text/template"}
)

// batchSize is how many programs are loaded and linked together.
const batchSize = 100

func main() {
	log.SetFlags(0)
	flag.Parse()
	paths := flag.Args()
	if len(paths) == 0 {
		paths = defaultPackages
	}
	dir, err := os.MkdirTemp("", "execute")
	check(err)
	var programs, tests tally
	for batch := range slices.Chunk(runnable(), batchSize) {
		programs.commands(dir, batch)
	}
	for _, path := range paths {
		tests.test(dir, path)
	}
	os.RemoveAll(dir)
	programs.print("programs")
	tests.print("packages")
	if len(programs.Wrong)+len(tests.Wrong) > 0 {
		os.Exit(1)
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A tally sums up the verdicts on some programs.
type tally struct {
	observe.Verdict
	checked int
}

func (t *tally) print(what string) {
	for _, wrong := range t.Wrong {
		fmt.Println(wrong)
	}
	fmt.Printf("%d %s: %d answers complete, %d incomplete, %d wrong\n", t.checked, what, t.Complete, t.Incomplete, len(t.Wrong))
}

// These tell a test that is one program to run, from one that needs more than
// that, or would not run in a binary with others or with its lines as they are.
var (
	recipe   = regexp.MustCompile(`\A// run\n`)
	unsuited = regexp.MustCompile(`(?m)^//go:(build|linkname|nosplit|embed)|//line |/\*line |import "C"|^func init\(`)
)

// runnable returns the files of the chosen programs in $GOROOT/test.
func runnable() (files []string) {
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	check(err)
	wanted, err := regexp.Compile(*match)
	check(err)
	root, count := filepath.Join(strings.TrimSpace(string(goroot)), "test"), 0
	for _, pattern := range []string{"*.go", "*/*.go"} {
		names, _ := filepath.Glob(filepath.Join(root, pattern)) // the pattern is valid
		for _, name := range names {
			text, _ := os.ReadFile(name) // a directory may have such a name
			if *every > 0 && recipe.Match(text) && !unsuited.Match(text) && wanted.Match(text) {
				if count++; count%*every == 0 {
					files = append(files, name)
				}
			}
		}
	}
	return files
}

// commands checks programs of one file each.
func (t *tally) commands(parent string, files []string) {
	dir, err := os.MkdirTemp(parent, "")
	check(err)
	module := filepath.Join(dir, "module")
	for _, name := range files {
		text, err := os.ReadFile(name)
		check(err)
		program := filepath.Join(module, filepath.Base(filepath.Dir(name))+"-"+strings.TrimSuffix(filepath.Base(name), ".go"))
		check(os.MkdirAll(program, 0o777))
		check(os.WriteFile(filepath.Join(program, "main.go"), text, 0o666))
	}
	check(os.WriteFile(filepath.Join(module, "go.mod"), []byte("module programs\n\ngo 1.26\n"), 0o666))
	loaded := load(&packages.Config{Dir: module}, "./...")
	build, err := observe.Instrument(dir, loaded)
	check(err)
	binary, err := build.Link(module)
	check(err)
	for _, pkg := range loaded {
		t.judge(run(build, dir, binary, pkg.PkgPath), pkg)
	}
}

// test checks the tests of a standard package.
func (t *tally) test(parent, path string) {
	dir, err := os.MkdirTemp(parent, "")
	check(err)
	loaded := load(&packages.Config{Tests: true}, path)
	last := len(loaded) - 1 // the generated main package
	build, err := observe.Instrument(dir, loaded[:last])
	check(err)
	binary := filepath.Join(dir, "test.exe")
	check(build.Go(dir, "test", "-c", "-vet=off", "-o", binary, path))
	t.judge(run(build, loaded[0].Dir, binary, "", "-test.short"), loaded[last], loaded[1:last]...)
}

func load(config *packages.Config, pattern string) []*packages.Package {
	config.Mode = packages.LoadAllSyntax
	loaded, err := packages.Load(config, pattern)
	check(err)
	return slices.DeleteFunc(loaded, func(pkg *packages.Package) bool { return pkg.IllTyped })
}

// run returns what a run shows. It may fail, as a test of allocations or stack traces will.
func run(build *observe.Build, dir, binary, command string, args ...string) *observe.Trace {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	trace := new(observe.Trace)
	build.Run(ctx, trace, dir, binary, command, args...)
	return trace
}

// judge analyzes a command, in which the other packages are instrumented too.
func (t *tally) judge(trace *observe.Trace, command *packages.Package, others ...*packages.Package) {
	_, all := ssautil.AllPackages(append([]*packages.Package{command}, others...), ssa.InstantiateGenerics)
	result, err := pointer.Analyze(context.Background(), pointer.Config{Packages: all[:1]})
	check(err)
	demand, err := pointer.NewDemand(all[0])
	check(err)
	t.Check(observe.Subject{Result: result, Demand: demand, Whole: all}, trace)
	t.checked++
}
