// Package runner checks packages as go vet does: each in a process of its own,
// after those that it imports, unless the build cache has the result.
//
// It does not call go vet. That would compile every package, which the vet tool
// has no use for. And its cache keys leave out things that change a result: whether
// a package is checked or only imported, whether its module is the user's, and the
// files of other platforms.
package runner

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/cache"
	"golang.org/x/tools/go/packages"
)

// A Config says how to check packages.
type Config struct {
	// Tool is a program that does the [Job] in the file that is its last argument,
	// and Args is its other arguments.
	Tool string
	Args []string

	// Root is the directory in which the tool runs. It knows the files below by
	// relative names, so checkouts share their results.
	Root string

	BuildFlags []string
	Tests      bool

	// Overlay gives the files that stand in for others, or "" for none, as for go build.
	Overlay map[string]string

	// Progress, if set, is told how many packages are done, by one goroutine at a time.
	Progress func(done, total int)
}

// A Runner holds the packages that some patterns name, and all that they import.
type Runner struct {
	Config
	env   goEnv
	cache *cache.Cache
	temp  string

	named []*packages.Package // with their variants for tests
	roots []*unit             // which have each of the named files once
	units map[*packages.Package]*unit
}

type goEnv struct{ GOCACHE, GOOS, GOARCH, GOVERSION string }

// Load lists the packages. The caller must close the runner.
func Load(ctx context.Context, config Config, patterns []string) (_ *Runner, err error) {
	r := &Runner{Config: config, units: make(map[*packages.Package]*unit)}
	if r.temp, err = os.MkdirTemp("", "aliasvet-"); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			r.Close()
		}
	}()
	if err := r.list(ctx, patterns); err != nil {
		return nil, err
	}
	return r, r.openCache(ctx)
}

// Close removes the runner's files.
func (r *Runner) Close() { os.RemoveAll(r.temp) }

func (r *Runner) openCache(ctx context.Context) error {
	out, err := exec.CommandContext(ctx, "go", "env", "-json", "GOCACHE", "GOOS", "GOARCH", "GOVERSION").Output()
	if err == nil {
		err = json.Unmarshal(out, &r.env)
	}
	if err != nil {
		return fmt.Errorf("go env: %w", err)
	}
	// The entries have the go command's format, so it trims and cleans them with its own.
	if err := os.MkdirAll(r.env.GOCACHE, 0o777); err != nil {
		return err
	}
	r.cache, err = cache.Open(r.env.GOCACHE)
	return err
}

func (r *Runner) list(ctx context.Context, patterns []string) error {
	flags := r.BuildFlags
	if r.Overlay != nil {
		name := filepath.Join(r.temp, "overlay.json")
		if err := writeJSON(name, struct{ Replace map[string]string }{r.Overlay}); err != nil {
			return err
		}
		flags = append(slices.Clip(flags), "-overlay="+name)
	}
	pkgs, err := packages.Load(&packages.Config{
		Context: ctx,
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedCompiledGoFiles | packages.NeedImports |
			packages.NeedDeps | packages.NeedModule | packages.NeedForTest,
		BuildFlags: flags,
		Tests:      r.Tests,
	}, patterns...)
	if err != nil {
		return err
	}
	if len(pkgs) == 0 {
		return fmt.Errorf("%s matched no packages", strings.Join(patterns, " "))
	}
	testMains, withTests := make(map[string]bool), make(map[string]bool)
	for _, pkg := range pkgs {
		if pkg.ForTest != "" {
			testMains[pkg.ForTest+".test"], withTests[pkg.PkgPath] = true, true
		}
	}
	for _, pkg := range pkgs {
		if testMains[pkg.ID] {
			continue
		}
		r.named = append(r.named, pkg)
		if hasWork(pkg) && (pkg.ForTest != "" || !withTests[pkg.PkgPath]) {
			r.roots = append(r.roots, r.unitOf(pkg))
		}
	}
	return nil
}

// hasWork reports whether there is anything to analyze in pkg, or to complain of.
func hasWork(pkg *packages.Package) bool {
	return len(pkg.Errors) > 0 || len(pkg.CompiledGoFiles) > 0 && pkg.PkgPath != "unsafe"
}

// Packages returns the named packages, and their variants for tests.
func (r *Runner) Packages() []*packages.Package { return r.named }

func writeJSON[T any](name string, value T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return os.WriteFile(name, data, 0o666)
}
