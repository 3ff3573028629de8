package solve

import (
	"cmp"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A use is a constraint that acts on each member of a set. Applying it to a
// member twice does no harm.
type use struct {
	kind useKind
	node nodeID
	typ  *symtype.Type
	op   *constraint.Op

	call   *Call
	callee *Instance
	via    *Object
}

type useKind uint8

// In the comments, l is the member.
const (
	excuseUse   useKind = iota // l ∈ node, with a nil excused
	nonNilUse                  // l ∈ node, unless it is nil
	clearUse                   // *l = zero
	fieldUse                   // &l.f ∈ node
	loadUse                    // *l ⊆ node
	storeUse                   // node ⊆ *l
	readUse                    // the leaves of *l ⊆ the nodes from node on
	writeUse                   // the reverse
	assertUse                  // l.(typ) ⊆ node
	callUse                    // call l, or a method of it
	receiverUse                // call callee with the receiver l, or once node is set, l ∈ node
	escapeUse
	exposeUse
	attachUse // node is stored under the context key l
	lookupUse // node gets what is stored under the context key l
)

func (s *Solver) addUse(id nodeID, u *use) {
	if id == 0 {
		return
	}
	n := s.node(s.find(id))
	n.uses = append(n.uses, u)
	s.applyAll(u, n.done)
}

func (s *Solver) applyAll(u *use, set Set) {
	for l := range set.All() {
		s.work++
		s.apply(u, l)
	}
}

func (s *Solver) apply(u *use, l Loc) {
	if l.IsNil() {
		switch u.kind {
		case excuseUse:
			s.insert(u.node, Nil(constraint.Excused))
		case receiverUse:
			s.receive(u, l)
		case attachUse, lookupUse:
			s.useKey(u, l)
		}
		return // anything else panics or does nothing
	}
	if l == withheld && s.withhold(u) {
		return
	}
	switch u.kind {
	case excuseUse, nonNilUse:
		s.insert(u.node, l)
	case clearUse:
		s.clear(l, constraint.Zero(u.op.Index), u.op.Skip)
	case fieldUse:
		s.insert(u.node, s.field(l, u.typ, int(u.op.Index)))
	case loadUse:
		if l.IsUnknown() {
			s.insert(u.node, l)
		} else {
			s.include(s.content(l), u.node)
		}
	case storeUse:
		if l.IsUnknown() {
			s.include(u.node, s.sink)
		} else {
			s.include(u.node, s.content(l))
		}
	case readUse, writeUse:
		s.copyLeaves(u, l)
	case assertUse:
		s.filter(u, l)
	case callUse:
		s.dispatch(u.call, l)
	case receiverUse:
		s.receive(u, l)
	case escapeUse:
		s.escape(l)
	case exposeUse:
		s.exposePointer(l, u.typ, constraint.Reach(u.op.Index))
	case attachUse, lookupUse:
		s.useKey(u, l)
	}
}

// withhold applies u to a withheld value, and reports false if that is done as for any unknown.
func (s *Solver) withhold(u *use) bool {
	switch u.kind {
	case storeUse, writeUse, exposeUse:
	case fieldUse:
		s.insert(u.node, withheld)
	case readUse:
		for i := range leaves(u.typ) {
			s.insert(u.node+nodeID(i), withheld)
		}
	case callUse:
		u.call.Unknown = cmp.Or(u.call.Unknown, withheld)
		for _, v := range u.call.Op.Results {
			s.insert(u.call.node(v), withheld)
		}
	default:
		return false
	}
	return true
}

// fits reports whether l is a struct of type t. Go's types see to that, except
// where a type is not fully known; l then escapes and stands in for an unknown.
func (s *Solver) fits(l Loc, t *symtype.Type) bool {
	slot, want := s.Slot(l), &t.Layout()[0]
	if slot != nil && slot.Shape == want.Shape && slot.Size == want.Size && t.Aggregate() {
		return true
	}
	s.escape(l)
	return false
}

// field returns the location of field i of the struct of type t at l.
func (s *Solver) field(l Loc, t *symtype.Type, i int) Loc {
	if !s.fits(l, t) {
		if !s.sealed(t, i) {
			return l.orOutside()
		}
		l = s.external(t)
	}
	o := s.Object(l)
	return l + Loc(symtype.Offset(o.Slots[l-o.First:], i))
}

// orOutside returns l if it is an unknown, and otherwise one.
func (l Loc) orOutside() Loc {
	if l.IsUnknown() {
		return l
	}
	return Unknown(constraint.Outside)
}

func (s *Solver) copyLeaves(u *use, l Loc) {
	if !s.fits(l, u.typ) {
		l = s.external(u.typ)
	}
	n, slots := u.node, u.typ.Layout()
	for i := range slots {
		if !slots[i].Leaf() {
			continue
		}
		if u.kind == readUse {
			s.include(s.content(l+Loc(i)), n)
		} else {
			s.include(n, s.content(l+Loc(i)))
		}
		n++
	}
}

// filter lets through what passes a type assertion.
func (s *Solver) filter(u *use, l Loc) {
	switch o := s.Object(l); {
	case l.IsUnknown():
		s.insert(u.node, l)
	case o.Kind != Box || !s.passesAs(constraint.Form(u.op.Index), o.Type, u.typ):
	case u.typ.IsInterface() || u.typ.Aggregate():
		s.insert(u.node, l)
	default:
		s.include(s.content(l), u.node)
	}
}

func (s *Solver) passesAs(form constraint.Form, t, want *symtype.Type) bool {
	if want.IsInterface() {
		return s.Passes(t, want)
	}
	return form.Passes(t, want)
}

// Passes is [symtype.Type.Is] with a cache.
func (s *Solver) Passes(t, want *symtype.Type) bool {
	if t == want || !want.IsInterface() {
		return t == want
	}
	key := [2]*symtype.Type{t, want}
	ok, known := s.passes[key]
	if !known {
		ok = t.Is(want)
		s.passes[key] = ok
	}
	return ok
}
