package pointer_test

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/pointer"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

// TestCallsThroughReflection runs a program that prints its calls, and looks for each in the graph.
func TestCallsThroughReflection(t *testing.T) {
	const dir = "./testdata/calls/reflection"
	trace, err := exec.Command("go", "run", dir).Output()
	if n := strings.Count(string(trace), "\n"); err != nil || n < 25 {
		t.Fatalf("the program made %d calls: %v", n, err)
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax}, dir)
	if err != nil {
		t.Fatal(err)
	}
	for mode, builder := range map[string]ssa.BuilderMode{"default": ssa.InstantiateGenerics, "field-sensitive": 0} {
		prog, roots := ssautil.AllPackages(loaded, builder)
		graph := analyze(t, mode, roots...).CallGraph()
		callers := make(map[string][]string) // by line
		callgraph.GraphVisitEdges(graph, func(e *callgraph.Edge) error {
			from, to := prog.Fset.Position(e.Pos()), prog.Fset.Position(e.Callee.Func.Pos())
			callee := fmt.Sprintf("%s:%d", to.Filename, to.Line)
			callers[callee] = append(callers[callee], fmt.Sprintf("%s:%d", from.Filename, from.Line))
			if e.Callee.Func.Name() == "Never" && mode == "default" {
				t.Errorf("%s calls %s", e.Caller.Func, e.Callee.Func)
			}
			return nil
		})
		for line := range strings.Lines(string(trace)) {
			caller, callee, _ := strings.Cut(strings.TrimSpace(line), " ")
			byRuntime := strings.Contains(caller, "/src/runtime/")
			if len(callers[callee]) == 0 || !byRuntime && !slices.Contains(callers[callee], caller) {
				t.Errorf("mode %s: no edge from %s to %s", mode, caller, callee)
			}
		}
	}
}

func edges(graph *callgraph.Graph) (list []string) {
	callgraph.GraphVisitEdges(graph, func(e *callgraph.Edge) error {
		list = append(list, e.Caller.Func.Name()+" -> "+e.Callee.Func.RelString(e.Callee.Func.Pkg.Pkg))
		return nil
	})
	slices.Sort(list)
	return list
}

func TestLinkname(t *testing.T) {
	got := edges(analyze(t, "", buildReal(t, "./testdata/calls/linked")).CallGraph())
	want := []string{"<root> -> init", "<root> -> main", "main -> pulled", "main -> target", "target -> callback"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestLibrary(t *testing.T) {
	pkg := buildAlone(t, `package lib

type Shape interface{ Area() int }

type Square struct{}
type secret struct{}

func (Square) Area() int { return 1 }
func (secret) Area() int { return 2 }

func Measure(s Shape) int { return s.Area() }
func dead() int           { return Measure(secret{}) }
`, 0)
	result := analyze(t, "", pkg)
	want := []string{"<root> -> (Square).Area", "<root> -> Measure", "<root> -> init", "Measure -> (Square).Area"}
	if diff := cmp.Diff(want, edges(result.CallGraph())); diff != "" {
		t.Error(diff)
	}
	shape := pkg.Func("Measure").Params[0]
	if _, complete := result.DynamicTypes(shape); complete {
		t.Error("the parameter of an exported function has a complete answer")
	}
	if why := result.WhyIncomplete(shape); len(why) != 1 || !strings.Contains(why[0].Text, "passed to lib.Measure") {
		t.Errorf("WhyIncomplete = %v", why)
	}
	if why := result.Why(shape, pointer.Object{}); why != nil {
		t.Errorf("Why of the zero Object = %v", why)
	}
}
