package typestate

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/passes/internal/protocol"
	"github.com/aliasvet/aliasvet/passes/internal/sketch"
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
		if (callee == nil || x.Of(callee).Param(i).Fate&(sketch.Written|sketch.Kept) != 0) && (arg.is(isHolder) || arg.isLocal()) {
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
	if _, deferred := x.instr.(*ssa.Defer); r.protocol == nil || r.protocol.Interruptible && !deferred {
		return
	}
	for _, pending := range st.running {
		if pending.object == r.object && pending.Method != "Close" && !st.assumedSince(pending.since, guard) {
			x.reportUse(st, r, r.protocol, pending.usage)
		}
	}
}

// isPrompt reports whether callee is known not to wait for another goroutine.
func isPrompt(callee *sketch.Callee) bool {
	if callee == nil {
		return false
	}
	switch protocol.PackageOf(callee.Name) {
	case "fmt":
		return strings.Contains(callee.Name, "rint")
	case "log", "log/slog", "errors", "strings", "strconv":
		return true
	}
	switch callee.Method {
	case "Addr", "LocalAddr", "RemoteAddr", "Name", "String", "Close":
		return callee.Protocol != nil || callee.Method != "Close"
	}
	return false
}
