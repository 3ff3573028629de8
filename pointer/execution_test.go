package pointer_test

import (
	"path"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/observe"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

// instrumented is the packages below a directory, and one binary of their commands.
type instrumented struct {
	*observe.Build
	loaded []*packages.Package
	binary string
}

func instrument(t *testing.T, dir string) *instrumented {
	t.Helper()
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Dir: dir}, "./...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("loading failed:", err)
	}
	in := &instrumented{loaded: loaded}
	if in.Build, err = observe.Instrument(t.TempDir(), loaded); err != nil {
		t.Fatal(err)
	}
	if in.binary, err = in.Link(dir); err != nil {
		t.Fatal(err)
	}
	return in
}

func check(t *testing.T, who string, subject observe.Subject, trace *observe.Trace) observe.Verdict {
	t.Helper()
	var verdict observe.Verdict
	verdict.Check(subject, trace)
	for _, wrong := range verdict.Wrong {
		t.Errorf("%s: %s", who, wrong)
	}
	if verdict.Complete+verdict.Incomplete == 0 {
		t.Errorf("%s: nothing was checked", who)
	}
	return verdict
}

// TestExecutionOfHardCases runs programs that use reflection, package unsafe and
// the modeled functions, and checks the answers of each solver and of the fact pass.
func TestExecutionOfHardCases(t *testing.T) {
	t.Parallel()
	in := instrument(t, "testdata/run")
	facts, err := checker.Analyze([]*analysis.Analyzer{pointsto.Analyzer}, in.loaded, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, action := range facts.Roots {
		name := path.Base(action.Package.PkgPath)
		t.Run(name, func(t *testing.T) {
			trace := new(observe.Trace)
			if out, err := in.Run(t.Context(), trace, t.TempDir(), in.binary, action.Package.PkgPath); err != nil {
				t.Fatalf("%v\n%.1000s", err, out)
			}
			_, roots := ssautil.AllPackages([]*packages.Package{action.Package}, ssa.InstantiateGenerics)
			whole, pass := analyze(t, "", roots...), action.Result.(*pointsto.Result)
			check(t, "the fact pass", observe.Subject{Result: pass.Pointer}, trace)
			check(t, "on demand", observe.Subject{Result: whole, Demand: newDemand(t, roots[0])}, trace)
			verdict := check(t, "the whole program", observe.Subject{Result: whole, Whole: roots}, trace)
			switch name {
			case "reflect-followed", "recover-each-fault":
				if verdict.Incomplete > 0 {
					t.Errorf("%d answers are incomplete", verdict.Incomplete)
				}
			case "modifications":
				checkModifications(t, whole, roots[0])
				checkModifications(t, pass.Pointer, pass.Pkg)
			}
		})
	}
}

func checkModifications(t *testing.T, result *pointer.Result, pkg *ssa.Package) {
	t.Helper()
	checked := 0
	for _, member := range pkg.Members {
		fn, ok := member.(*ssa.Function)
		if !ok {
			continue
		}
		var previous *ssa.Call
		for node := range engine.Nodes(fn) {
			if call, ok := node.(*ssa.Call); ok {
				if name, _, _ := strings.Cut(call.Call.Value.Name(), "["); name == "changed" || name == "kept" {
					if checked++; result.MayModify(previous, call.Call.Args[0]) != (name == "changed") {
						t.Errorf("in %s, MayModify denies that the variable is %s", fn.Name(), name)
					}
				}
				previous = call
			}
		}
	}
	if checked < 10 {
		t.Errorf("only %d calls were checked", checked)
	}
}

// TestExecutionOfPrograms does the same for the test programs of the checks, as one program.
func TestExecutionOfPrograms(t *testing.T) {
	if testing.Short() {
		t.Skip("builds and analyzes net/http")
	}
	t.Parallel()
	in, trace := instrument(t, "../testdata/programs"), new(observe.Trace)
	for _, pkg := range in.loaded {
		if pkg.Name == "main" {
			in.Run(t.Context(), trace, t.TempDir(), in.binary, pkg.PkgPath) // half of them have a bug
		}
	}
	_, all := ssautil.AllPackages(in.loaded, ssa.InstantiateGenerics)
	mains := ssautil.MainPackages(all)
	demand, err := pointer.NewDemand(mains...)
	if err != nil {
		t.Fatal(err)
	}
	verdict := check(t, "the programs", observe.Subject{Result: analyze(t, "", mains...), Demand: demand, Whole: all}, trace)
	if t.Logf("%d complete answers and %d incomplete", verdict.Complete, verdict.Incomplete); verdict.Complete < 500 {
		t.Error("that is too few")
	}
}
