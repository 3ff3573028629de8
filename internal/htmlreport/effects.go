package htmlreport

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/modref"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/ssa"
)

// maxFollowed is the most reachable functions for which effects are followed
// through libraries. That searches the heap at each call of a summarized
// function, which in a larger program takes far longer than all else.
const maxFollowed = 6000

// effects answers for the copies of a function in file f.
func (e *explorer) effects(f *file, nodes []*callgraph.Node) (mod, use section) {
	var all modref.Effects
	for _, node := range nodes {
		if e.own != nil {
			addEffects(&all, e.own[node])
		} else {
			addEffects(&all, new(e.ModRef().Of(node.Func, 0)))
		}
	}
	return e.touched("Modifies", f, all.Mod), e.touched("Reads", f, all.Use)
}

func (e *explorer) touched(title string, f *file, set modref.Set) section {
	s := e.list(title, f, maxObjects, e.objects(set.Locs))
	switch {
	case set.Open && e.own != nil:
		s.Incomplete = "in a program this large, what libraries and unknown code touch is left out"
	case set.Open:
		s.Incomplete = "it may also touch what code outside the analysis can reach"
	case len(s.Items) == 0:
		s.Note = "Nothing but its own variables."
	}
	return s
}

// addEffects adds src to dst and reports whether that grew.
func addEffects(dst, src *modref.Effects) bool {
	size, modOpen, useOpen := dst.Mod.Locs.Len()+dst.Use.Locs.Len(), dst.Mod.Open, dst.Use.Open
	dst.Mod.Locs.Union(src.Mod.Locs)
	dst.Use.Locs.Union(src.Use.Locs)
	dst.Mod.Open, dst.Use.Open = modOpen || src.Mod.Open, useOpen || src.Use.Open
	return dst.Mod.Locs.Len()+dst.Use.Locs.Len() > size || dst.Mod.Open != modOpen || dst.Use.Open != useOpen
}

// ownEffects returns the effects of the page's functions, over all their calls
// and through each other only. A call of anything else leaves them open.
func (e *explorer) ownEffects() map[*callgraph.Node]*modref.Effects {
	own := make(map[*callgraph.Node]*modref.Effects)
	var queue []*callgraph.Node
	for fn, node := range e.CallGraph().Nodes {
		if f, _ := e.locate(fn.Pos()); f != nil {
			own[node], queue = new(modref.Effects), append(queue, node)
		}
	}
	slices.SortFunc(queue, func(a, b *callgraph.Node) int { return b.ID - a.ID }) // callees tend to come first
	queued := make(map[*callgraph.Node]bool)
	for _, node := range queue {
		queued[node] = true
		for instr := range engine.Nodes(node.Func) {
			e.scan(own[node], instr)
		}
		if len(e.FramesOf(node.Func)) == 0 || len(node.Func.Blocks) == 0 ||
			slices.ContainsFunc(node.Out, func(edge *callgraph.Edge) bool { return own[edge.Callee] == nil }) {
			addEffects(own[node], &openEffects)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		queued[queue[0]] = false
		for _, edge := range queue[0].In {
			if caller := edge.Caller; own[caller] != nil && caller != queue[0] && addEffects(own[caller], own[queue[0]]) && !queued[caller] {
				queued[caller], queue = true, append(queue, caller)
			}
		}
	}
	return own
}

var openEffects = modref.Effects{Mod: modref.Set{Open: true}, Use: modref.Set{Open: true}}

// scan adds what an instruction touches by itself.
func (e *explorer) scan(to *modref.Effects, instr ssa.Node) {
	switch instr := instr.(type) {
	case *ssa.Store:
		e.touch(&to.Mod, instr.Addr)
	case *ssa.MapUpdate:
		e.touch(&to.Mod, instr.Map)
	case *ssa.Send:
		e.touch(&to.Mod, instr.Chan)
	case *ssa.Lookup:
		e.touch(&to.Use, instr.X)
	case *ssa.Range:
		e.touch(&to.Use, instr.X)
	case *ssa.Convert:
		if _, ok := instr.X.Type().Underlying().(*types.Slice); ok {
			e.touch(&to.Use, instr.X)
		}
	case *ssa.UnOp:
		if instr.Op == token.MUL || instr.Op == token.ARROW {
			e.touch(&to.Use, instr.X)
		}
		if instr.Op == token.ARROW {
			e.touch(&to.Mod, instr.X)
		}
	case *ssa.Select:
		for _, state := range instr.States {
			e.touch(&to.Mod, state.Chan)
			e.touch(&to.Use, state.Chan)
		}
	case ssa.CallInstruction:
		e.scanCall(to, instr)
	}
}

func (e *explorer) scanCall(to *modref.Effects, call ssa.CallInstruction) {
	builtin, ok := call.Common().Value.(*ssa.Builtin)
	if !ok {
		calls := e.CallsOf(call, e.FramesOf(call.Parent()))
		if _, unknown := solve.Targets(calls); unknown != 0 || len(calls) == 0 {
			addEffects(to, &openEffects)
		}
		return
	}
	switch args := call.Common().Args; builtin.Name() {
	case "append":
		e.touch(&to.Mod, call.Value())
		e.touch(&to.Use, args[0])
		e.touch(&to.Use, args[1])
	case "copy":
		e.touch(&to.Mod, args[0])
		e.touch(&to.Use, args[1])
	case "clear", "close", "delete":
		e.touch(&to.Mod, args[0])
	case "len":
		switch args[0].Type().Underlying().(type) {
		case *types.Map, *types.Chan:
			e.touch(&to.Use, args[0])
		}
	}
}

// touch adds what v points to, but for variables on the stack.
func (e *explorer) touch(to *modref.Set, v ssa.Value) {
	if isPointerLike(v.Type()) {
		locs, complete := e.addresses(v)
		to.Locs.Union(locs)
		to.Open = to.Open || !complete
	}
}

// addresses finds what v points to also where the solver had no need to,
// because no pointer lies there.
func (e *explorer) addresses(v ssa.Value) (locs solve.Set, complete bool) {
	switch v := v.(type) {
	case *ssa.Alloc:
		if !v.Heap {
			return locs, true
		}
	case *ssa.Global:
		locs.Add(e.AddGlobal(e.Lowerer.GlobalName(v), e.Lowerer.Converter().Type(v.Type()).Elem()))
		return locs, true
	case *ssa.IndexAddr:
		return e.addresses(v.X)
	case *ssa.FieldAddr:
		structs, complete := e.addresses(v.X)
		for l := range structs.All() {
			if slot := e.Slot(l); slot != nil && slot.Shape.Kind == symtype.Struct && v.Field < len(slot.Shape.Elems) {
				o := e.Object(l)
				l += solve.Loc(symtype.Offset(o.Slots[l-o.First:], v.Field))
			}
			locs.Add(l)
		}
		return locs, complete
	}
	set, ok := e.Value(v)
	o := e.originOf(set)
	return o.pointees, ok && o.complete
}
