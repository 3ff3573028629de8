package typestate

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// An Abandoned pipe is one whose reader is left open after its consumer fails,
// while a goroutine writes to it.
type Abandoned struct {
	Opening
	Start    token.Pos // of the statement that starts the goroutine
	Consumer token.Pos // of the parenthesis of the call that fails
	Exit     token.Pos
}

// A feed is a goroutine that writes to a pipe. It is part of the reader's status.
type feed struct {
	start    token.Pos
	consumer *ssa.Call // the last that was given the reader, if only success shows that it read all
	at       paths.Moment
}

// The ends of an in-memory pipe, as results of the call that makes it.
const (
	readEnd = iota
	writeEnd
)

func isPipeEnd(r resource, end int) bool {
	return r.protocol == stdlib.Pipe && r.opened != nil && r.opened.direct && r.opened.result == end
}

// peerOf returns the other end of the pipe r, if the path still knows it.
func peerOf(st *paths.State, r resource) (peer resource, ok bool) {
	peers := resources(st, func(other resource) bool {
		return isPipeEnd(other, writeEnd-r.opened.result) && other.Key.A == r.Key.A
	})
	if len(peers) == 0 {
		return peer, false
	}
	return peers[0], true
}

// noteFeeds marks the readers of the pipes that the goroutine being started writes to.
func (x *observer) noteFeeds(st *paths.State, finals []*paths.State) {
	for _, r := range resources(st, func(r resource) bool { return isPipeEnd(r, readEnd) && r.closed == nil && !r.shared }) {
		w, ok := peerOf(st, r)
		if ok && (slices.Contains(x.fed, w.Key) || slices.ContainsFunc(finals, func(final *paths.State) bool { return resourceOf(final, w.Key).written })) {
			r.feed = &feed{start: x.Instr.Pos()}
			update(st, r)
		}
	}
	x.fed = nil
}

// noteConsumer notes that c is given the readers that it is.
func (x *observer) noteConsumer(st *paths.State, c *paths.Call) {
	for _, r := range resources(st, func(r resource) bool { return r.feed != nil }) {
		if c.Instr == nil || !slices.ContainsFunc(c.Args, func(arg *key.Key) bool { return x.Holds(st, arg, r.Key) }) {
			continue
		}
		f := feed{start: r.feed.start, at: x.Now()}
		if call, ok := c.Instr.(*ssa.Call); ok && !x.failsOnlyWithWriter(c) {
			f.consumer = call
		}
		r.feed = &f
		update(st, r)
	}
}

// failsOnlyWithWriter reports whether an error from c can only be the one with
// which the writer has closed the pipe.
func (x *observer) failsOnlyWithWriter(c *paths.Call) bool {
	callee := x.Callee(c.Instr.Common())
	return callee != nil && (callee.Protocol == stdlib.Pipe || callee.Role == stdlib.ReadsAll) ||
		slices.ContainsFunc(c.Args, func(arg *key.Key) bool { return arg.Root().Name == "io.Discard" })
}

// checkPipes records the pipes that st abandons by returning at ret.
func (x *observer) checkPipes(st *paths.State, ret *ssa.Return, failure paths.Truth, exit token.Pos) {
	for _, r := range resources(st, func(r resource) bool { return r.feed != nil }) {
		f := r.feed
		r.feed = nil
		update(st, r)
		if w, ok := peerOf(st, r); ok && w.closed != nil || r.closed != nil || r.shared || f.consumer == nil || x.InTest() || x.endsProcess() {
			continue
		}
		id := r.opened.openingID
		if mayHaveFailed(st, f, ret, failure) && !st.Reachable(st.Roots(), paths.AnyCell).LeadsTo(r.Key) && !x.rule.leaked[id] {
			x.rule.leaked[id] = true
			x.rule.findings.Abandoned = append(x.rule.findings.Abandoned, Abandoned{r.opened.describe(r.protocol), f.start, f.consumer.Pos(), exit})
		}
	}
}

// mayHaveFailed reports whether the path has found the error of f's consumer not
// to be nil, or returns it unexamined.
func mayHaveFailed(st *paths.State, f *feed, ret *ssa.Return, failure paths.Truth) bool {
	b := f.consumer.Block()
	for _, instr := range b.Instrs[slices.Index(b.Instrs, ssa.Instruction(f.consumer))+1:] {
		if load, ok := instr.(*ssa.UnOp); ok && load.Op == token.ARROW {
			return false // it waits for the goroutine
		} else if _, ok := instr.(*ssa.Call); ok {
			return false // the error may be another's
		}
	}
	if b == ret.Block() {
		return failure != paths.No && returnsError(f.consumer)
	}
	return slices.ContainsFunc(st.Branches(f.at), func(branch paths.Branch) bool {
		outcome := paths.FailureOf(branch.If.Cond)
		return branch.If.Block() == b && outcome != paths.Undecided && branch.Holds == (outcome == paths.Yes)
	})
}

func returnsError(call *ssa.Call) bool {
	results := call.Call.Signature().Results()
	return results.Len() > 0 && gotypes.IsError(results.At(results.Len()-1).Type())
}
