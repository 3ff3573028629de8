package main

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/aliasvet/aliasvet/passes"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"github.com/google/go-cmp/cmp"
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

// TestAssumedLibrary requires what stands in for the standard library's facts to
// give the findings that those give.
func TestAssumedLibrary(t *testing.T) {
	dir := module(t, "assumed")
	want := marked(t, dir, "want")
	got := likeNogo(t, dir, "assumed")
	slices.Sort(got)
	if diff := cmp.Diff(want, slices.Compact(got)); diff != "" {
		t.Errorf("without the library's facts (-want +got):\n%s", diff)
	}
	if diff := cmp.Diff(want, sites(findings(t, dir, false))); diff != "" {
		t.Errorf("with them (-want +got):\n%s", diff)
	}
}

func TestNogo(t *testing.T) {
	dir := module(t, "programs")
	t.Run("as documented", func(t *testing.T) {
		falseAlarms, missed := score(t, dir, likeNogo(t, dir, "cases"))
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
