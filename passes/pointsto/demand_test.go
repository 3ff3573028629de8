package pointsto_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
)

var demandPackages = flag.String("demand.packages", "encoding/json text/...", "what BenchmarkDemandInPackages analyzes")

// setDemandFlags sets flags of the pass, given as name and value, for the rest of a test.
func setDemandFlags(t testing.TB, pairs ...string) {
	for pair := range slices.Chunk(pairs, 2) {
		f := pointsto.Analyzer.Flags.Lookup(pair[0])
		old := f.Value.String()
		t.Cleanup(func() { f.Value.Set(old) })
		if err := f.Value.Set(pair[1]); err != nil {
			t.Fatal(err)
		}
	}
}

// client returns an analyzer that hands the result of the pass to use.
func client(use func(*analysis.Pass, *pointsto.Result)) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:     "client",
		Doc:      "query the pointsto pass",
		Requires: []*analysis.Analyzer{pointsto.Analyzer},
		Run: func(pass *analysis.Pass) (any, error) {
			use(pass, pass.ResultOf[pointsto.Analyzer].(*pointsto.Result))
			return nil, nil
		},
	}
}

func calleeNames(res *pointsto.Result, call ssa.CallInstruction) (names []string, complete bool) {
	callees, complete := res.Pointer.Callees(call)
	for _, callee := range callees {
		names = append(names, callee.Name)
	}
	return names, complete
}

func TestOverBudgetPackageAnswersOnDemand(t *testing.T) {
	setDemandFlags(t, "budget", "1", "debug", "true")
	analysistest.Run(t, "testdata/overbudget", client(func(pass *analysis.Pass, res *pointsto.Result) {
		if (*engine.Result)(res.Pointer).Fallback() == nil {
			t.Errorf("%s is within the budget", pass.Pkg.Path())
		}
		for _, fn := range res.Funcs {
			for _, call := range engine.DynamicCalls(fn) {
				if names, complete := calleeNames(res, call); complete {
					pass.Reportf(call.Pos(), "calls %v", names)
				} else {
					pass.Reportf(call.Pos(), "calls something unknown")
				}
			}
			for node := range engine.Nodes(fn) {
				if call, ok := node.(*ssa.Call); ok && call.Call.Value.Name() == "alias" {
					args := call.Call.Args
					objects := res.Pointer.PointsTo(args[0]).Objects
					pass.Reportf(call.Pos(), "%t: %v at line %d", res.Pointer.MayAlias(args[0], args[1]), objects, objects[0].Position().Line)
				}
			}
		}
	}), "./...")
}

// A survey is the callees of each dynamic call that has a complete answer, and what it took to get them.
type survey struct {
	callees         map[string][]string // by position
	setup, querying time.Duration
}

func takeSurvey(t testing.TB, loaded []*packages.Package, budget string) *survey {
	setDemandFlags(t, "budget", budget, "debug", "true")
	s := &survey{callees: make(map[string][]string)}
	var mu sync.Mutex
	_, err := checker.Analyze([]*analysis.Analyzer{client(func(pass *analysis.Pass, res *pointsto.Result) {
		mu.Lock()
		defer mu.Unlock()
		start := time.Now()
		(*engine.Result)(res.Pointer).Fallback() // solves, or else indexes
		s.setup += time.Since(start)
		start = time.Now()
		for _, fn := range res.Funcs {
			for i, call := range engine.DynamicCalls(fn) {
				if names, complete := calleeNames(res, call); complete {
					s.callees[fmt.Sprint(pass.Fset.Position(call.Pos()), " in ", fn, " #", i)] = names
				} else if (*engine.Result)(res.Pointer).Use(func(s *engine.Solution) { complete = len(s.FramesOf(fn)) == 0 }); complete {
					s.callees[fmt.Sprint(pass.Fset.Position(call.Pos()), " in ", fn, " #", i)] = nil // it is never made
				}
			}
		}
		s.querying += time.Since(start)
	})}, loaded, &checker.Options{Sequential: true})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// compareSurveys checks that each complete answer on demand contains the solver's.
func compareSurveys(t testing.TB, solved, demanded *survey) {
	for call, got := range demanded.callees {
		want, complete := solved.callees[call]
		if !complete || slices.ContainsFunc(want, func(name string) bool { return !slices.Contains(got, name) }) {
			t.Errorf("%s: on demand %v, but solved %v, complete = %t", call, got, want, complete)
		}
	}
	if len(demanded.callees) < len(solved.callees)/3 {
		t.Errorf("only %d answers are complete on demand, and %d when solved", len(demanded.callees), len(solved.callees))
	}
}

func loadForDemand(t testing.TB, dir string, patterns ...string) []*packages.Package {
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.LoadAllSyntax | packages.NeedModule}, patterns...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("loading failed:", err)
	}
	return loaded
}

func TestOverBudgetAnswersContainSolved(t *testing.T) {
	if testing.Short() {
		t.Skip("analyzes much of the standard library")
	}
	loaded := loadForDemand(t, "../../testdata/programs", "./...")
	compareSurveys(t, takeSurvey(t, loaded, "0"), takeSurvey(t, loaded, "1"))
}

// BenchmarkDemandInPackages sets solving each package beside indexing it, and
// asks both for the callees of every dynamic call, as the checks may.
func BenchmarkDemandInPackages(b *testing.B) {
	patterns := strings.Fields(*demandPackages)
	loaded := loadForDemand(b, "", patterns...)
	setDemandFlags(b, "own", strings.Join(patterns, ","))
	for b.Loop() {
		solved, demanded := takeSurvey(b, loaded, "0"), takeSurvey(b, loaded, "1")
		compareSurveys(b, solved, demanded)
		for name, s := range map[string]*survey{"solved": solved, "demand": demanded} {
			b.ReportMetric(s.setup.Seconds(), name+"-setup-s")
			b.ReportMetric(s.querying.Seconds(), name+"-queries-s")
			b.ReportMetric(float64(len(s.callees)), name+"-complete")
		}
	}
}
