package symtype

import (
	"fmt"
	"slices"

	"github.com/aliasvet/aliasvet/internal/contain"
)

// maxSlots bounds a layout, which can double with each declaration. It also
// ends the descent into a type that contains itself, as one in a forged fact may.
const maxSlots = 1 << 16

// checkSlots abandons the analysis if t has n slots, and that is too many.
func (t *Type) checkSlots(n int) {
	if n > maxSlots {
		name := t.format(func(pkg string) string { return Qualifier(pkg, "") }, new(3))
		panic(contain.Limit(fmt.Sprintf("type %s has more than %d nested fields", name, maxSlots)))
	}
}

// A Slot is a variable or one of its nested fields. An array shares the slots
// of its element type, since the analysis does not tell elements apart.
type Slot struct {
	Type  *Type // as declared
	Shape *Type // [Type.Shape] of Type
	Size  int32 // slots covered, this one included
	Up    int32 // distance back to the enclosing struct's slot; 0 for the whole variable
	Field int32 // index in the enclosing struct

	// Tracked reports whether a value of the slot can hold a pointer or a flag.
	Tracked bool
}

// Leaf reports whether the slot holds a tracked value itself, not in fields.
func (s *Slot) Leaf() bool { return s.Tracked && s.Shape.Kind != Struct }

// Element returns t with any array levels removed.
func (t *Type) Element() *Type {
	for depth := 0; t.Underlying().Kind == Array; depth++ {
		t.checkSlots(depth)
		t = t.Underlying().Elem()
	}
	return t
}

// Shape returns the underlying type of t's [Type.Element].
func (t *Type) Shape() *Type { return t.Element().Underlying() }

// Aggregate reports whether values of t are structs or arrays of them.
func (t *Type) Aggregate() bool { return t.Shape().Kind == Struct }

// Flag reports whether t is a boolean, or a declared integer or string type.
// Programs steer by such values, so the analysis follows their constants.
func (t *Type) Flag() bool {
	u := t.Underlying()
	if u.Kind != Basic {
		return false
	}
	switch u.Name {
	case "bool":
		return true
	case "float32", "float64", "complex64", "complex128", "uintptr", "unsafe.Pointer":
		return false
	}
	return t.Kind == Named
}

// Tracked reports whether a value of t can hold a pointer or a flag.
func (t *Type) Tracked() bool { return t.trackedAt(0) }

func (t *Type) trackedAt(depth int) bool {
	if t.knowsTracked {
		return t.tracked
	}
	t.checkSlots(depth)
	shape := t.Shape()
	switch shape.Kind {
	case Basic:
		t.tracked = t.Element().Flag()
	case Struct:
		t.tracked = slices.ContainsFunc(shape.Elems, func(field *Type) bool { return field.trackedAt(depth + 1) })
	default:
		t.tracked = true
	}
	t.knowsTracked = shape.Kind != Named // a declaration may yet turn up
	return t.tracked
}

// Layout returns the slots of a variable of type t, in preorder.
// It panics with a [contain.Limit] if they are too many.
func (t *Type) Layout() []Slot {
	if t.layout != nil {
		return t.layout
	}
	return t.layoutAt(0)
}

func (t *Type) layoutAt(depth int) []Slot {
	if t.layout != nil {
		return t.layout
	}
	t.checkSlots(depth)
	shape := t.Shape()
	slots := []Slot{{Type: t, Shape: shape, Tracked: t.Tracked()}}
	if shape.Kind == Struct {
		for i, field := range shape.Elems {
			at := len(slots)
			slots = append(slots, field.layoutAt(depth+1)...)
			slots[at].Up, slots[at].Field = int32(at), int32(i)
			t.checkSlots(len(slots))
		}
	}
	slots[0].Size = int32(len(slots))
	if shape.Kind != Named { // a declaration may yet turn up
		t.layout = slots
	}
	return slots
}

// Offset returns the distance from the first of slots, a struct, to its field i.
func Offset(slots []Slot, i int) int32 {
	at := int32(1)
	for range i {
		at += slots[at].Size
	}
	return at
}

// The fields of a map's [Type.Target].
const (
	MapKey  = 0
	MapElem = 1
)

var entryMembers = []Member{MapKey: {ID: "[key]"}, MapElem: {ID: "[*]"}}

// IsEntry reports whether t is the [Type.Target] of a map.
func (t *Type) IsEntry() bool { return len(t.Members) > 0 && t.Members[0] == entryMembers[0] }

// Target returns the type of what a value of type t points to, or nil: the
// element of a pointer, slice or channel, or a struct of a map's key and element.
func (t *Type) Target() *Type {
	switch u := t.Underlying(); u.Kind {
	case Pointer, Slice, Chan:
		return u.Elem()
	case Map:
		return t.table.Intern(Type{Kind: Struct, Members: entryMembers, Elems: u.Elems})
	}
	return nil
}
