package typeassert

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// isRecovered reports whether a site asserts the type of what recover has just returned.
func (r *rule) isRecovered(site solve.Site) bool {
	defs := r.Definitions(site.Frame.Func, site.Op.Src)
	return len(defs) == 1 && isRecover(defs[0])
}

// narrowToPanics replaces the operand of an attempt, a recovered value, by what
// the user's code panics with beneath the function that deferred the recovery.
//
// The runtime and dependencies can panic as well, so recover may return
// anything. But a handler that fails on every panic of the code that it guards is
// wrong all the same, unless it is there for those others.
func (r *rule) narrowToPanics(a *attempt) {
	if pkg := a.want.Deref().Pkg; pkg != "" && !r.Own(pkg) {
		return
	}
	var stack []*solve.Frame
	seen := map[*solve.Frame]bool{a.Frame: true} // the handler does not catch its own panics
	visit := func(f *solve.Frame) {
		if !seen[f] {
			seen[f], stack = true, append(stack, f)
		}
	}
	for _, e := range a.Frame.In {
		if e.Op.Mode&constraint.Deferred != 0 {
			visit(e.Frame)
		}
	}
	var thrown solve.Set
	callsOut := false
	for len(stack) > 0 {
		f := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		r.Spend(len(f.Func.Ops))
		r.addPanics(&thrown, f)
		callsOut = callsOut || f.Func.Origin == constraint.Coarse || f.Func.Origin == constraint.Missing
		for _, c := range f.Calls {
			if c.Unknown != 0 && c.Op.Kind == constraint.CallValue || r.Exhausted() {
				return
			}
			callsOut = callsOut || c.Unknown != 0
			for _, e := range c.Out {
				visit(e.Callee)
			}
		}
	}
	if callsOut {
		// Unseen code may call back into any of ours.
		if len(r.Split(r.Values(r.Panics()), a.want).Pass) > 0 {
			return
		}
	}
	if c := r.Values(thrown); len(c.Objects) > 0 && !a.Frame.Rooted() {
		a.values, a.unknown, a.Split = c, c.Unknown, r.Split(c, a.want)
	}
}

// addPanics adds what f panics with, leaving out what it only passes on.
func (r *rule) addPanics(thrown *solve.Set, f *solve.Frame) {
	for i := range f.Func.Ops {
		op := &f.Func.Ops[i]
		if op.Kind == constraint.Panic && !slices.ContainsFunc(r.Definitions(f.Func, op.Src), isRecover) {
			thrown.Union(r.PointsTo(f, op.Src))
		}
	}
}

func isRecover(op *constraint.Op) bool { return op.Kind == constraint.Recover }
