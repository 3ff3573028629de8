package locks

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"golang.org/x/tools/go/ssa"
)

// An outcome is how a path ends, as far as its caller can tell.
type outcome uint8

const (
	returns  outcome = iota // with no result
	succeeds                // with a result that could say that the lock is held
	declines                // with false or nil
	fails                   // with an error
	relocks                 // it never does, as it waits for its own lock
)

// An exit is a path that returns.
type exit struct {
	outcome
	site  paths.Site
	state *paths.State
}

// A suspect is a leak unless the rest of the package shows it to be intended.
type suspect struct {
	Leak
	hold
	outcome
	external bool // the function may have callers that are not followed
}

func (x *observer) OnReturn(st *paths.State, ret *ssa.Return, results []*key.Key) {
	e := exit{site: x.SiteAt(ret.Pos(), 0, "the return"), state: st}
	if syntax := x.Fn.Syntax(); syntax != nil && !ret.Pos().IsValid() {
		e.site = x.SiteAt(syntax.End()-1, 0, "the end of the function")
	}
	if n := len(results); n > 0 {
		last, t := st.Truth(results[n-1]), ret.Results[n-1].Type()
		switch isError := gotypes.IsError(t); {
		case isError && last == paths.Yes:
			e.outcome = fails
		case !isError && last == paths.No && !gotypes.IsInteger(t):
			e.outcome = declines
		default:
			e.outcome = succeeds
		}
	}
	x.exits = append(x.exits, e)
}

func (x *observer) OnFinish([]*paths.State) {
	for _, e := range x.exits {
		for o := range e.state.Objects() {
			m := asMutex(o)
			if m.isGivenUp() && !x.acquired[m.mutex] {
				x.rule.releasers[m.mutex.variable] = true
			}
			if m.looped && m.Contested {
				continue // a later loop may undo this one, though a path need not go round both as often
			}
			if m.isGained() && m.isCertain(e.state) && x.released[m.by.Pos] && !m.Key.Root().IsLocal() && x.isContradicted(m) {
				x.suspect(e.state, m, e.site, e.outcome)
			}
		}
	}
}

// isContradicted reports whether some exit does not hold m.
func (x *observer) isContradicted(m mutex) bool {
	return slices.ContainsFunc(x.exits, func(other exit) bool {
		for o := range other.state.Objects() {
			if held := asMutex(o); held.mutex == m.mutex && held.isGained() {
				return false
			}
		}
		return true
	})
}

func (x *observer) suspect(st *paths.State, m mutex, site paths.Site, how outcome) {
	if x.IsVariant || !m.by.Pos.IsValid() || !site.Pos.IsValid() {
		return
	}
	fn, _ := x.Fn.Object().(*types.Func)
	x.rule.suspects = append(x.rule.suspects, suspect{
		Leak:     Leak{Lock: m.by, Exit: site, Branches: st.Branches(m.Since)},
		hold:     m.hold,
		outcome:  how,
		external: fn == nil || fn.Exported() || fn.Signature().Recv() != nil,
	})
}

// isIntended reports whether someone else is meant to release the lock.
func (r *rule) isIntended(s suspect) bool {
	releasable := r.releasers[s.mutex.variable]
	switch s.outcome {
	case fails:
		return false // nobody unlocks after an error
	case relocks:
		return releasable || s.lent
	case succeeds:
		if s.external && (releasable || s.mutex.public) {
			return true
		}
	}
	return r.takenOver[s.Lock.Pos] || s.lent || s.offered && releasable
}
