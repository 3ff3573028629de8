package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/ssaload"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

// A session holds what all commands share: the common flags and the output.
type session struct {
	out      io.Writer
	terminal bool // standard error is one

	tags   string
	test   bool
	mode   string
	budget int64
}

func newSession(flags *flag.FlagSet, out io.Writer) *session {
	s := &session{out: out}
	if info, err := os.Stderr.Stat(); err == nil {
		s.terminal = info.Mode()&os.ModeCharDevice != 0 && os.Getenv("TERM") != "dumb"
	}
	flags.StringVar(&s.tags, "tags", "", "comma-separated `list` of build tags")
	flags.BoolVar(&s.test, "test", false, "analyze the packages' tests too")
	flags.StringVar(&s.mode, "mode", "default", "the `mode` of the analysis; see \"pointsto help modes\"")
	flags.Int64Var(&s.budget, "budget", 0, "`steps` of work after which to give up; 0 for the default")
	return s
}

// progress replaces the status line on a terminal. An empty status erases it.
func (s *session) progress(status string) {
	if s.terminal {
		fmt.Fprint(os.Stderr, "\r\x1b[K", status)
	}
}

// A program is the packages named on the command line, with their dependencies.
type program struct {
	*ssa.Program
	roots []*ssa.Package

	// loaded is parallel to roots. It is nil unless syntax was asked for.
	loaded []*packages.Package
}

// load builds the packages that match patterns, by default the one in the current
// directory. If syntax is set, it keeps their syntax and types, and the functions
// of the packages for which syntax reports true map expressions to values.
func (s *session) load(ctx context.Context, patterns []string, syntax func(*packages.Package) bool) (*program, error) {
	for _, pattern := range patterns {
		if strings.HasPrefix(pattern, "-") {
			return nil, usageError(fmt.Sprintf("flag %s must come before the arguments", pattern))
		}
	}
	s.progress("loading packages")
	defer s.progress("")
	config := &packages.Config{Context: ctx, Mode: ssaload.Mode, Tests: s.test}
	if s.tags != "" {
		config.BuildFlags = []string{"-tags=" + s.tags}
	}
	p := new(program)
	if syntax == nil {
		listed, err := packages.Load(config, patterns...)
		if err != nil {
			return nil, err
		}
		// What is wrong with the packages, the full load will tell.
		if p.Program, p.roots, err = ssaload.Build(ctx, listed, builderMode); err == nil && len(listed) > 0 {
			return p, nil
		}
	}

	config.Mode, config.Fset = packages.LoadAllSyntax|packages.NeedModule, token.NewFileSet()
	loaded, err := packages.Load(config, patterns...)
	s.progress("")
	switch {
	case err != nil:
		return nil, err
	case packages.PrintErrors(loaded) > 0:
		return nil, ssaload.ErrInvalid
	case len(loaded) == 0:
		return nil, fmt.Errorf("no packages match %s", strings.Join(patterns, " "))
	}
	s.progress("building SSA")
	p.Program, p.roots = ssautil.AllPackages(loaded, builderMode)
	if syntax != nil {
		p.loaded = loaded
		for pkg := range packages.Postorder(loaded) {
			p.Package(pkg.Types).SetDebugMode(syntax(pkg))
		}
	}
	p.Build()
	return p, nil
}

const builderMode = ssa.InstantiateGenerics

// config returns what the flags ask to be done with p.
func (s *session) config(p *program) pointer.Config {
	config := pointer.Config{Packages: entries(p.roots), Mode: s.mode, Budget: s.budget}
	if s.terminal {
		var last time.Time
		config.Progress = func(steps int64) {
			if time.Since(last) > 100*time.Millisecond {
				last = time.Now()
				s.progress(fmt.Sprintf("solving in mode %s: %d million steps", config.Mode, steps/1e6))
			}
		}
	}
	return config
}

// entries returns the packages to start from: the commands, tests included, and
// the libraries that none of those uses.
func entries(roots []*ssa.Package) []*ssa.Package {
	used := make(map[string]bool) // by path, which a package shares with its variant for tests
	seen := make(map[*types.Package]bool)
	var visit func(*types.Package)
	visit = func(pkg *types.Package) {
		if !seen[pkg] {
			seen[pkg], used[pkg.Path()] = true, true
			for _, next := range pkg.Imports() {
				visit(next)
			}
		}
	}
	for _, pkg := range ssautil.MainPackages(roots) {
		visit(pkg.Pkg)
	}
	return slices.DeleteFunc(slices.Clone(roots), func(pkg *ssa.Package) bool {
		return used[pkg.Pkg.Path()] && !engine.IsMain(pkg)
	})
}

// analyze solves p as the flags say.
func (s *session) analyze(ctx context.Context, p *program) (*pointer.Result, error) {
	s.progress("solving")
	defer s.progress("")
	result, err := pointer.Analyze(ctx, s.config(p))
	if errors.Is(err, pointer.ErrBudget) {
		return nil, fmt.Errorf("%w; choose a cheaper -mode, or raise the limit", err)
	}
	return result, err
}
