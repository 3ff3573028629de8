package modref

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// apply adds to a statement the effects that a summary has on args.
func (a *Analysis) apply(st *statement, s *effect.Summary, args []solve.Set) {
	if s.Opaque {
		a.applyUnknown(st, args)
		return
	}
	objects := make([]solve.Set, len(s.Objects))
	at := func(l effect.Loc) solve.Set {
		set := objects[l.Object]
		for _, i := range []byte(l.Path) {
			set = a.field(set, int(i))
		}
		return set
	}
	for i, o := range s.Objects {
		switch o.Kind {
		case effect.Fresh:
		case effect.Param:
			if o.Param < len(args) {
				objects[i] = args[o.Param]
			}
		case effect.Loaded, effect.Deep:
			// An argument is a value already, but for the fields of a struct.
			if objects[i] = at(o.From); s.Objects[o.From.Object].Kind != effect.Param || o.From.Path != "" {
				objects[i] = a.load(objects[i])
			}
			if o.Kind == effect.Deep {
				objects[i] = a.reach(objects[i])
			}
		default:
			objects[i] = anything
		}
	}
	for _, access := range s.Accesses {
		if access.Mode != effect.Reslice {
			st.direct.set(access.Mode != effect.Read).union(a.leaves(at(access.Loc)))
		}
	}
	for _, c := range s.Calls {
		if !c.Trusted {
			a.applyUnknown(st, args)
			return
		}
	}
	if s.Traits&effect.Reading == 0 || len(s.Calls) > 0 {
		st.direct.Use.union(a.reachable(args))
	}
}

// writesUnknown reports whether a summary writes to something that it cannot name.
func writesUnknown(s *effect.Summary) bool {
	return slices.ContainsFunc(s.Accesses, func(access effect.Access) bool {
		kind := s.Objects[access.Loc.Object].Kind
		return access.Mode != effect.Read && kind != effect.Fresh && kind != effect.Param && kind != effect.Loaded && kind != effect.Deep
	})
}

// applyUnknown adds the effects of a call that may do anything.
func (a *Analysis) applyUnknown(st *statement, args []solve.Set) {
	all := a.reachable(args)
	st.direct.union(Effects{all, all})
}

// reachable returns all that code which is given args can reach.
func (a *Analysis) reachable(args []solve.Set) Set {
	var roots solve.Set
	for _, arg := range args {
		roots.Union(arg)
	}
	// Calls pass the same few sets again and again, and a search may cover the heap.
	hash := roots.Hash(a.seed)
	if known, ok := a.reached[hash]; ok && known.roots.Equal(roots) {
		return known.all
	}
	all := a.leaves(a.reach(roots))
	all.Open = true
	a.reached[hash] = reached{roots, all}
	return all
}

// reached is a result of [Analysis.reachable].
type reached struct {
	roots solve.Set
	all   Set
}
