package engine

import (
	"go/token"
	"go/types"
	"sync"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/demand"
	"github.com/aliasvet/aliasvet/internal/lower"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// DefaultNodes is the budget of a query that the user has not given one.
const DefaultNodes = 1250

// A Demand answers queries about SSA values without solving the program. It is
// safe for concurrent use, though queries take turns: they lower functions and
// intern types as they go.
type Demand struct {
	mu      sync.Mutex
	index   *demand.Index // nil after a fault
	lowerer *lower.Lowerer
	fset    *token.FileSet
	found   map[demand.Loc]*Found
}

// NewDemand indexes a built program from the given packages, as [Analyze] solves it.
func NewDemand(roots []*ssa.Package) *Demand {
	d := &Demand{fset: roots[0].Prog.Fset}
	contain.Do("the program", func() { d.index, d.lowerer = indexProgram(roots) })
	return d
}

// demand indexes the view, tests included.
func (v *view) demand() *Demand {
	d := &Demand{lowerer: v.unit.source().Lowerer, fset: v.unit.Pkg.Prog.Fset}
	contain.Do("package "+v.path, func() {
		index := demand.NewIndex(demand.Config{Linker: v, Sealed: func(pkg string) bool { return v.sealed[pkg] }, Open: !v.main})
		v.enter(indexing{index})
		if v.tests != nil {
			index.Open(v.tests)
		}
		index.Build()
		d.index = index
	})
	return d
}

// Fallback returns what answers in place of the solution of a package that is
// over its budget. It is nil for any other.
func (r *Result) Fallback() *Demand {
	if r.Use(func(*Solution) {}) || r.fallback == nil {
		return nil
	}
	return r.fallback()
}

// entrances is how a solver or an index learns of the ways into a program.
type entrances interface {
	AdmitTests()
	Enter(symbol string)
	Open(symbols *constraint.Symbols, entries bool)
	Unset(t *symtype.Type, field int)
}

// indexing leaves out what only the checks need: which tests, entries and nils there are.
type indexing struct{ *demand.Index }

func (indexing) AdmitTests()                                 {}
func (ix indexing) Open(symbols *constraint.Symbols, _ bool) { ix.Index.Open(symbols) }
func (indexing) Unset(*symtype.Type, int)                    {}

// run runs a query. One that fails may leave the index in any state, so it is the last.
func (d *Demand) run(query func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.index != nil && !contain.Do("a query", query) {
		d.index = nil
	}
}

// PointsTo returns the locations that v may point to.
func (d *Demand) PointsTo(v ssa.Value, opts demand.Options) (a demand.Answer[demand.Loc]) {
	d.run(func() {
		if x, ok := d.operand(v); ok {
			a = d.index.PointsTo(x, opts)
		}
	})
	return a
}

// Holds is like PointsTo, but does not look into interfaces. If addr is set, it
// is about the variable that v points to.
func (d *Demand) Holds(v ssa.Value, addr bool, opts demand.Options) (a demand.Answer[demand.Loc]) {
	d.run(func() {
		if x, ok := d.operand(v); ok {
			a = d.index.Holds(x, addr, opts)
		}
	})
	return a
}

// Disjoint tries to prove that v and w never point to the same location.
func (d *Demand) Disjoint(v, w ssa.Value, opts demand.Options) (a demand.Proof) {
	d.run(func() {
		x, xOK := d.operand(v)
		if y, yOK := d.operand(w); xOK && yOK {
			a = d.index.Disjoint(x, y, opts)
		}
	})
	return a
}

// Succeeds tries to prove that an assertion holds of every operand but nil.
func (d *Demand) Succeeds(assert *ssa.TypeAssert, opts demand.Options) (a demand.Proof) {
	d.run(func() {
		if sites := d.sites(assert, func(k constraint.Kind) bool { return k == constraint.Assert }); len(sites) > 0 {
			a = d.index.Succeeds(sites, opts)
		}
	})
	return a
}

// A Target is a function that a call reaches.
type Target struct {
	Name string
	Func *ssa.Function // nil if the program does not hold it
}

// Callees returns the targets of a call, once for each of their instances.
func (d *Demand) Callees(call ssa.CallInstruction, opts demand.Options) (a demand.Answer[Target]) {
	d.run(func() {
		sites := d.sites(call, constraint.Kind.IsCall)
		if len(sites) == 0 {
			return
		}
		found := d.index.Callees(sites, opts)
		a.Complete, a.Nodes = found.Complete, found.Nodes
		for _, fn := range found.Items {
			a.Items = append(a.Items, Target{model.Base(fn.Name), d.function(fn)})
		}
	})
	return a
}

func (d *Demand) function(fn *demand.Func) *ssa.Function {
	return d.lowerer.Lookup(model.Base(fn.Name), fn.TypeArgs)
}

// instances returns the functions of the index that run the body of fn.
func (d *Demand) instances(fn *ssa.Function) (body *lower.Body, funcs []*demand.Func) {
	if lower.IsWrapper(fn) {
		return nil, nil // it has a name only where it is used
	}
	declared := fn
	if fn.Parent() == nil && fn.Origin() != nil {
		declared = fn.Origin()
	}
	for _, in := range d.index.Instances(d.lowerer.Name(declared)) {
		if d.function(in) == fn {
			if source := d.lowerer.Source(in.Body()); source != nil && source.SSA == fn {
				body, funcs = source, append(funcs, in)
			}
		}
	}
	return body, funcs
}

// sites returns the ops of the given kinds that instr is lowered to, in each instance of its function.
func (d *Demand) sites(instr ssa.Instruction, pick func(constraint.Kind) bool) (sites []demand.Site) {
	body, funcs := d.instances(instr.Parent())
	for _, fn := range funcs {
		for i, source := range body.Instrs {
			if op := &body.Func.Ops[i]; source == instr && pick(op.Kind) {
				sites = append(sites, demand.Site{Func: fn, Op: op})
			}
		}
	}
	return sites
}

// operand returns v as the subject of a query. Only a pointer, slice, map,
// channel, func or interface can be one.
func (d *Demand) operand(v ssa.Value) (x demand.Operand, ok bool) {
	if !isReference(v.Type()) {
		return x, false
	}
	switch v := v.(type) {
	case *ssa.Const:
		return x, v.IsNil()
	case *ssa.Global:
		x.Locs = append(x.Locs, d.index.Global(d.lowerer.GlobalName(v), d.lowerer.Converter().Type(v.Type()).Elem()))
		return x, true
	case *ssa.Function:
		_, x.Funcs = d.instances(v)
		return x, len(x.Funcs) > 0
	}
	if v.Parent() == nil {
		return x, false
	}
	body, funcs := d.instances(v.Parent())
	for _, fn := range funcs {
		x.Values = append(x.Values, demand.Value{Func: fn, Var: body.Vars[v]})
	}
	return x, len(funcs) > 0 && body.Vars[v] != 0
}

func isReference(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Chan, *types.Signature:
		return true
	case *types.Interface:
		_, isParam := types.Unalias(t).(*types.TypeParam) // which may be a struct
		return !isParam
	}
	return false
}
