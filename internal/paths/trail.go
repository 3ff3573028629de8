package paths

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Branch is a step of a path: a test, and how it came out.
type Branch struct {
	If    *ssa.If
	Holds bool
	At    Moment
}

// A trail is the branches that all paths of a state have taken, the last first.
type trail struct {
	Branch
	before *trail
}

// Branches returns the branches that the path has taken since a moment.
func (st *State) Branches(since Moment) (branches []Branch) {
	for t := st.trail; t != nil && t.At > since; t = t.before {
		branches = append(branches, t.Branch)
	}
	slices.Reverse(branches)
	return branches
}

// commonTrail returns the part of two trails from before they forked.
func commonTrail(s, t *trail) *trail {
	for s != t && s != nil && t != nil {
		if s.At > t.At {
			s = s.before
		} else {
			t = t.before
		}
	}
	if s != t {
		return nil
	}
	return s
}
