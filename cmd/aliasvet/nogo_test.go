package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/passes"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
)

// likeNogo returns the sites of the findings in the module in dir, under a driver
// that gives a pass what Bazel's nogo does: no facts of the standard library, no
// module, and no file that is not compiled.
func likeNogo(t *testing.T, dir, own string) (sites []string) {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax, Dir: dir, Tests: true}, "./...")
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("loading:", err)
	}
	for _, pkg := range pkgs {
		maps.DeleteFunc(pkg.Imports, func(_ string, imported *packages.Package) bool { return len(imported.Syntax) == 0 })
	}
	stripped := make(map[*analysis.Analyzer]bool)
	var strip func([]*analysis.Analyzer)
	strip = func(analyzers []*analysis.Analyzer) {
		for _, a := range analyzers {
			if run := a.Run; !stripped[a] {
				stripped[a] = true
				a.Run = func(pass *analysis.Pass) (any, error) {
					pass.Module, pass.IgnoredFiles, pass.OtherFiles, pass.ReadFile = nil, nil, nil, nil
					return run(pass)
				}
				t.Cleanup(func() { a.Run = run })
				strip(a.Requires)
			}
		}
	}
	strip(passes.All())
	for name, value := range map[string]string{"own": own, "debug": "true"} {
		f := pointsto.Analyzer.Flags.Lookup(name)
		f.Value.Set(value)
		defer f.Value.Set(f.DefValue)
	}

	graph, err := checker.Analyze(passes.All(), pkgs, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, act := range graph.Roots {
		if act.Err != nil {
			t.Fatalf("%s: %v", act, act.Err)
		}
		for _, d := range act.Diagnostics {
			posn := act.Package.Fset.Position(d.Pos)
			sites = append(sites, site(t, dir, fmt.Sprintf("%s:%d", posn.Filename, posn.Line), act.Analyzer.Name))
		}
	}
	return sites
}

// needLibraryFacts lists the programs whose bugs show only in what the analysis of the standard library finds.
var needLibraryFacts = []string{
	"json-recipient-switch", "list-recent-files", "pool-frame-buffer", "wrapped-quota-error", // flows through it
	"loan-due-date", "next-page-link", "slug-helper", // its effects
}

func TestNogo(t *testing.T) {
	dir := module(t, "programs")
	t.Run("as documented", func(t *testing.T) {
		falseAlarms, missed := score(t, dir, likeNogo(t, dir, "cases"))
		missed = slices.DeleteFunc(missed, func(site string) bool {
			program, _, _ := strings.Cut(site, "/")
			return slices.Contains(needLibraryFacts, program)
		})
		if len(falseAlarms) > 0 || len(missed) > 0 {
			t.Errorf("false alarms: %q\nmissed: %q", falseAlarms, missed)
		}
	})
	t.Run("without pointsto.own", func(t *testing.T) {
		if falseAlarms, _ := score(t, dir, likeNogo(t, dir, "")); len(falseAlarms) > 0 {
			t.Errorf("false alarms: %q", falseAlarms)
		}
	})
}
