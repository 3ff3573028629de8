package typestate

import (
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// exit ends a path at a return statement. Its results become its registers.
func (x *explorer) exit(st *state, ret *ssa.Return) {
	results := x.values(st, ret.Results)
	st.regs, st.running = nil, nil
	for i, result := range results {
		st.regs.set(int32(i), result)
	}
	failure := undecided
	if n := len(results); n > 0 && protocol.IsError(ret.Results[n-1].Type()) {
		failure = st.truth(results[n-1])
	}
	how := Leak{Exit: Return, ExitPos: ret.Pos()}
	if syntax := x.fn.Syntax(); syntax != nil && !ret.Pos().IsValid() {
		how = Leak{Exit: FunctionEnd, ExitPos: syntax.End() - 1}
	}
	x.checkLeaks(st, failure, func(r resource) bool {
		losesData := r.protocol.IsTransaction() || r.protocol.Duty == protocol.Complete
		return losesData || !x.endsProcess()
	}, how)
	x.passDuties(st, results)
	x.exits = append(x.exits, st)
}

// endsProcess reports whether the process ends when the function returns.
func (x *explorer) endsProcess() bool {
	return x.fn.Parent() == nil && x.fn.Signature.Recv() == nil &&
		(x.fn.Name() == "main" && x.pass.Pkg.Name() == "main" || x.fn.Name() == "TestMain")
}

// checkIteration finds what the path leaks by going round the loop at header.
func (x *explorer) checkIteration(st *state, header *ssa.BasicBlock) {
	inLoop := func(r resource) bool { return slices.Contains(x.loops[header].blocks, r.opened.call.Block()) }
	x.checkLeaks(st, undecided, inLoop, Leak{Exit: NextIteration})
}

// checkLeaks records the resources that st owes and can no longer reach.
// failure says whether the function is returning an error.
func (x *explorer) checkLeaks(st *state, failure truth, matters func(resource) bool, leak Leak) {
	owed := st.resources.filter(func(r resource) bool { return r.owed })
	if len(owed) == 0 || x.fn.Syntax() == nil {
		return
	}
	live := st.reachable(st.roots(), anyCell)
	for _, r := range owed {
		if live.leadsTo(r.object) || !matters(r) {
			continue
		}
		st.release(r.object)
		if r.lent && failure != yes {
			x.handedOn[r.opened.call] = true
		} else if x.isFault(st, r, failure) && !slices.ContainsFunc(x.leaks, func(l Leak) bool { return l.opening.sameAs(r.opened) }) {
			leak.Protocol, leak.opening, leak.lent = r.protocol, r.opened, r.lent
			x.leaks = append(x.leaks, leak)
		}
	}
}

// isFault reports whether leaving r behind is sure to do harm.
func (x *explorer) isFault(st *state, r resource, failure truth) bool {
	if !st.surelyOwed(r) || r.protocol.Virtual && x.inTest() {
		return false
	}
	abandoned := failure == yes || failure == undecided && st.failedAt > r.opened.at
	return r.protocol.Duty == protocol.Release || r.written && !abandoned && !x.writesNowhere(st, r.object)
}

// lendTransaction reports whether v, given to unknown code, is a transaction
// that stays this path's to end. If the function goes on to commit it, the code
// was only to work in it, and an error return needs a rollback all the same.
func (x *explorer) lendTransaction(st *state, v *term) bool {
	r := st.resource(v.unboxed())
	if !r.owed || !r.protocol.IsTransaction() {
		return false
	}
	r.lent = true
	st.update(r)
	return true
}

// writesNowhere reports whether the output of the writer w matters to no one: it
// is discarded, or stays within a test, which may be looking at a partial one.
func (x *explorer) writesNowhere(st *state, w *term) bool {
	for range maxNesting {
		if inner, ok := st.heap.get(x.field(w, overField).id); ok {
			w = inner.value.unboxed()
		}
	}
	return w == x.zero || w.root().name == "io.Discard" || x.inTest() && w.root().op != opParam
}

func (o *opening) sameAs(p *opening) bool { return o.call == p.call && o.result == p.result }

// passDuties keeps for the caller the duties that it is able to meet.
func (x *explorer) passDuties(st *state, results []*term) {
	owed := st.resources.filter(func(r resource) bool { return r.owed })
	if len(owed) == 0 {
		return
	}
	live := st.reachable(results, func(c cell) bool { return !strings.HasPrefix(c.addr.name, "#") })
	for _, r := range owed {
		x.handedOn[r.opened.call] = true
		if r.lent || !live.leadsTo(r.object) || !x.callerCanClose(st, r, results) {
			st.release(r.object)
		}
	}
}

// callerCanClose reports whether r is held by a result or parameter whose type
// offers a way to close it.
func (x *explorer) callerCanClose(st *state, r resource, results []*term) bool {
	holds := func(v *term, t types.Type) bool { return x.leadsTo(st, v, r.object) && x.isCloser(t) }
	for i, result := range results {
		if holds(result, x.fn.Signature.Results().At(i).Type()) {
			return true
		}
	}
	return slices.ContainsFunc(fate.Inputs(x.fn), func(v ssa.Value) bool {
		_, captured := v.(*ssa.FreeVar)
		return captured || holds(x.inputs[v], v.Type())
	})
}

// isCloser reports whether the holder of a value of type t can close what it holds.
func (e *engine) isCloser(t types.Type) bool {
	if protocol.ForType(t) != nil {
		return true
	}
	if _, ok := t.Underlying().(*types.Signature); ok {
		return true
	}
	for method := range e.prog.MethodSets.MethodSet(t).Methods() {
		fn := method.Obj().(*types.Func)
		if fn.Name() == "Close" {
			return true
		}
		callee := e.Abstract(fn)
		if !types.IsInterface(fn.Signature().Recv().Type()) && fn.Pkg() == e.pass.Pkg {
			callee = e.Static(e.prog.FuncValue(fn.Origin()))
		}
		if sk := e.Of(callee); sk != nil && sk.Param(0).Fate&fate.Closed != 0 ||
			callee.Func != nil && fate.Declared(callee.Func, 0).Fate&fate.Closed != 0 {
			return true
		}
	}
	if ptr, ok := t.Underlying().(*types.Pointer); ok {
		t = ptr.Elem()
	}
	if s, ok := t.Underlying().(*types.Struct); ok {
		for field := range s.Fields() {
			if _, isStruct := field.Type().Underlying().(*types.Struct); field.Exported() && !isStruct && closesItself(field.Type()) {
				return true
			}
		}
	}
	named, ok := types.Unalias(t).(*types.Named)
	return ok && e.IsDeclared(named)
}

func closesItself(t types.Type) bool {
	method, _, _ := types.LookupFieldOrMethod(t, false, nil, "Close")
	return method != nil || protocol.ForType(t) != nil
}

// reportLeaks adds the function's leaks to the package's.
func (x *explorer) reportLeaks() {
	for _, leak := range x.leaks {
		o := leak.opening
		reported := func(old Leak) bool { return old.opening.sameAs(o) } // for another variant
		if leak.lent && !x.committed[o.call] || slices.ContainsFunc(x.findings.Leaks, reported) {
			continue
		}
		leak.Call, leak.Result, leak.Field, leak.Direct = o.call.Common().Pos(), o.result, o.field, o.direct
		leak.Local = !x.partial && !x.isVariant && !x.handedOn[o.call] && !x.inLoop(o.call.Block())
		x.findings.Leaks = append(x.findings.Leaks, leak)
	}
}

func (f *flow) inLoop(b *ssa.BasicBlock) bool {
	for _, l := range f.loops {
		if slices.Contains(l.blocks, b) {
			return true
		}
	}
	return false
}
