package typestate

import (
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
)

// excusing returns the states after replay, which makes the call c from st. It
// frees the caller of duties where the call fails in a way that, by convention,
// leaves nothing to close:
//
//   - A dependency returns something open beside an error. The fault is its own.
//   - A helper that is given a nil error, and no resource, returns one that is not
//     nil. It records or translates errors, and its result stands in for the first.
func (x *explorer) excusing(st *state, callee *fate.Callee, c *call, replay func() []*state) []*state {
	n := c.results().Len()
	var since moment
	switch {
	case n == 0 || !protocol.IsError(c.results().At(n-1).Type()):
		return replay()
	case n > 1 && !x.isNear(callee):
		since = x.now()
	case n > 1 || x.errorArgs(st, c) != no || x.concernsResource(st, c):
		return replay()
	}
	return each(replay(), func(st *state) []*state {
		err := st.result
		if n > 1 {
			err = err.elements()[n-1]
		}
		return x.releaseOnFailure(st, err, since)
	})
}

// releaseOnFailure splits st by whether err is nil. Where it is not, nothing that
// has been opened since the given moment is owed.
func (x *explorer) releaseOnFailure(st *state, err *term, since moment) (states []*state) {
	opened := st.resources.filter(func(r resource) bool { return r.owed && r.opened.at >= since })
	if len(opened) == 0 {
		return []*state{st}
	}
	failed := st.clone()
	if x.assume(st, err, no, routine) {
		states = append(states, st)
	}
	if x.assume(failed, err, yes, routine) {
		for _, r := range opened {
			failed.release(r.object)
		}
		states = append(states, failed)
	}
	return states
}
