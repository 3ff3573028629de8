package solve

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// What is exposed escapes with its unexported fields too. As all escaped structs
// of a type share those, to expose one is to expose them all.

// exposePointer hands l, which points to a t, to package unsafe.
func (s *Solver) exposePointer(l Loc, t *symtype.Type, reach constraint.Reach) {
	switch {
	case l.IsUnknown() && reach == constraint.Reachable && l.Reason() != constraint.Unsafe:
		s.unseal() // it may point into any struct that has escaped
	case l.IsUnknown() && t.Aggregate():
		s.expose(s.external(t))
	case s.Slot(l) == nil:
	case s.Object(l).Kind == Box && reach != constraint.Reachable:
		s.escape(l) // no pointer leads into a box: a model keeps it in place of one
	case reach == constraint.Reachable:
		s.expose(s.Object(l).First)
		s.exposeType(s.Object(l).Type)
	case s.config.Whole && s.Slot(l).Type != t && s.Slot(l).Type.Underlying().Kind == symtype.Array:
		s.expose(l) // from an element, arithmetic leads to the others
	case reach == constraint.Surroundings:
		s.expose(s.Object(l).First)
	default:
		s.expose(l)
	}
}

// expose lets l escape with all its fields, sealed or not.
func (s *Solver) expose(l Loc) {
	if s.locs[l].flags&exposed == 0 {
		s.locs[l].flags |= exposed
		for i := range Loc(s.Slot(l).Size) {
			s.escape(l + i)
		}
	}
}

// exposeType exposes the escaped structs of every type that a t may lead to.
func (s *Solver) exposeType(t *symtype.Type) {
	if s.exposedTypes[t] {
		return
	}
	s.exposedTypes[t] = true
	s.escapeType(t, reflected)
	switch u := t.Underlying(); u.Kind {
	case symtype.Interface, symtype.Param:
		s.unseal()
	case symtype.Struct:
		s.expose(s.external(t))
		fallthrough
	default:
		for _, elem := range u.Elems {
			s.exposeType(elem)
		}
	}
}

// unseal exposes every struct that has escaped or will.
func (s *Solver) unseal() {
	if !s.unsealed {
		s.unsealed = true
		for _, o := range s.externals {
			s.expose(o.First)
		}
	}
}
