package typestate

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// enter makes a call that no protocol describes. It
// frees the caller of duties where the call fails in a way that, by convention,
// leaves nothing to close:
//
//   - A dependency returns something open beside an error. The fault is its own.
//   - A helper that is given a nil error, and no resource, returns one that is not
//     nil. It records or translates errors, and its result stands in for the first.
func (x *observer) enter(st *paths.State, callee *fate.Callee, c *paths.Call) []*paths.State {
	n := c.Results().Len()
	var since paths.Moment
	switch {
	case x.Summary(callee) == nil || x.Summary(callee).Partial || n == 0 || !protocol.IsError(c.Results().At(n-1).Type()):
		return x.Enter(st, callee, c)
	case n > 1 && !x.IsNear(callee):
		since = x.Now()
	case n > 1 || x.ErrorArgs(st, c) != paths.No || x.concernsResource(st, c):
		return x.Enter(st, callee, c)
	}
	return paths.Each(x.Enter(st, callee, c), func(st *paths.State) []*paths.State {
		err := st.Result
		if n > 1 {
			err = err.Elements()[n-1]
		}
		return x.releaseOnFailure(st, err, since)
	})
}

// releaseOnFailure splits st by whether err is nil. Where it is not, nothing that
// has been opened since the given moment is owed.
func (x *observer) releaseOnFailure(st *paths.State, err *key.Key, since paths.Moment) (states []*paths.State) {
	opened := resources(st, func(r resource) bool { return r.owed && r.opened.at >= since })
	if len(opened) == 0 {
		return []*paths.State{st}
	}
	failed := st.Clone()
	if x.Assume(st, err, paths.No, paths.Routine) {
		states = append(states, st)
	}
	if x.Assume(failed, err, paths.Yes, paths.Routine) {
		for _, r := range opened {
			release(failed, r.Key)
		}
		states = append(states, failed)
	}
	return states
}

// noteGivingUp finds the exits at which a method like Close returns its first
// error, with parts of its receiver still open. Its caller has done all that it
// can. A helper that is there to read such a part is no such method.
func (x *observer) noteGivingUp(exits []*paths.State) {
	if !x.isLikeClose() {
		return
	}
	var parts []*key.Key
	for _, st := range exits {
		for _, r := range resources(st, func(r resource) bool { return r.closed != nil && r.Key.Has(key.Input) }) {
			if r.Key.Under(x.Input(x.Fn.Params[0])) && (x.reads[r.Key] == nil || isCloseName(x.Fn.Name())) && !slices.Contains(parts, r.Key) {
				parts = append(parts, r.Key)
			}
		}
	}
	for _, st := range exits {
		for _, part := range parts {
			if r := resourceOf(st, part); r.closed == nil && st.Truth(st.Results()[0]) != paths.No {
				r.givenUp = true
				update(st, r)
			}
		}
	}
}

// isLikeClose reports whether the function is there to finish its first parameter:
// it is given nothing to do but perhaps a context, and returns only an error.
func (x *observer) isLikeClose() bool {
	results := x.Fn.Signature.Results()
	if len(x.Fn.Params) == 0 || results.Len() != 1 || !protocol.IsError(results.At(0).Type()) {
		return false
	}
	return x.Fn.Signature.Recv() != nil || !slices.ContainsFunc(x.Fn.Params[1:], func(p *ssa.Parameter) bool { return p.Type().String() != "context.Context" })
}

func isCloseName(name string) bool { return strings.HasPrefix(strings.ToLower(name), "close") }

// findUnfinished looks for an input that the function takes it on itself to
// close, and that an error after the first read leaves open.
func (x *observer) findUnfinished(exits []*paths.State) {
	results := x.Fn.Signature.Results()
	if x.Partial || x.IsVariant || x.Fn.Syntax() == nil || results.Len() == 0 || !protocol.IsError(results.At(results.Len()-1).Type()) {
		return
	}
	fails := func(st *paths.State) bool { return st.Truth(st.Results()[results.Len()-1]) == paths.Yes }
	for _, input := range slices.SortedFunc(maps.Keys(x.reads), func(a, b *key.Key) int { return cmp.Compare(a.ID, b.ID) }) {
		var how *closing
		var failed *paths.State
		consistent := input.Value != nil && !x.HasEscaped(input)
		for _, st := range exits {
			switch r := resourceOf(st, input); {
			case st.Truth(input) == paths.No:
			case !fails(st):
				how, consistent = r.closed, consistent && r.closed != nil && r.closed.Method == "Close"
			case failed == nil && x.reads[input].Dominates(x.returns[st].Block()) &&
				resources(st, func(r resource) bool { return r.Key.Has(key.Input) && r.status.Class() != 0 }) == nil:
				failed = st
			}
		}
		if consistent && how != nil && failed != nil {
			x.rule.findings.Unfinished = append(x.rule.findings.Unfinished,
				Unfinished{x.Fn, input.Value, cmp.Or(how.via, how.Site), x.returns[failed].Pos(), failed.Branches(0)})
			return
		}
	}
}
