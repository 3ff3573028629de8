package modref

import (
	"go/token"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// scan lists the statements of a frame. The constraints say nothing of data
// without pointers, so the accesses come from SSA.
func (a *Analysis) scan(frame *solve.Frame) *node {
	body := a.lowerer.Source(frame.Func)
	n := &node{frame: frame, fn: body.SSA, byInstr: make(map[ssa.Node]*statement)}
	byOp := make(map[*constraint.Op]ssa.Instruction)
	for i, instr := range body.Instrs {
		byOp[&frame.Func.Ops[i]] = instr
	}
	calls := make(map[ssa.Instruction][]*solve.Call)
	for _, c := range frame.Calls {
		calls[byOp[c.Op]] = append(calls[byOp[c.Op]], c)
	}
	for _, b := range n.fn.Blocks {
		for _, instr := range b.Instrs {
			st := &statement{node: n, instr: instr}
			if a.scanInstr(st, calls[instr]) {
				n.statements = append(n.statements, st)
				n.byInstr[instr.(ssa.Node)] = st
			}
		}
	}
	return n
}

func (a *Analysis) hasSSA(frame *solve.Frame) bool {
	body := a.lowerer.Source(frame.Func)
	return body != nil && body.SSA.Blocks != nil && frame.Func.Origin == constraint.Lowered
}

// scanInstr fills in a statement, and reports whether it touches memory.
func (a *Analysis) scanInstr(st *statement, calls []*solve.Call) bool {
	switch instr := st.instr.(type) {
	case *ssa.Store:
		a.write(st, instr.Addr)
	case *ssa.MapUpdate:
		a.write(st, instr.Map)
	case *ssa.Send:
		a.write(st, instr.Chan)
	case *ssa.Lookup:
		a.read(st, instr.X)
	case *ssa.Next:
		a.read(st, instr.Iter.(*ssa.Range).X)
	case *ssa.Convert:
		if _, ok := instr.X.Type().Underlying().(*types.Slice); !ok {
			return false
		}
		a.read(st, instr.X)
	case *ssa.Select:
		for _, s := range instr.States {
			a.read(st, s.Chan)
			a.write(st, s.Chan)
		}
	case *ssa.UnOp:
		if instr.Op != token.MUL && instr.Op != token.ARROW {
			return false
		}
		if a.read(st, instr.X); instr.Op == token.ARROW {
			a.write(st, instr.X)
		}
	case ssa.CallInstruction:
		if b, ok := instr.Common().Value.(*ssa.Builtin); ok {
			a.scanBuiltin(st, b.Name(), instr)
		} else {
			a.scanCall(st, instr.Common(), calls)
		}
	default:
		return false
	}
	return true
}

func (a *Analysis) read(st *statement, addr ssa.Value)  { a.access(st, addr, false) }
func (a *Analysis) write(st *statement, addr ssa.Value) { a.access(st, addr, true) }

func (a *Analysis) access(st *statement, addr ssa.Value, write bool) {
	if rt, ok := routeOf(addr, "", write); !ok || !st.direct.addRoute(rt) {
		st.direct.set(write).union(a.leaves(a.value(st.node.frame, addr)))
	}
}

func (a *Analysis) scanBuiltin(st *statement, name string, call ssa.CallInstruction) {
	args := call.Common().Args
	switch name {
	case "append":
		a.read(st, args[0])
		a.read(st, args[1])
		a.write(st, call.Value())
	case "copy":
		a.write(st, args[0])
		a.read(st, args[1])
	case "clear", "close", "delete":
		a.write(st, args[0])
	case "len":
		switch args[0].Type().Underlying().(type) {
		case *types.Map, *types.Chan:
			a.read(st, args[0])
		}
	}
}

func (a *Analysis) scanCall(st *statement, common *ssa.CallCommon, calls []*solve.Call) {
	args := common.Args
	if common.IsInvoke() {
		args = append([]ssa.Value{common.Value}, args...)
	}
	if len(calls) == 0 { // lowering saw no pointers move
		if fn := common.StaticCallee(); fn != nil {
			a.apply(st, a.summaries.Of(fn), a.values(st, args))
		} else {
			a.applyUnknown(st, a.values(st, append(args, common.Value)))
		}
	}
	seen := make(map[*solve.Frame]bool)
	for _, c := range calls {
		if c.Unknown != 0 {
			a.applyUnknown(st, a.values(st, args))
		}
		for _, e := range c.Out {
			a.addCallee(st, e.Callee, args, common.IsInvoke(), seen)
		}
	}
}

func (a *Analysis) values(st *statement, args []ssa.Value) []solve.Set {
	sets := make([]solve.Set, len(args))
	for i, arg := range args {
		sets[i] = a.value(st.node.frame, arg)
	}
	return sets
}

// addCallee adds what a call of frame with args does.
func (a *Analysis) addCallee(st *statement, frame *solve.Frame, args []ssa.Value, boxed bool, seen map[*solve.Frame]bool) {
	if a.hasSSA(frame) {
		if len(a.lowerer.Source(frame.Func).SSA.Params) != len(args) {
			args = nil
		}
		st.callees = append(st.callees, callee{frame: frame, args: args})
		return
	}
	sets := a.values(st, args)
	if boxed {
		sets[0] = a.load(sets[0])
	}
	if frame.Func.Origin == constraint.Derived {
		a.addWrapped(st, frame, sets, seen)
	} else {
		a.addSummarized(st, frame, sets, seen)
	}
}

// addWrapped adds what a wrapper calls. It may load its way to a receiver.
func (a *Analysis) addWrapped(st *statement, wrapper *solve.Frame, args []solve.Set, seen map[*solve.Frame]bool) {
	if seen[wrapper] {
		return
	}
	seen[wrapper] = true
	if len(args) > 0 {
		st.direct.Use.union(a.leaves(args[0]))
	}
	if model.IsSwapper(wrapper.Func.Name) {
		a.applyUnknown(st, []solve.Set{a.captured(wrapper)})
	}
	for _, c := range wrapper.Calls {
		var sets []solve.Set
		for _, v := range c.Op.Args {
			sets = append(sets, a.solver.PointsTo(wrapper, v))
		}
		if c.Op.Kind == constraint.Invoke {
			sets = append([]solve.Set{a.load(a.solver.PointsTo(wrapper, c.Op.Src))}, sets...)
		}
		if c.Unknown != 0 {
			a.applyUnknown(st, sets)
		}
		for _, e := range c.Out {
			switch f := e.Callee; {
			case a.hasSSA(f):
				st.callees = append(st.callees, callee{frame: f})
			case f.Func.Origin == constraint.Derived:
				a.addWrapped(st, f, sets, seen)
			default:
				a.addSummarized(st, f, sets, seen)
			}
		}
	}
}

func (a *Analysis) addSummarized(st *statement, frame *solve.Frame, args []solve.Set, seen map[*solve.Frame]bool) {
	var s *effect.Summary
	if fn := a.solution.Function(frame.Instance); fn != nil {
		s = a.summaries.Of(fn)
	} else {
		s = a.summaries.OfTarget(effect.Target{Name: a.solution.Name(frame.Instance)})
	}
	// The body of a modeled function hides where it reads and writes, which the
	// model may have kept from escaping.
	hides := frame.Func.Origin == constraint.Modeled && (model.Mutates(frame.Func) || writesUnknown(s))
	if hides || len(frame.Func.Free) > 0 {
		a.applyUnknown(st, append(args, a.captured(frame)))
	} else {
		a.apply(st, s, args)
	}
	if hides || s.Effect != nil || len(s.Calls) > 0 {
		a.addCallbacks(st, frame, seen)
	}
}

func (a *Analysis) captured(frame *solve.Frame) (captured solve.Set) {
	for _, v := range frame.Func.Free {
		captured.Union(a.solver.PointsTo(frame, v))
	}
	return captured
}

// addCallbacks adds the first frames with SSA on each way from frame.
func (a *Analysis) addCallbacks(st *statement, frame *solve.Frame, seen map[*solve.Frame]bool) {
	if seen[frame] {
		return
	}
	seen[frame] = true
	if a.hasSSA(frame) {
		st.callees = append(st.callees, callee{frame: frame, calledBack: true})
		return
	}
	for _, c := range frame.Calls {
		for _, e := range c.Out {
			a.addCallbacks(st, e.Callee, seen)
		}
	}
}
