package engine

import (
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// TypeOf returns the type of the variable, boxed value or function at l.
func (s *Solution) TypeOf(l solve.Loc) *symtype.Type {
	if slot := s.Slot(l); slot != nil {
		return declared(slot.Type)
	}
	return s.Object(l).Type
}

// declared returns t, or the map that it is the entry of.
func declared(t *symtype.Type) *symtype.Type {
	if t.IsEntry() {
		return symtype.MapOf(t.Elems[symtype.MapKey], t.Elems[symtype.MapElem])
	}
	return t
}

// Fields returns the fields of the struct at l, or the key and element of a map.
func (s *Solution) Fields(l solve.Loc) (fields []solve.Loc) {
	if slot := s.Slot(l); slot != nil {
		for field := l + 1; field < l+solve.Loc(slot.Size); field += solve.Loc(s.Slot(field).Size) {
			fields = append(fields, field)
		}
	}
	return fields
}

// PointeesIn is like [Solution.PointeesOf] for the value that l holds.
func (s *Solution) PointeesIn(l solve.Loc) (locs solve.Set, complete bool) {
	if slot := s.Slot(l); slot == nil || !slot.Leaf() || slot.Shape.Kind == symtype.Basic {
		return locs, false
	}
	return s.Pointees(s.Content(l))
}

// funcValue returns the set of fn as a value: each closure that is made of it.
func (s *Solution) funcValue(fn *ssa.Function) (set solve.Set, ok bool) {
	if s.closures == nil {
		s.closures = make(map[*ssa.Function]solve.Set)
		for o := range s.Objects() {
			if o.Kind == solve.Closure {
				of := s.Function(o.Func)
				set := s.closures[of]
				set.Add(o.First)
				s.closures[of] = set
			}
		}
	}
	if set = s.closures[fn]; set.Empty() {
		if frames := s.FramesOf(fn); len(frames) > 0 { // it is only called
			set.Add(s.AddClosure(frames[0].Instance, s.typeOf(fn)))
		}
	}
	return set, !set.Empty()
}
