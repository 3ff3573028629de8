package engine

import (
	"go/types"
	"iter"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/ssa"
)

// CallGraph returns the solver's call graph without its contexts, wrappers and
// models. The root calls the entry points and whatever only unseen code calls.
func (s *Solution) CallGraph() *callgraph.Graph {
	if s.graph == nil {
		b := &graphBuilder{
			Solution:  s,
			seen:      make(map[graphEdge]bool),
			through:   make(map[*solve.Frame][]*ssa.Function),
			sites:     make(map[*ssa.Function][]ssa.CallInstruction),
			reflected: make(map[*symtype.Type][]ssa.CallInstruction),
		}
		s.graph = b.build()
	}
	return s.graph
}

type graphBuilder struct {
	*Solution
	out     *callgraph.Graph
	seen    map[graphEdge]bool
	through map[*solve.Frame][]*ssa.Function
	sites   map[*ssa.Function][]ssa.CallInstruction

	// reflected holds, by signature, the calls of func values that come straight from reflection.
	reflected        map[*symtype.Type][]ssa.CallInstruction
	reflectedInOrder []ssa.CallInstruction
}

type graphEdge struct {
	caller *ssa.Function
	site   ssa.CallInstruction
	callee *ssa.Function
}

func (b *graphBuilder) build() *callgraph.Graph {
	b.out = callgraph.New(b.newRoot())
	for _, f := range b.Frames() {
		switch f.Func.Origin {
		case constraint.Lowered:
			b.addBody(f)
		case constraint.Modeled:
			b.addModel(f)
		}
	}
	b.addReflection()
	b.addRoots()
	return b.out
}

func (b *graphBuilder) newRoot() *ssa.Function {
	prog := ssa.NewProgram(b.Fset, 0)
	if b.program != nil {
		prog = b.program.prog
	}
	return prog.NewFunction("<root>", new(types.Signature), "root of call graph")
}

func (b *graphBuilder) add(caller *ssa.Function, site ssa.CallInstruction, callee *solve.Frame) {
	for _, fn := range b.functions(callee) {
		b.addEdge(graphEdge{caller, site, fn})
	}
}

func (b *graphBuilder) addEdge(e graphEdge) {
	if !b.seen[e] {
		b.seen[e] = true
		callgraph.AddEdge(b.out.CreateNode(e.caller), e.site, b.out.CreateNode(e.callee))
	}
}

// functions returns the functions of the source that run when f is called.
func (b *graphBuilder) functions(f *solve.Frame) []*ssa.Function {
	funcs, ok := b.through[f]
	if ok {
		return funcs
	}
	instances := []*solve.Instance{f.Instance}
	if f.Func.Origin == constraint.Derived {
		instances, _ = solve.Targets(f.Calls)
	}
	for _, inst := range instances {
		fn := b.Function(inst)
		for ; fn != nil && !slices.Contains(funcs, fn) && (fn.Pkg == nil || fn.Pkg.Pkg != types.Unsafe); fn = b.program.target(fn) {
			funcs = append(funcs, fn)
		}
	}
	b.through[f] = funcs
	return funcs
}

// target returns the function that go:linkname binds fn to, or nil.
func (p *program) target(fn *ssa.Function) *ssa.Function {
	if p == nil {
		return nil
	}
	return p.targets[fn]
}

func (b *graphBuilder) addBody(f *solve.Frame) {
	body := b.Lowerer.Source(f.Func)
	if body == nil {
		return
	}
	i := 0
	for _, c := range f.Calls { // in the order of their ops, but for those of tests
		for &f.Func.Ops[i] != c.Op {
			i = (i + 1) % len(f.Func.Ops)
		}
		site, _ := body.Instrs[i].(ssa.CallInstruction)
		for _, e := range c.Out {
			b.add(body.SSA, site, e.Callee)
			b.addStub(site, e.Callee)
		}
		if c.Unknown != 0 && c.Op.Kind == constraint.CallValue {
			b.addUnknownStubs(c, site)
		}
	}
}

// reached returns the function of a symbol if it is reachable, and otherwise nil.
func (p *program) reached(s *solve.Solver, symbol string) *ssa.Function {
	if p == nil {
		return nil
	}
	fn, linked := p.Lookup(symbol, nil), p.models[symbol]
	if body := p.Lowered(fn); body != nil {
		linked = body.Func
	}
	if !slices.ContainsFunc(s.Instances(linked), func(inst *solve.Instance) bool { return len(inst.Frames) > 0 }) {
		return nil
	}
	return fn
}

// addModel attributes the calls that a model makes to the function that it stands for.
func (b *graphBuilder) addModel(f *solve.Frame) {
	fn := b.Function(f.Instance)
	if f.Func.Name == model.Faults {
		fn = b.out.Root.Func
	}
	if fn == nil || b.program.target(fn) != nil {
		return
	}
	for _, c := range f.Calls {
		if model.IsBody(c.Op.Name) || c.Op.Kind == constraint.Call && len(fn.Blocks) > 0 {
			continue // the body has its own static calls
		}
		if model.IsStep(c.Op.Name) {
			continue // see addReflection
		}
		for _, e := range c.Out {
			for _, callee := range b.functions(e.Callee) {
				sites := b.realSites(fn, c.Op, callee)
				b.addFrom(callee, sites...)
				if len(sites) == 0 {
					b.addEdge(graphEdge{fn, nil, callee})
				}
			}
		}
	}
}

// realSites returns the dynamic calls, in fn and its helpers, that an op of its model stands for when it reaches callee.
func (b *graphBuilder) realSites(fn *ssa.Function, op *constraint.Op, callee *ssa.Function) (sites []ssa.CallInstruction) {
	for _, call := range b.dynamicCalls(fn) {
		if b.standsFor(op, call.Common(), callee) {
			sites = append(sites, call)
		}
	}
	return sites
}

// dynamicCalls returns those in fn and in the helpers that it has in its package.
func (b *graphBuilder) dynamicCalls(fn *ssa.Function) []ssa.CallInstruction {
	sites, ok := b.sites[fn]
	if ok {
		return sites
	}
	funcs := []*ssa.Function{fn}
	for i := 0; i < len(funcs); i++ {
		for call := range callsIn(funcs[i]) {
			callee := call.Common().StaticCallee()
			if callee != nil && callee.Origin() != nil && len(b.FramesOf(callee)) == 0 {
				callee = callee.Origin()
			}
			if callee == nil {
				sites = append(sites, call)
			} else if callee != nil && family(callee) == family(fn) && len(b.FramesOf(callee)) > 0 && !slices.Contains(funcs, callee) {
				funcs = append(funcs, callee)
			}
		}
	}
	b.sites[fn] = sites
	return sites
}

// family returns the package of fn, taking internal/sync for sync and so on.
func family(fn *ssa.Function) string {
	if fn.Object() == nil {
		return ""
	}
	return strings.TrimPrefix(fn.Object().Pkg().Path(), "internal/")
}

func (b *graphBuilder) standsFor(op *constraint.Op, call *ssa.CallCommon, callee *ssa.Function) bool {
	conv := b.Lowerer.Converter()
	if model.IsDerived(op.Name) {
		return call.IsInvoke() && callee.Object() != nil && call.Method.Id() == callee.Object().Id()
	}
	if call.IsInvoke() {
		want := op.Type.Method(symtype.ID(op.Name))
		return conv.ID(call.Method) == symtype.ID(op.Name) && (want == nil || want.Sig == conv.Type(call.Method.Type()))
	}
	if _, builtin := call.Value.(*ssa.Builtin); builtin || op.Kind != constraint.CallValue {
		return false
	}
	sig := conv.Type(call.Signature())
	return sig == op.Type.Underlying() || sig.Generic()
}

func callsIn(fn *ssa.Function) iter.Seq[ssa.CallInstruction] {
	return func(yield func(ssa.CallInstruction) bool) {
		for node := range Nodes(fn) {
			if call, ok := node.(ssa.CallInstruction); ok && !yield(call) {
				return
			}
		}
	}
}

// addRoots lets the root call the entry points, and what else it takes to reach every function.
func (b *graphBuilder) addRoots() {
	reached := make(map[*callgraph.Node]bool)
	var visit func(*callgraph.Node)
	visit = func(n *callgraph.Node) {
		if !reached[n] {
			reached[n] = true
			for _, e := range n.Out {
				visit(e.Callee)
			}
		}
	}
	visit(b.out.Root)
	for _, entries := range []bool{true, false} {
		for _, f := range b.Frames() {
			if !f.Rooted() || entries && (!f.Entry || f.EntryVia != nil) {
				continue
			}
			for _, fn := range b.functions(f) {
				if n := b.out.CreateNode(fn); entries || !reached[n] {
					b.addEdge(graphEdge{b.out.Root.Func, nil, fn})
					visit(n)
				}
			}
		}
	}
}

// A CallKind says how a call reaches its callee.
type CallKind string

const (
	Static    CallKind = "static"
	Dynamic   CallKind = "dynamic"
	Reflected CallKind = "reflect" // the caller is package reflect
)

// KindOf returns the kind of an edge of [Solution.CallGraph].
func KindOf(e *callgraph.Edge) CallKind {
	var named *ssa.Function
	if e.Site != nil {
		named = e.Site.Common().StaticCallee()
	}
	switch inReflect := func(fn *ssa.Function) bool { return fn.Pkg != nil && fn.Pkg.Pkg.Path() == "reflect" }; {
	case named == e.Callee.Func:
		return Static
	case inReflect(e.Caller.Func) && e.Site != nil && (named == nil && !inReflect(e.Callee.Func) || named != nil && named.Name() == "call"):
		return Reflected
	case named == nil:
		return Dynamic
	}
	// The callee named is a wrapper, which may be that of an interface's method.
	if method, ok := named.Object().(*types.Func); ok && method.Signature().Recv() != nil && types.IsInterface(method.Signature().Recv().Type()) {
		return Dynamic
	}
	return Static
}
