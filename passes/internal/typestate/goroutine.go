package typestate

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// OnGo notes in st the channels that a goroutine closes in all of its final
// states, and the pipes that it writes to.
func (x *observer) OnGo(st *paths.State, finals []*paths.State) {
	x.noteFeeds(st, finals)
	if len(finals) == 0 {
		return
	}
	for _, final := range resources(finals[0], func(r resource) bool { return r.protocol == protocol.Channel }) {
		r := resourceOf(st, final.Key)
		if r.closed == nil && !slices.ContainsFunc(finals, func(st *paths.State) bool { return resourceOf(st, r.Key).closed == nil }) {
			r.protocol, r.doomed, r.Since = protocol.Channel, final.closed, x.Now()
			update(st, r)
		}
	}
}

// onlyWaitedSince reports whether the path has neither failed nor tested
// anything that could show a goroutine to have left its work undone.
func onlyWaitedSince(st *paths.State, since paths.Moment) bool {
	return st.FailedAt < since && !slices.ContainsFunc(st.Conditions, func(f paths.Condition) bool {
		return f.At > since && f.Kind != paths.Routine && f.Key.Name != paths.Received
	})
}

// checkRunning reports the goroutines that are about to use r, just closed.
func (x *observer) checkRunning(st *paths.State, r resource) {
	if r.protocol == nil {
		return
	}
	for _, pending := range st.Pending {
		if pending.Object == r.Key && pending.Name != "Close" && !st.AssumedSince(pending.Since, paths.Guard) &&
			!x.interrupts(st, r.protocol, pending) {
			x.reportUse(st, r, r.protocol, usage{Event: pending.Event})
		}
	}
}

// interrupts reports whether the current close may be meant to stop the
// goroutine. Outside tests, nobody starts a write only to stop it at once.
func (x *observer) interrupts(st *paths.State, p *protocol.Protocol, pending paths.Pending) bool {
	cutsShort := pending.Name == "Write" && p.Duty != protocol.None && st.FailedAt < pending.Since && !x.InTest()
	return p.Interruptible && !x.IsDeferring() && !cutsShort
}

// stopsEarly reports whether r was closed after an error in order that the read u
// should fail: that of a goroutine which is started either way, or the next of a
// pipe that has been told of the error.
func stopsEarly(st *paths.State, r resource, p *protocol.Protocol, u usage) bool {
	return p.Interruptible && r.Contested && st.FailedAt > 0 && strings.HasPrefix(u.Name, "Read") &&
		(u.Async || r.closed.Method == "CloseWithError")
}

// timeOut returns the states in which sel gives up waiting for a goroutine's
// send, which is then still to come.
func (x *observer) timeOut(st *paths.State, sel *ssa.Select) (states []*paths.State) {
	awaited := slices.DeleteFunc(slices.Clone(st.Pending), func(pending paths.Pending) bool {
		return pending.Name != "send" || st.AssumedSince(pending.Since, paths.Guard) ||
			!slices.ContainsFunc(sel.States, func(c *ssa.SelectState) bool { return x.Value(st, c.Chan) == pending.Object })
	})
	for i, c := range sel.States {
		if len(awaited) == 0 || !paths.IsDeadline(c.Chan) {
			continue
		}
		late := x.Base.OnInstr(nil, st.Clone(), sel)[0]
		x.Doubt(late, x.Select(x.Value(late, sel), "0"))
		x.Define(late, sel, x.With(x.Unknown(), "0", x.Int(i)))
		for _, pending := range awaited {
			pending.Since = x.Now()
			late.Pending = append(late.Pending, pending)
		}
		states = append(states, late)
	}
	return states
}
