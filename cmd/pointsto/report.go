package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/htmlreport"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/suite"
	"github.com/aliasvet/aliasvet/internal/textfile"
	"golang.org/x/tools/go/packages"
)

var reportCommand = &command{
	name:    "report",
	args:    "[packages]",
	summary: "write a web page of the source, with findings and answers",
	help: `
Report writes one self-contained web page of your source. It lists the findings
of aliasvet's checks. A click on a dynamic call shows its targets, on a value
where it was allocated, and on a function its callers and effects.

The findings are those of "aliasvet packages", which checks tests too and reads
.aliasvet.yml. The flags -test, -mode and -budget are for the analysis that
answers the clicks.

Examples:

	pointsto report -o report.html ./...
	pointsto report -test -mode=2-object -o store.html ./store
`,
	setup: func(flags *flag.FlagSet) action {
		output := flags.String("o", "report.html", "the `file` to write, or - for standard output")
		return func(ctx context.Context, s *session, args []string) error {
			if err := checkOutput(*output); err != nil {
				return err
			}
			config, err := s.gatherReport(ctx, args)
			if err != nil {
				return err
			}
			s.progress("writing the report")
			page, err := htmlreport.New(ctx, config)
			switch {
			case err != nil:
				return err
			case *output == "-":
				return page.Write(s.out)
			}
			return textfile.Replace(*output, page.Write)
		}
	},
}

// gatherReport runs the checks and then the pointer analysis.
func (s *session) gatherReport(ctx context.Context, patterns []string) (config htmlreport.Config, err error) {
	if _, err := solve.ParseMode(s.mode); err != nil {
		return config, err // before the long wait
	}
	if config.Dir, err = os.Getwd(); err != nil {
		return config, err
	}
	checks := suite.New()
	if err := checks.Load(config.Dir); err != nil {
		return config, err
	}
	if err := checks.CheckProtocols(config.Dir, nil); err != nil {
		return config, err
	}
	checked, err := s.loadWithTests(ctx, patterns)
	if err != nil {
		return config, err
	}
	named := make(map[string]bool)
	for _, pkg := range checked {
		named[pkg.PkgPath] = true
	}
	config.Title, config.Mode = reportTitle(checked), s.mode
	config.Shows = func(pkg *packages.Package) bool {
		return !isTestMain(pkg) && (named[pkg.PkgPath] || pkg.Module != nil && pkg.Module.Main)
	}
	if config.Findings, err = s.check(ctx, checks, checked); err != nil {
		return config, err
	}
	runtime.GC() // or the heap would double before it is rid of what was checked
	p, err := s.load(ctx, patterns, config.Shows)
	if err != nil {
		return config, err
	}
	config.Packages = p.loaded
	config.Result, err = s.analyze(ctx, p)
	return config, err
}

// loadWithTests loads packages as the drivers of the checks do: with their
// tests whatever -test says, and without building a whole program.
func (s *session) loadWithTests(ctx context.Context, patterns []string) ([]*packages.Package, error) {
	if i := slices.IndexFunc(patterns, func(p string) bool { return strings.HasPrefix(p, "-") }); i >= 0 {
		return nil, usageError(fmt.Sprintf("flag %s must come before the arguments", patterns[i]))
	}
	config := &packages.Config{Context: ctx, Mode: packages.LoadAllSyntax | packages.NeedModule, Tests: true}
	if s.tags != "" {
		config.BuildFlags = []string{"-tags=" + s.tags}
	}
	s.progress("loading packages")
	loaded, err := packages.Load(config, patterns...)
	s.progress("")
	if err == nil && packages.PrintErrors(loaded) > 0 {
		err = errors.New("the packages have errors")
	}
	return loaded, err
}

// check runs the checks. Their driver cannot be stopped, so an interrupt leaves it behind.
func (s *session) check(ctx context.Context, checks *suite.Suite, pkgs []*packages.Package) (*htmlreport.Findings, error) {
	s.progress("running the checks")
	var findings *htmlreport.Findings
	done := make(chan error, 1)
	go func() {
		var err error
		findings, err = htmlreport.Check(checks, pkgs)
		done <- err
	}()
	select {
	case err := <-done:
		return findings, err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func isTestMain(pkg *packages.Package) bool {
	return pkg.Name == "main" && strings.HasSuffix(pkg.PkgPath, ".test")
}

// reportTitle returns the import path that all the packages lie under, or else their first.
func reportTitle(pkgs []*packages.Package) string {
	var common []string
	for _, pkg := range pkgs {
		if isTestMain(pkg) {
			continue
		}
		path := strings.Split(strings.TrimSuffix(pkg.PkgPath, "_test"), "/")
		if common == nil {
			common = path
		}
		for !slices.Equal(common, path[:min(len(path), len(common))]) {
			common = common[:len(common)-1]
		}
		if len(common) == 0 {
			return pkgs[0].PkgPath + " and others"
		}
	}
	return strings.Join(common, "/")
}
