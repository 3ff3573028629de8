package runner

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/rogpeppe/go-internal/cache"
	"golang.org/x/tools/go/packages"
)

// A unit is the analysis of one package.
type unit struct {
	pkg     *packages.Package
	imports []*unit

	checked, imported bool
	done              chan struct{} // closed when the rest is set

	facts  cache.OutputID
	result finding.Result
	err    error // its own, or that of an import
}

func (r *Runner) unitOf(pkg *packages.Package) *unit {
	u := r.units[pkg]
	if u == nil {
		u = &unit{pkg: pkg}
		r.units[pkg] = u
		for _, path := range slices.Sorted(maps.Keys(pkg.Imports)) {
			if hasWork(pkg.Imports[path]) {
				u.imports = append(u.imports, r.unitOf(pkg.Imports[path]))
			}
		}
	}
	return u
}

// Check checks the named packages whose import paths pass the filter. The places
// in the result have absolute names. It may be called once.
func (r *Runner) Check(ctx context.Context, filter func(path string) bool) (finding.Result, error) {
	var order []*unit
	var visit func(*unit)
	visit = func(u *unit) {
		if u.done == nil {
			u.done = make(chan struct{})
			for _, next := range u.imports {
				next.imported = true
				visit(next)
			}
			order = append(order, u)
		}
	}
	for _, u := range r.roots {
		if u.checked = filter(u.pkg.PkgPath); u.checked {
			visit(u)
		}
	}
	r.runAll(ctx, order)

	var result finding.Result
	for _, u := range order {
		result.Add(u.result)
		if u.checked && u.err != nil {
			result.Failures = append(result.Failures, finding.Failure{Package: u.pkg.PkgPath, Text: u.err.Error()})
		}
	}
	r.locate(&result)
	result.Sort()
	return result, context.Cause(ctx)
}

// runAll runs each unit when its imports are done, one to a core.
func (r *Runner) runAll(ctx context.Context, units []*unit) {
	var (
		cores    = make(chan struct{}, runtime.GOMAXPROCS(0))
		finished = make(chan struct{})
	)
	for _, u := range units {
		go func() {
			u.err = loadError(u.pkg)
			for _, next := range u.imports {
				if <-next.done; u.err == nil {
					u.err = next.err
				}
			}
			if u.err == nil {
				cores <- struct{}{}
				u.err = r.run(ctx, u)
				<-cores
			}
			close(u.done)
			finished <- struct{}{}
		}()
	}
	for i := range units {
		if <-finished; r.Progress != nil {
			r.Progress(i+1, len(units))
		}
	}
}

// loadError returns what the go command finds wrong with pkg.
func loadError(pkg *packages.Package) error {
	var errs []error
	for _, err := range pkg.Errors {
		errs = append(errs, errors.New(strings.TrimSpace(strings.TrimPrefix(err.Error(), "-: "))))
	}
	if m := pkg.Module; m != nil && m.Error != nil {
		errs = append(errs, errors.New(m.Error.Err))
	}
	return errors.Join(errs...)
}

// locate gives each place in result its absolute name.
func (r *Runner) locate(result *finding.Result) {
	dirs := make(map[string]string)
	for pkg := range r.units {
		dirs[pkg.PkgPath] = pkg.Dir
	}
	for p := range result.Places() {
		if p.Locate(dirs); p.Package == "" && !filepath.IsAbs(p.Filename) {
			p.Filename = filepath.Join(r.Root, p.Filename)
		}
	}
}

// Fix applies the fixes of findings that [Runner.Check] has returned, or prints them as a diff.
func (r *Runner) Fix(ctx context.Context, findings []finding.Finding, diff bool) error {
	flags := []string{"-fix"}
	if diff {
		flags = append(flags, "-diff")
	}
	var errs []error
	for _, u := range r.roots {
		job := r.job(u, func(name string) string { return name })
		for _, f := range findings {
			if f.Package == u.pkg.PkgPath && len(f.Fixes) > 0 {
				job.Fix = append(job.Fix, f)
			}
		}
		if len(job.Fix) > 0 {
			errs = append(errs, r.do(ctx, u, job, os.Stdout, flags...))
		}
	}
	return errors.Join(errs...)
}
