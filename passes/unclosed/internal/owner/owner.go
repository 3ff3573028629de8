// Package owner infers who is to close what a package keeps.
//
// A slot, which is a field or a package-level variable, owns what it holds if
// some code takes that out of it and closes it. The Checker Framework's leak
// checker asks for the same as an annotation.
//
// A [Graph] follows values forward, without regard to order: through calls,
// through slots by name, and through maps, slices, channels and captured
// variables by what points-to says of them. Where it cannot follow a value, that
// value may be closed. Tests are left out, as they close what programs do not.
package owner

import (
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"sync"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/wire"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// Analyzer tells importers which functions keep an argument and never close it.
// Its result is a [*Graph].
var Analyzer = &analysis.Analyzer{
	Name:       "owners",
	Doc:        "infer which fields and containers own resources",
	Run:        run,
	Requires:   []*analysis.Analyzer{explore.Analyzer},
	ResultType: reflect.TypeFor[*Graph](),
	FactTypes:  []analysis.Fact{new(deadEnds)},
}

// deadEnds lists, in order, the parameters of exported functions from which no close can be reached.
type deadEnds struct{ params []string }

func (*deadEnds) AFact()                        {}
func (f *deadEnds) String() string              { return fmt.Sprint("dead ends ", f.params) }
func (f *deadEnds) GobEncode() ([]byte, error)  { return wire.Seal(f.code) }
func (f *deadEnds) GobDecode(data []byte) error { return wire.Unseal(data, f.code) }
func (f *deadEnds) code(c *wire.Codec)          { wire.Slice(c, &f.params, wire.Text) }

func paramName(callee *fate.Callee, i int) string { return fmt.Sprint(callee.Name, "#", i) }

// A Graph answers questions about one package, working out what it needs when
// first asked. It may not be used concurrently.
type Graph struct {
	*fate.Inferrer
	Funcs []*ssa.Function // other than those of tests

	pass     *analysis.Pass
	points   *pointer.Result
	deadEnds map[string]bool // of imports

	index    func() *index
	aliases  func() map[pointer.Object][]ssa.Value
	dynamic  func() map[*ssa.Function][]ssa.CallInstruction
	closable map[query]bool
	runs     map[*ssa.Function]Frequency
	loops    map[*ssa.Function][]Frequency // by block
	shared   map[*ssa.Parameter]bool
	slots    map[*types.Var]*Slot
}

func run(pass *analysis.Pass) (any, error) {
	res := pass.ResultOf[explore.Analyzer].(*explore.Result)
	g := &Graph{
		pass:     pass,
		points:   res.Pointer,
		deadEnds: map[string]bool{},
		closable: map[query]bool{},
		runs:     map[*ssa.Function]Frequency{},
		loops:    map[*ssa.Function][]Frequency{},
		shared:   map[*ssa.Parameter]bool{},
		slots:    map[*types.Var]*Slot{},
	}
	g.index, g.aliases, g.dynamic = sync.OnceValue(g.newIndex), sync.OnceValue(g.findAliases), sync.OnceValue(g.findDynamicCalls)
	if !res.Own || res.Pkg == nil || len(pass.Files) == 0 {
		return g, nil
	}
	g.Inferrer = res.Fates()
	g.Funcs = slices.DeleteFunc(slices.Clone(res.Funcs), func(fn *ssa.Function) bool { return gotypes.InTestFile(pass.Fset, fn.Pos()) })
	for _, pkg := range pass.Pkg.Imports() {
		if fact := new(deadEnds); pass.ImportPackageFact(pkg, fact) {
			for _, name := range fact.params {
				g.deadEnds[name] = true
			}
		}
	}
	fact := new(deadEnds)
	if contain.Do("package "+pass.Pkg.Path(), func() { fact.params = g.findDeadEnds() }) && len(fact.params) > 0 {
		pass.ExportPackageFact(fact)
	}
	return g, nil
}

// findDeadEnds looks only at the parameters whose fates leave it open whether they are closed.
func (g *Graph) findDeadEnds() (params []string) {
	for _, fn := range g.Funcs {
		if !g.IsExported(fn) {
			continue
		}
		callee := g.Static(fn)
		for i, p := range fn.Params {
			if fates := g.Of(callee).Param(i).Fate; fates&(fate.Kept|fate.Closed) == fate.Kept && mayBeResource(p.Type()) &&
				!g.reachesClose(node{value: p}, anyWay) {
				params = append(params, paramName(callee, i))
			}
		}
	}
	slices.Sort(params)
	return params
}

// mayBeResource reports whether t is a type with a protocol, or an interface for moving data.
func mayBeResource(t types.Type) bool {
	return protocol.ForType(t) != nil || fate.IsBorrowed(t) || protocol.IsStream(t)
}

// IsExported reports whether other packages can call fn by name.
func (g *Graph) IsExported(fn *ssa.Function) bool {
	return fn.Parent() == nil && fn.Object() != nil && g.isVisible(fn.Object())
}

// IsEntry reports whether fn is called by code that knows nothing of the package's slots.
func (g *Graph) IsEntry(fn *ssa.Function) bool {
	return g.IsExported(fn) || IsHandler(fn) || fn == fn.Pkg.Func("main")
}

func (g *Graph) isVisible(obj types.Object) bool {
	return obj.Pkg() != g.pass.Pkg || obj.Exported() && g.pass.Pkg.Name() != "main"
}
