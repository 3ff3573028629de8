package model

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A view says what a box in a reflect.Value or reflect.Type stands for. All but
// the first have a dynamic type that no Go program can write: a pointer to the
// type in view, with the view as its name.
type view string

const (
	plain     view = ""           // the value in the box, as in any interface
	value     view = "value"      // the value at the address in the box
	variable  view = "var"        // the same, but addressable
	hidden    view = "hidden"     // a value that was reached by an unexported field
	hiddenVar view = "hidden var" // the same, but addressable
	typeOnly  view = "type"       // no value
)

// viewOf splits the dynamic type of a box.
func viewOf(t *symtype.Type) (view, *symtype.Type) {
	if t.Kind == symtype.Pointer && t.Name != "" {
		return view(t.Name), t.Elem()
	}
	return plain, t
}

// of returns the dynamic type of a box that gives the view v of a t.
func (v view) of(t *symtype.Type) *symtype.Type {
	return t.Table().Intern(symtype.Type{Kind: symtype.Pointer, Name: string(v), Elems: []*symtype.Type{t}})
}

func (v view) addressable() bool { return v == variable || v == hiddenVar }
func (v view) hidden() bool      { return v == hidden || v == hiddenVar }

// usable reports whether the value may be called, sent on or put in an interface.
func (v view) usable() bool { return v == plain || v == value || v == variable }

// locates reports whether it matters where the t in view is.
func (v view) locates(t *symtype.Type) bool {
	return v.addressable() || v != typeOnly && holdsPointer(t)
}

// part returns the view of something that is reached from v.
func (v view) part(addressable bool) view {
	switch {
	case v == typeOnly:
		return typeOnly
	case v.hidden() && addressable:
		return hiddenVar
	case v.hidden():
		return hidden
	case addressable:
		return variable
	}
	return value
}

// A mirror builds the function that does one step of reflection on the boxes of one dynamic type.
type mirror struct {
	*constraint.Builder
	view view
	t, u *symtype.Type // the type in view, and its underlying type

	content constraint.Var // of the box
	source  constraint.Var // plain boxes, which the step stores or passes
	result  constraint.Var // boxes
}

// get returns the value in view.
func (m *mirror) get() constraint.Var {
	switch m.view {
	case plain:
		return m.content
	case typeOnly:
		return 0
	}
	return m.Load(m.content, m.t)
}

// address returns a location that holds the value in view.
func (m *mirror) address() constraint.Var {
	if m.view == plain {
		return m.spill(m.content, m.t)
	}
	return m.content
}

// spill returns a location that holds v, of type t.
func (m *mirror) spill(v constraint.Var, t *symtype.Type) constraint.Var {
	if v == 0 || t.Aggregate() {
		return v
	}
	addr := m.Alloc(t)
	m.Store(addr, v, t)
	return addr
}

// fresh returns the address of a new zero variable.
func (m *mirror) fresh(t *symtype.Type) constraint.Var {
	addr := m.Alloc(t)
	m.Clear(addr, t, constraint.Excused, 0)
	return addr
}

// box adds a box of the dynamic type t to the result.
func (m *mirror) box(v constraint.Var, t *symtype.Type) {
	m.Emit(constraint.Op{Kind: constraint.Box, Dst: m.result, Src: v, Type: t, Types: []*symtype.Type{t.Table().Any()}})
}

// yieldAt adds to the result the given view of the t at addr.
func (m *mirror) yieldAt(how view, addr constraint.Var, t *symtype.Type) {
	if !how.locates(t) {
		addr = 0
	}
	m.box(addr, how.of(t))
}

// yield adds to the result the value v of type t, which is not addressable.
func (m *mirror) yield(v constraint.Var, t *symtype.Type) {
	switch {
	case m.view.hidden():
		m.yieldAt(hidden, m.spill(v, t), t)
	case t.IsInterface():
		m.yieldAt(value, m.spill(v, t), t)
	default:
		m.box(v, t)
	}
}

// keep makes the operand the result, in place of any ops.
func (m *mirror) keep() { m.Func.Results = nil }

// Keeps reports whether fn is a step whose result is the very box that it is invoked on.
func Keeps(fn *constraint.Func) bool { return fn.Results == nil }

// fitting returns the values in some plain boxes that may be assigned to a variable of type t.
func fitting(b *constraint.Builder, boxes constraint.Var, t *symtype.Type) constraint.Var {
	if !holdsPointer(t) {
		return 0
	}
	return b.Filter(boxes, t, constraint.Assignable)
}

// step invokes a step of reflection on some boxes, and returns its result.
func step(b *constraint.Builder, empty *symtype.Type, symbol string, boxes constraint.Var, args ...constraint.Var) constraint.Var {
	result := b.Var()
	b.Invoke(boxes, empty, symtype.ID(symbol), args, vars(result))
	return result
}

func holdsPointer(t *symtype.Type) bool { return t.Tracked() && !t.Element().Flag() }
