package pointer_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

func newDemand(t testing.TB, pkg *ssa.Package) *pointer.Demand {
	t.Helper()
	d, err := pointer.NewDemand(pkg)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// nodesOf returns the nodes of type T in the given functions.
func nodesOf[T any](funcs ...*ssa.Function) (found []T) {
	for _, fn := range funcs {
		for node := range engine.Nodes(fn) {
			if x, ok := node.(T); ok {
				found = append(found, x)
			}
		}
	}
	return found
}

// sortedFuncs returns the functions of prog in an order that is the same in each run.
func sortedFuncs(prog *ssa.Program) (funcs []*ssa.Function) {
	for fn := range ssautil.AllFunctions(prog) {
		if fn.Syntax() != nil {
			funcs = append(funcs, fn)
		}
	}
	slices.SortFunc(funcs, func(a, b *ssa.Function) int { return strings.Compare(a.String(), b.String()) })
	return funcs
}

func TestDemandCallees(t *testing.T) {
	checkDemandCallees(t, "testdata/demand/calls.go")
	checkDemandCallees(t, "testdata/demand/unsafe.go")
}

func checkDemandCallees(t *testing.T, file string) {
	src, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	pkg := buildAlone(t, string(src), 0)
	d, lines := newDemand(t, pkg), strings.Split(string(src), "\n")
	checked := 0
	for _, call := range nodesOf[*ssa.Call](sortedFuncs(pkg.Prog)...) {
		line := pkg.Prog.Fset.Position(call.Pos()).Line
		_, want, ok := strings.Cut(lines[max(0, line-1)], "// calls ")
		if !ok {
			continue
		}
		var answers []string
		for _, algorithm := range []pointer.Algorithm{pointer.Regular, pointer.Refined, pointer.Full} {
			callees, complete := d.Callees(call, pointer.Search{Algorithm: algorithm})
			var names []string
			for _, callee := range callees {
				names = append(names, callee.Func.Name())
			}
			if !complete {
				names = []string{"?"}
			}
			answers = append(answers, strings.Join(names, " "))
		}
		if checked++; strings.Join(answers, " | ") != want {
			t.Errorf("%s:%d: got %s, want %s", file, line, strings.Join(answers, " | "), want)
		}
	}
	if want := strings.Count(string(src), "// calls "); checked != want {
		t.Errorf("checked %d calls of %d", checked, want)
	}
}

const clientsProgram = `package main

type box struct {
	p *int
	v any
}

func unseen(*int) *int

func main() {
	x, y, lent := &box{new(int), 1}, &box{new(int), "s"}, new(int)
	use(x.p, y.p, x.p, unseen(lent), lent)
	_, _ = x.v.(int), y.v.(int)
}

func use(a, b, c, foreign, lent *int) {}
`

func TestDemandAliasAndAssertion(t *testing.T) {
	pkg := buildAlone(t, clientsProgram, 0)
	d, params, asserts := newDemand(t, pkg), pkg.Func("use").Params, nodesOf[*ssa.TypeAssert](pkg.Func("main"))
	a, b, c, foreign, lent := params[0], params[1], params[2], params[3], params[4]
	regular, refined := pointer.Search{Algorithm: pointer.Regular}, pointer.Search{}
	for _, test := range []struct {
		name      string
		got, want bool
	}{
		{"one field of two structs, regular", d.MayAlias(a, b, regular), true},
		{"one field of two structs, refined", d.MayAlias(a, b, refined), false},
		{"one field of one struct", d.MayAlias(a, c, refined), true},
		{"unknown and private", d.MayAlias(foreign, a, refined), false},
		{"unknown and escaped", d.MayAlias(lent, foreign, refined), true},
		{"out of budget", d.MayAlias(a, b, pointer.Search{Budget: 3}), true},
		{"safe assertion, regular", d.MayFail(asserts[0], regular), true},
		{"safe assertion, refined", d.MayFail(asserts[0], refined), false},
		{"failing assertion", d.MayFail(asserts[1], refined), true},
	} {
		if test.got != test.want {
			t.Errorf("%s: got %t", test.name, test.got)
		}
	}
	if x, y := d.PointsTo(a, refined), d.PointsTo(c, refined); len(x.Objects) != 1 || !slices.Equal(x.Objects, y.Objects) {
		t.Errorf("two queries give %v and %v for one object", x, y)
	}
}

// A larger budget first completes an answer and then sharpens it. It never takes it back.
func TestDemandBudget(t *testing.T) {
	pkg := buildAlone(t, clientsProgram, 0)
	d := newDemand(t, pkg)
	var stages []string
	for budget := 1; budget < 100; budget++ {
		stage := "incomplete"
		if set := d.PointsTo(pkg.Func("use").Params[0], pointer.Search{Budget: budget}); set.Complete {
			stage = fmt.Sprint(len(set.Objects))
		}
		stages = append(stages, stage)
	}
	if got, want := slices.Compact(stages), []string{"incomplete", "2", "1"}; !slices.Equal(got, want) {
		t.Errorf("got the stages %q, want %q", got, want)
	}
}

func TestDemandAnswersAreIndependent(t *testing.T) {
	for seed := range uint64(4) {
		pkg := buildAlone(t, randomProgram(seed), []ssa.BuilderMode{ssa.InstantiateGenerics, 0}[seed/2])
		values := nodesOf[ssa.Value](sortedFuncs(pkg.Prog)...)
		ask := func(d *pointer.Demand, i int) []string {
			set := d.PointsTo(values[i], pointer.Search{Budget: 10 + i%100})
			answer := []string{fmt.Sprint(set.Complete)}
			for _, o := range set.Objects {
				answer = append(answer, fmt.Sprint(o, o.Position()))
			}
			return answer
		}
		want, inOrder := make([][]string, len(values)), newDemand(t, pkg)
		for i := range values {
			want[i] = ask(inOrder, i)
		}
		shuffled := newDemand(t, pkg)
		var wg sync.WaitGroup
		for worker := range uint64(3) {
			wg.Go(func() {
				for _, i := range rand.New(rand.NewPCG(seed, worker)).Perm(len(values)) {
					if got := ask(shuffled, i); !reflect.DeepEqual(got, want[i]) {
						t.Errorf("seed %d: %v points to %v, but in another order to %v", seed, values[i], want[i], got)
					}
				}
			})
		}
		wg.Wait()
	}
}

func TestNewDemandRejectsBadPackages(t *testing.T) {
	one, other := buildAlone(t, clientsProgram, 0), buildAlone(t, clientsProgram, 0)
	for _, packages := range [][]*ssa.Package{nil, {nil}, {one, other}} {
		if _, err := pointer.NewDemand(packages...); err == nil {
			t.Errorf("NewDemand(%v) gives no error", packages)
		}
	}
}

// BenchmarkDemandHundredCalls sets the cost of an index and a hundred queries,
// drawn from the dynamic calls in reachable code, beside that of solving.
func BenchmarkDemandHundredCalls(b *testing.B) {
	pkg := buildReal(b, *demandProgram)
	contain.Fatal = false // which checks the index, too
	defer func() { contain.Fatal = true }()
	var solving, indexing, querying time.Duration
	for b.Loop() {
		var result *pointer.Result
		solving += timed(func() {
			var err error
			if result, err = pointer.Analyze(b.Context(), pointer.Config{Packages: []*ssa.Package{pkg}, Mode: "field-sensitive"}); err != nil {
				b.Fatal(err)
			}
		})
		var calls []ssa.CallInstruction
		(*engine.Result)(result).Use(func(s *engine.Solution) {
			for _, fn := range s.Reachable() {
				calls = append(calls, engine.DynamicCalls(fn)...)
			}
		})
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(calls), func(i, j int) { calls[i], calls[j] = calls[j], calls[i] })

		var d *pointer.Demand
		indexing += timed(func() { d = newDemand(b, pkg) })
		querying += timed(func() {
			for _, call := range calls[:min(100, len(calls))] {
				d.Callees(call, pointer.Search{Budget: 1250})
			}
		})
	}
	b.ReportMetric(solving.Seconds()/float64(b.N), "solve-s")
	b.ReportMetric(indexing.Seconds()/float64(b.N), "index-s")
	b.ReportMetric(querying.Seconds()/float64(b.N), "queries-s")
	b.ReportMetric(solving.Seconds()/(indexing+querying).Seconds(), "times-faster")
}

// timed returns how long f takes, without charging it for earlier garbage.
func timed(f func()) time.Duration {
	runtime.GC()
	start := time.Now()
	f()
	return time.Since(start)
}
