package typestate

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// A pendingUse is a use that a goroutine will make.
type pendingUse struct {
	usage
	object *term
	since  moment
}

// spawn starts c in a goroutine. Its uses may happen at any time from now on.
func (x *explorer) spawn(st *state, c *call) {
	c.mode.async = true
	goroutine := st.clone()
	goroutine.running = nil
	x.started = nil
	x.foresee(st, x.run(goroutine, c))
	st.running = append(st.running, x.started...)
	x.abandon(st, c)
	callee, c := x.target(c)
	for i, arg := range c.args {
		if (callee == nil || x.Of(callee).Param(i).Fate&(fate.Written|fate.Kept) != 0) && (arg.is(isHolder) || arg.isLocal()) {
			x.dirty(st, arg)
		}
	}
}

// foresee notes in st the channels that a goroutine closes in all of its final states.
func (x *explorer) foresee(st *state, finals []*state) {
	if len(finals) == 0 {
		return
	}
	for _, e := range finals[0].resources {
		r := st.resource(e.value.object)
		if e.value.protocol == protocol.Channel && r.closed == nil &&
			!slices.ContainsFunc(finals, func(final *state) bool { return final.resource(r.object).closed == nil }) {
			r.protocol, r.doomed, r.since = protocol.Channel, e.value.closed, x.now()
			st.update(r)
		}
	}
}

// received names the terms that say whether a receive got a value.
const received = "received"

// onlyWaitedSince reports whether the path has neither failed nor tested
// anything that could show a goroutine to have left its work undone.
func (st *state) onlyWaitedSince(since moment) bool {
	return st.failedAt < since && !slices.ContainsFunc(st.facts, func(f fact) bool {
		return f.at > since && f.kind != routine && f.term.name != received
	})
}

// wait lets other goroutines run.
func (x *explorer) wait(st *state) {
	st.running = nil
	x.havoc(st)
}

// checkRunning reports the goroutines that are about to use r, just closed.
func (x *explorer) checkRunning(st *state, r resource) {
	if r.protocol == nil {
		return
	}
	for _, pending := range st.running {
		if pending.object == r.object && pending.Method != "Close" && !st.assumedSince(pending.since, guard) &&
			!x.interrupts(st, r.protocol, pending) {
			x.reportUse(st, r, r.protocol, pending.usage)
		}
	}
}

// interrupts reports whether the current close may be meant to stop the
// goroutine. Outside tests, nobody starts a write only to stop it at once.
func (x *explorer) interrupts(st *state, p *protocol.Protocol, pending pendingUse) bool {
	cutsShort := pending.Method == "Write" && p.Duty != protocol.None && st.failedAt < pending.since && !x.inTest()
	return p.Interruptible && !x.isDeferring() && !cutsShort
}

// stopsEarly reports whether r was closed after an error in order that the read u
// should fail: that of a goroutine which is started either way, or the next of a
// pipe that has been told of the error.
func (st *state) stopsEarly(r resource, p *protocol.Protocol, u usage) bool {
	return p.Interruptible && r.contested && st.failedAt > 0 && strings.HasPrefix(u.Method, "Read") &&
		(u.async || r.closed.Method == "CloseWithError")
}

// timeOut returns the states in which sel gives up waiting for a goroutine's
// send, which is then still to come.
func (x *explorer) timeOut(st *state, sel *ssa.Select) (states []*state) {
	awaited := slices.DeleteFunc(slices.Clone(st.running), func(pending pendingUse) bool {
		return pending.Method != "send" || st.assumedSince(pending.since, guard) ||
			!slices.ContainsFunc(sel.States, func(c *ssa.SelectState) bool { return x.value(st, c.Chan) == pending.object })
	})
	for i, c := range sel.States {
		if len(awaited) == 0 || !isTimeout(c) {
			continue
		}
		late := st.clone()
		chosen := x.selection(x.choose(late, sel), "0")
		late.facts = append(late.facts, fact{chosen, undecided, hidden, x.now()})
		x.define(late, sel, x.with(x.unknown(), "0", x.integer(i)))
		for _, pending := range awaited {
			pending.since = x.now()
			late.running = append(late.running, pending)
		}
		states = append(states, late)
	}
	return states
}

// isTimeout reports whether c waits for a timer or a context.
func isTimeout(c *ssa.SelectState) bool {
	call, ok := c.Chan.(*ssa.Call)
	return isTimer(c.Chan) || ok && call.Call.IsInvoke() && call.Call.Method.FullName() == "(context.Context).Done"
}

func isTimer(ch ssa.Value) bool { return ch.Type().String() == "<-chan time.Time" }

// isPrompt reports whether callee is known not to wait for another goroutine.
func isPrompt(callee *fate.Callee) bool {
	if callee == nil {
		return false
	}
	switch protocol.PackageOf(callee.Name) {
	case "fmt":
		return strings.Contains(callee.Name, "rint") || callee.Name == "fmt.Errorf"
	case "context":
		return callee.Method == "Err" || callee.Method == "Done"
	case "time":
		return callee.Name != "time.Sleep"
	case "log", "log/slog", "errors", "strings", "strconv":
		return true
	}
	switch callee.Method {
	case "Addr", "LocalAddr", "RemoteAddr", "Name", "String", "Close":
		return callee.Protocol != nil || callee.Method != "Close"
	}
	return false
}
