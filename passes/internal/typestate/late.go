package typestate

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// This file holds the rules for resources that are closed, but too late.

// checkPileUp finds the resources whose closing the path defers in the loop at
// header, if nothing bounds how often that goes round.
func (x *observer) checkPileUp(st *paths.State, header *ssa.BasicBlock) {
	for c := range st.Defers() {
		if !x.InLoopAt(header, c.Instr.Block()) || x.InTest() || x.isBounded(header) {
			continue
		}
		for _, r := range resources(st, isOwed) {
			isClosed := slices.ContainsFunc(append(slices.Clone(c.Args), c.Fn), func(v *key.Key) bool { return x.Holds(st, v, r.Key) })
			if isClosed && r.protocol.Duty == protocol.Release && x.InLoopAt(header, r.opened.call.Block()) && surelyOwed(st, r) {
				x.addLeak(st, r, Leak{Exit: PileUp, ExitPos: c.Instr.Pos()})
			}
		}
	}
}

// isBounded reports whether the loop at header has a condition, ranges over
// anything but a channel, or can be left when a count is reached.
func (x *observer) isBounded(header *ssa.BasicBlock) bool {
	if header.Comment != "for.body" && header.Comment != "rangechan.loop" {
		return true
	}
	return slices.ContainsFunc(x.Fn.Blocks, func(b *ssa.BasicBlock) bool {
		branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If)
		if !ok || !x.InLoopAt(header, b) || x.InLoopAt(header, b.Succs[0]) && x.InLoopAt(header, b.Succs[1]) {
			return false
		}
		test, ok := branch.Cond.(*ssa.BinOp)
		return ok && gotypes.IsInteger(test.X.Type()) && (isCounter(test.X) || isCounter(test.Y))
	})
}

func isCounter(v ssa.Value) bool {
	if step, ok := v.(*ssa.BinOp); ok {
		v = step.X
	}
	_, ok := v.(*ssa.Phi)
	return ok
}

// noteSnapshot notes that the path takes what has been written to buf so far. That
// lacks what the writers over it still hold, and matters if final is set or there
// is no later chance.
func (x *observer) noteSnapshot(st *paths.State, buf *key.Key, final bool) {
	if buf.Op == key.Box && buf.Name != "*bytes.Buffer" || x.InTest() || x.InLoop(x.Instr.Block()) {
		return
	}
	for _, r := range resources(st, func(r resource) bool { return r.opened != nil && r.written }) {
		if x.sinkOf(st, r.Key) != buf.Unboxed() || r.Key == buf.Unboxed() {
			continue
		}
		if r.taken = token.NoPos; r.owed && r.protocol.Duty == protocol.Complete && (final || x.isDeferred(st, r.Key)) {
			r.taken = x.Pos()
		}
		update(st, r)
	}
}

// isDeferred reports whether a deferred call is given obj.
func (x *observer) isDeferred(st *paths.State, obj *key.Key) bool {
	for c := range st.Defers() {
		if x.Holds(st, c.Fn, obj) || len(c.Args) > 0 && c.Args[0].Unboxed() == obj {
			return true
		}
	}
	return false
}

// isReturned reports whether the function returns v, perhaps converted.
func isReturned(v ssa.Value) bool {
	return v != nil && slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool {
		conversion, converts := user.(*ssa.Convert)
		_, returns := user.(*ssa.Return)
		return returns || converts && isReturned(conversion)
	})
}

// checkSnapshots finds the writers that were finished only after their output had been taken.
func (x *observer) checkSnapshots(st *paths.State, failure paths.Truth) {
	for _, r := range resources(st, func(r resource) bool { return r.taken.IsValid() }) {
		isStillThere := st.Reachable(st.Roots(), paths.AnyCell).LeadsTo(x.sinkOf(st, r.Key))
		if !r.owed && failure != paths.Yes && !isStillThere {
			x.addLeak(st, r, Leak{Exit: Taken, ExitPos: r.taken})
		}
		r.taken = token.NoPos
		update(st, r)
	}
}

// checkRunningOn finds the profiles and traces that the path leaves running. Any
// code can stop them, so that is a fault only if the package never does, or if
// this function does on other paths and has no way to tell its caller to.
func (x *observer) checkRunningOn(st *paths.State, failure paths.Truth, exit Leak) {
	for _, r := range resources(st, func(r resource) bool { return r.owed && r.protocol.Single }) {
		isStopped := x.isMentioned(r.opened.call.Common().StaticCallee(), r.protocol.Finish)
		if surelyOwed(st, r) && (!isStopped || failure == paths.Yes || x.Fn.Signature.Results().Len() == 0) {
			exit.ifFinished = isStopped
			x.addLeak(st, r, exit)
		}
		release(st, r.Key)
	}
}

// isMentioned reports whether the package refers to the named sibling of fn.
func (x *observer) isMentioned(fn *ssa.Function, sibling string) bool {
	if fn == nil || fn.Object() == nil {
		return true
	}
	want := fn.Object().Pkg().Scope().Lookup(sibling)
	for _, obj := range x.rule.Pass.TypesInfo.Uses {
		if obj == want {
			return true
		}
	}
	return false
}
