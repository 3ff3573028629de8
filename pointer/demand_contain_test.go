package pointer_test

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

var (
	demandSeeds   = flag.Uint64("demand.seeds", 12, "the number of random programs to query")
	demandProgram = flag.String("demand.program", "cmd/gofmt", "the real program to query")
	demandStride  = flag.Int("demand.stride", 50, "query one in so many of its values")
)

func init() { contain.Fatal = true }

type unsafeOnly struct{}

func (unsafeOnly) Import(string) (*types.Package, error) { return types.Unsafe, nil }

// buildAlone builds a package that imports nothing but unsafe.
func buildAlone(t testing.TB, src string, mode ssa.BuilderMode) *ssa.Package {
	t.Helper()
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", src, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	name := file.Name.Name
	pkg, _, err := ssautil.BuildPackage(&types.Config{Importer: unsafeOnly{}}, fset, types.NewPackage(name, name), []*ast.File{file}, mode)
	if err != nil {
		t.Fatal(err)
	}
	return pkg
}

func buildReal(t testing.TB, pattern string) *ssa.Package {
	t.Helper()
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax}, pattern)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("loading failed:", err)
	}
	prog, roots := ssautil.AllPackages(loaded, ssa.InstantiateGenerics)
	prog.Build()
	return roots[0]
}

// A rivalry compares the answers on demand with the exhaustive ones.
type rivalry struct {
	*testing.T
	exhaustive *pointer.Result
	demand     *pointer.Demand
	funcs      []*ssa.Function // the reachable ones

	asked, complete, members, proofs int
}

func (r *rivalry) start(pkg *ssa.Package) {
	var err error
	if r.exhaustive, err = pointer.Analyze(r.Context(), pointer.Config{Packages: []*ssa.Package{pkg}, Mode: "field-sensitive"}); err != nil {
		r.Fatal(err)
	}
	if r.demand, err = pointer.NewDemand(pkg); err != nil {
		r.Fatal(err)
	}
	(*engine.Result)(r.exhaustive).Use(func(s *engine.Solution) { r.funcs = s.Reachable() })
}

func (r *rivalry) fail(node ssa.Node, search pointer.Search, format string, args ...any) {
	r.Helper()
	fn := node.Parent()
	r.Errorf("%s: %v in %s, with %+v: %s", fn.Prog.Fset.Position(node.Pos()), node, fn, search, fmt.Sprintf(format, args...))
}

// compare asks about the calls and assertions, and about one in stride of the values.
func (r *rivalry) compare(search pointer.Search, stride int) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, fn := range r.funcs {
		for _, call := range engine.DynamicCalls(fn) {
			r.callees(call, search)
		}
		var values []ssa.Value
		for node := range engine.Nodes(fn) {
			if assert, ok := node.(*ssa.TypeAssert); ok {
				r.assertion(assert, search)
			}
			if v, ok := node.(ssa.Value); ok && random.IntN(stride) == 0 {
				r.pointsTo(v, search)
				for _, w := range slices.Backward(values) {
					if types.Identical(v.Type(), w.Type()) {
						r.alias(v, w, search)
						break
					}
				}
				values = append(values, v)
			}
		}
	}
}

func (r *rivalry) pointsTo(v ssa.Value, search pointer.Search) {
	got, want := r.demand.PointsTo(v, search), r.exhaustive.PointsTo(v)
	if want.Complete {
		r.asked++
	}
	if !got.Complete {
		return
	}
	r.complete++
	if !want.Complete {
		r.fail(v.(ssa.Node), search, "complete, but the exhaustive set is not: %v", r.exhaustive.WhyIncomplete(v))
	}
	type place struct {
		maker ssa.Value
		path  string
	}
	found := make(map[place]bool)
	for _, o := range got.Objects {
		found[place{o.Value(), o.Path()}] = true
	}
	for _, o := range want.Objects {
		if r.members++; !found[place{o.Value(), o.Path()}] {
			r.fail(v.(ssa.Node), search, "misses %s at %s: %v", o, o.Position(), r.exhaustive.Why(v, o))
			return
		}
	}
}

func (r *rivalry) callees(call ssa.CallInstruction, search pointer.Search) {
	got, complete := r.demand.Callees(call, search)
	if !complete {
		return
	}
	want, complete := r.exhaustive.Callees(call)
	if !complete {
		r.fail(call.(ssa.Node), search, "complete, but the exhaustive callees are not: %v", r.exhaustive.WhyIncomplete(call.Common().Value))
	}
	for _, callee := range want {
		if r.members++; !slices.Contains(got, callee) {
			r.fail(call.(ssa.Node), search, "misses the callee %s", callee.Name)
		}
	}
}

func (r *rivalry) alias(v, w ssa.Value, search pointer.Search) {
	if !r.demand.MayAlias(v, w, search) {
		if r.proofs++; r.exhaustive.MayAlias(v, w) {
			r.fail(v.(ssa.Node), search, "said not to alias %v", w)
		}
	}
}

func (r *rivalry) assertion(assert *ssa.TypeAssert, search pointer.Search) {
	if r.demand.MayFail(assert, search) {
		return
	}
	r.proofs++
	dynamic, complete := r.exhaustive.DynamicTypes(assert.X)
	fails := func(t pointer.Type) bool { return t.Type != nil && !types.AssignableTo(t.Type, assert.AssertedType) }
	if !complete || slices.ContainsFunc(dynamic, fails) {
		r.fail(assert, search, "said to succeed for %v, complete = %t", dynamic, complete)
	}
}

func TestDemandContainsExhaustiveInRandomPrograms(t *testing.T) {
	r := &rivalry{T: t}
	for seed := range *demandSeeds {
		src := randomProgram(seed)
		r.start(buildAlone(t, src, []ssa.BuilderMode{ssa.InstantiateGenerics, 0}[seed/2%2]))
		for _, search := range []pointer.Search{{Algorithm: pointer.Regular}, {Algorithm: pointer.Full}, {}, {Budget: 60}} {
			r.compare(search, 3)
		}
		if t.Failed() {
			t.Fatalf("seed %d:\n%s", seed, src)
		}
	}
	r.requireSubstance()
}

func TestDemandContainsExhaustiveInRealProgram(t *testing.T) {
	if testing.Short() {
		t.Skip("loads a whole program")
	}
	r := &rivalry{T: t}
	r.start(buildReal(t, *demandProgram))
	for _, algorithm := range []pointer.Algorithm{pointer.Regular, pointer.Refined, pointer.Full} {
		r.compare(pointer.Search{Algorithm: algorithm, Budget: 1250}, *demandStride)
	}
	r.requireSubstance()
}

// requireSubstance keeps the tests from passing by answers that are all incomplete or empty.
func (r *rivalry) requireSubstance() {
	r.Logf("%d complete sets where the exhaustive solver has %d; %d members and %d proofs checked", r.complete, r.asked, r.members, r.proofs)
	if r.complete < r.asked/3 || r.members < r.complete/2 || r.proofs < 100 {
		r.Error("that is too few")
	}
}
