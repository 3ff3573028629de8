package proof

import (
	"iter"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// Values is a points-to set, sorted by kind of member. Many sites read the same
// large set, so each is sorted once, and the result must not be changed.
type Values struct {
	Set     solve.Set
	Objects []*solve.Object
	Unknown solve.Loc // the first unknown, or 0
	Reasons int       // how many there are

	Written, Unset, Excused bool // the kinds of nil

	// These are made by the first split.
	types  []*symtype.Type // of the boxes, in the order of Objects
	boxes  map[*symtype.Type][]*solve.Object
	splits map[*symtype.Type]Split
}

// Values sorts a set.
func (p *Prover) Values(set solve.Set) *Values {
	hash := set.Hash(p.seed)
	if v := p.values[hash]; v != nil && v.Set.Equal(set) {
		return v
	}
	v := &Values{Set: set}
	for l := range set.All() {
		switch {
		case l.IsNil():
			v.Written = v.Written || l == solve.Nil(constraint.Written)
			v.Unset = v.Unset || l == solve.Nil(constraint.Unset)
			v.Excused = v.Excused || l == solve.Nil(constraint.Excused)
		case l.IsUnknown():
			if v.Reasons++; v.Unknown == 0 {
				v.Unknown = l
			}
		default:
			v.Objects = append(v.Objects, p.Object(l))
		}
	}
	p.values[hash] = v
	return v
}

// Operand returns the values of a variable in a frame.
func (p *Prover) Operand(f *solve.Frame, v constraint.Var) *Values { return p.Values(p.PointsTo(f, v)) }

// HasNil reports whether a nil of any kind is among v.
func (v *Values) HasNil() bool { return v.Written || v.Unset || v.Excused }

// None reports whether v has no member but nil.
func (v *Values) None() bool { return len(v.Objects) == 0 && v.Unknown == 0 }

// ProvesNil reports whether a nil that counts, and only nil, is in v.
func (v *Values) ProvesNil() bool { return v.None() && (v.Written || v.Unset) }

// A Split divides the boxes among some values by whether they pass an assertion.
type Split struct {
	Pass     []*solve.Object
	SomeFail bool

	values  *Values
	passing map[*symtype.Type]bool
}

// Split divides the boxes in v by whether they pass an assertion to t.
func (p *Prover) Split(v *Values, t *symtype.Type) Split {
	if v.boxes == nil {
		v.group()
	}
	if s, ok := v.splits[t]; ok {
		return s
	}
	candidates := v.types
	if exact := !t.IsInterface() && !t.Generic() && !t.Opaque(); exact {
		candidates = []*symtype.Type{t}
	}
	s := Split{values: v, passing: make(map[*symtype.Type]bool)}
	for _, held := range candidates {
		if v.boxes[held] != nil && (p.Passes(held, t) || t.Generic() || t.Opaque() || held.Deref().Opaque()) {
			s.passing[held], s.Pass = true, append(s.Pass, v.boxes[held]...)
		}
	}
	s.SomeFail = len(s.passing) < len(v.types)
	v.splits[t] = s
	return s
}

func (v *Values) group() {
	v.boxes, v.splits = make(map[*symtype.Type][]*solve.Object), make(map[*symtype.Type]Split)
	for _, o := range v.Objects {
		if o.Kind == solve.Box {
			if v.boxes[o.Type] == nil {
				v.types = append(v.types, o.Type)
			}
			v.boxes[o.Type] = append(v.boxes[o.Type], o)
		}
	}
}

// FailingTypes yields the dynamic types that fail, each with its boxes.
func (s Split) FailingTypes() iter.Seq2[*symtype.Type, []*solve.Object] {
	return func(yield func(*symtype.Type, []*solve.Object) bool) {
		for _, t := range s.values.types {
			if !s.passing[t] && !yield(t, s.values.boxes[t]) {
				return
			}
		}
	}
}

// Failing returns the first box that fails and satisfies test, or nil.
func (s Split) Failing(test func(box *solve.Object) bool) *solve.Object {
	for _, boxes := range s.FailingTypes() {
		for _, box := range boxes {
			if test(box) {
				return box
			}
		}
	}
	return nil
}

type objectsKey struct {
	kind solve.ObjectKind
	typ  *symtype.Type
}

// ObjectsOf returns the objects of a kind and type that reachable code makes.
func (p *Prover) ObjectsOf(kind solve.ObjectKind, t *symtype.Type) []*solve.Object {
	if p.ofType == nil {
		p.ofType = make(map[objectsKey][]*solve.Object)
		for o := range p.Objects() {
			key := objectsKey{o.Kind, o.Type}
			p.ofType[key] = append(p.ofType[key], o)
		}
	}
	return p.ofType[objectsKey{kind, t}]
}
