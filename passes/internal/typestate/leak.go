package typestate

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

func (x *observer) OnReturn(st *paths.State, ret *ssa.Return, results []*key.Key) {
	x.returns[st] = ret
	failure := paths.Undecided
	if n := len(results); n > 0 && protocol.IsError(ret.Results[n-1].Type()) {
		failure = st.Truth(results[n-1])
	}
	how := Leak{Exit: Return, ExitPos: ret.Pos()}
	if syntax := x.Fn.Syntax(); syntax != nil && !ret.Pos().IsValid() {
		how = Leak{Exit: FunctionEnd, ExitPos: syntax.End() - 1}
	}
	x.checkRunningOn(st, failure, how)
	x.checkSnapshots(st, failure)
	x.checkPipes(st, ret, failure, how.ExitPos)
	x.checkLeaks(st, failure, func(r resource) bool {
		losesData := r.protocol.IsTransaction() || r.protocol.Duty == protocol.Complete
		return losesData || !x.endsProcess()
	}, how)
	x.passDuties(st, results)
	if failure == paths.Yes {
		for _, r := range resources(st, func(r resource) bool { return r.owed && r.opened.beside.Line == 0 }) {
			beside := *r.opened
			beside.beside, r.opened = x.SiteAt(ret.Pos(), 0, "the return"), &beside
			update(st, r)
		}
	}
}

// endsProcess reports whether the process ends when the function returns.
func (x *observer) endsProcess() bool {
	return x.Fn.Parent() == nil && x.Fn.Signature.Recv() == nil &&
		(x.Fn.Name() == "main" && x.Pkg.Name() == "main" || x.Fn.Name() == "TestMain")
}

// OnIterate finds what the path leaks by going round the loop at header.
func (x *observer) OnIterate(st *paths.State, header *ssa.BasicBlock) {
	inLoop := func(r resource) bool { return x.InLoopAt(header, r.opened.call.Block()) }
	x.checkLeaks(st, paths.Undecided, inLoop, Leak{Exit: NextIteration})
	x.checkPileUp(st, header)
}

// checkLeaks records the resources that st owes and can no longer reach.
// failure says whether the function is returning an error.
func (x *observer) checkLeaks(st *paths.State, failure paths.Truth, matters func(resource) bool, leak Leak) {
	owed := resources(st, isOwed)
	if len(owed) == 0 || x.Fn.Syntax() == nil {
		return
	}
	live := st.Reachable(st.Roots(), paths.AnyCell)
	for _, r := range owed {
		if live.LeadsTo(r.Key) || !matters(r) {
			continue
		}
		release(st, r.Key)
		if r.lent && failure != paths.Yes {
			x.handedOn[r.opened.call] = true
		} else if x.isFault(st, r, failure) {
			x.addLeak(st, r, leak)
		}
	}
}

// addLeak records the leak of r, unless another path has.
func (x *observer) addLeak(st *paths.State, r resource, leak Leak) {
	if x.Fn.Syntax() != nil && !slices.ContainsFunc(x.leaks, func(l Leak) bool { return l.Call == r.opened.call && l.Result == r.opened.result }) {
		leak.Opening, leak.lent = r.opened.describe(r.protocol), r.lent
		leak.NoCloser, leak.Beside = r.noCloser, r.opened.beside
		leak.Branches = st.Branches(r.opened.at)
		x.leaks = append(x.leaks, leak)
	}
}

// isFault reports whether leaving r behind is sure to do harm.
func (x *observer) isFault(st *paths.State, r resource, failure paths.Truth) bool {
	if !surelyOwed(st, r) || r.protocol.Virtual && x.InTest() || r.protocol == stdlib.Cancel && hasSeenDone(st, r) {
		return false
	}
	abandoned := failure == paths.Yes || failure == paths.Undecided && st.FailedAt > r.opened.at
	return r.protocol.Duty == protocol.Release || r.written && !abandoned && !x.writesNowhere(st, r.Key)
}

// lendTransaction reports whether v, given to unknown code, is a transaction
// that stays this path's to end. If the function goes on to commit it, the code
// was only to work in it, and an error return needs a rollback all the same.
func (x *observer) lendTransaction(st *paths.State, v *key.Key) bool {
	r := resourceOf(st, v.Unboxed())
	if !r.owed || !r.protocol.IsTransaction() {
		return false
	}
	r.lent = true
	update(st, r)
	return true
}

// writesNowhere reports whether the output of the writer w matters to no one: it
// is discarded, or stays within a test, which may be looking at a partial one.
func (x *observer) writesNowhere(st *paths.State, w *key.Key) bool {
	w = x.sinkOf(st, w)
	return w == x.Zero || w.Root().Name == "io.Discard" || x.InTest() && w.Root().Op != key.Param
}

// sinkOf returns what the writer w writes to in the end, as far as the path knows.
func (x *observer) sinkOf(st *paths.State, w *key.Key) *key.Key {
	for range paths.MaxNesting {
		if inner := x.Ghost(st, w, overField); inner != nil {
			w = inner.Unboxed()
		}
	}
	return w
}

// passDuties passes to the caller the duties that it is able to meet, and those
// for what it gets in a holder that it cannot close.
func (x *observer) passDuties(st *paths.State, results []*key.Key) {
	owed := resources(st, isOwed)
	if len(owed) == 0 {
		return
	}
	live := st.Reachable(results, func(c paths.Cell) bool { return !c.Addr.IsGhost() })
	for _, r := range owed {
		x.handedOn[r.opened.call] = true
		returned := slices.ContainsFunc(results, func(v *key.Key) bool { return x.Holds(st, v, r.Key) })
		if !slices.ContainsFunc(results, func(v *key.Key) bool { return v.Unboxed() == r.Key || st.Known(x.Field(v, "Body")) == r.Key }) {
			x.keep(r)
		}
		r.noCloser = !x.callerCanClose(st, r, results)
		r.owed = !r.lent && live.LeadsTo(r.Key) && (!r.noCloser || returned && r.protocol.Duty == protocol.Release)
		update(st, r)
	}
}

// keep records that r, which is owed, outlives what this function knows of it.
func (x *observer) keep(r resource) {
	if id := r.opened.openingID; r.protocol.Duty == protocol.Release && r.protocol != stdlib.Descriptor && !x.IsVariant && x.Fn.Syntax() != nil && !x.rule.kept[id] {
		x.rule.kept[id] = true
		x.rule.findings.Kept = append(x.rule.findings.Kept, Kept{r.opened.describe(r.protocol), x.Instr})
	}
}

// callerCanClose reports whether r is held by a result or parameter whose type
// offers a way to close it.
func (x *observer) callerCanClose(st *paths.State, r resource, results []*key.Key) bool {
	holds := func(v *key.Key, t types.Type) bool { return x.Holds(st, v, r.Key) && x.isCloser(t) }
	for i, result := range results {
		if holds(result, x.Fn.Signature.Results().At(i).Type()) || result == r.Key && r.protocol == stdlib.Descriptor {
			return true
		}
	}
	return slices.ContainsFunc(fate.Inputs(x.Fn), func(v ssa.Value) bool {
		_, captured := v.(*ssa.FreeVar)
		return captured || holds(x.Input(v), v.Type())
	})
}

// isCloser reports whether the holder of a value of type t can close what it holds.
func (x *observer) isCloser(t types.Type) bool {
	if protocol.ForType(t) != nil || x.InferredFor(t) != nil {
		return true
	}
	if _, ok := t.Underlying().(*types.Signature); ok {
		return true
	}
	for method := range x.Prog.MethodSets.MethodSet(t).Methods() {
		fn := method.Obj().(*types.Func)
		if fn.Name() == "Close" {
			return true
		}
		callee := x.Abstract(fn)
		if !types.IsInterface(fn.Signature().Recv().Type()) && fn.Pkg() == x.Pkg {
			callee = x.Static(x.Prog.FuncValue(fn.Origin()))
		}
		if fates := x.Of(callee); fates != nil && fates.Param(0).Fate&fate.Closed != 0 ||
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
	return ok && x.IsDeclared(named)
}

func closesItself(t types.Type) bool {
	method, _, _ := types.LookupFieldOrMethod(t, false, nil, "Close")
	return method != nil || protocol.ForType(t) != nil
}

// reportLeaks adds the function's leaks to the package's.
func (x *observer) reportLeaks() {
	for _, leak := range x.leaks {
		id := openingID{leak.Call, leak.Result}
		if leak.lent && !x.committed[leak.Call] || leak.ifFinished && !x.finished[leak.Call] || x.rule.leaked[id] { // for another variant
			continue
		}
		stays := !x.Partial && !x.handedOn[leak.Call]
		leak.Local = stays && !x.IsVariant && !x.InLoop(leak.Call.Block())
		leak.Never = stays && leak.Exit <= NextIteration && !x.finished[leak.Call]
		x.rule.leaked[id] = true
		x.rule.findings.Leaks = append(x.rule.findings.Leaks, leak)
	}
}
