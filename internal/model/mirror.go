package model

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// These functions are derived from a type for the models of package reflect.
// Each takes a value and some boxes, and returns boxes. All but the first two
// also do their work on the parts of the value, however deep.
const (
	typeMethod    = derivedMark + "type"    // returns an empty box of the type
	makeMethod    = derivedMark + "make"    // returns new variables of the type and of those it is made of
	typesMethod   = derivedMark + "types"   // returns an empty box of the type
	partsMethod   = derivedMark + "parts"   // returns the value
	addressMethod = derivedMark + "address" // returns the pointers and slices into what it points to
	storeMethod   = derivedMark + "store"   // stores the boxes that fit in what it points to
	exposeMethod  = derivedMark + "expose"  // hands what it points to to package unsafe
	growMethod    = derivedMark + "grow"    // gives a slice a new array, and returns that
)

var mirrors = []string{typeMethod, makeMethod, typesMethod, partsMethod, addressMethod, storeMethod, exposeMethod, growMethod}

// IsShared reports whether a symbol is that of a function that reflection derives
// from a type. One copy serves the whole program.
func IsShared(symbol string) bool { return IsDerived(symbol) && slices.Contains(mirrors, symbol) }

// A mirror builds such a function.
type mirror struct {
	*constraint.Builder
	symbol               string
	value, boxes, result constraint.Var
}

func deriveMirror(b *constraint.Builder, symbol string, t *symtype.Type) {
	m := &mirror{b, symbol, b.Func.Params[0], b.Var(), b.Var()}
	b.Func.Params, b.Func.Results = append(b.Func.Params, m.boxes), vars(m.result)
	switch {
	case symbol == typeMethod:
		m.yield(0, t)
	case symbol == makeMethod:
		m.make(t)
	default:
		m.visit(t)
		m.descend(t)
	}
}

// yield returns v, of type t, in a box.
func (m *mirror) yield(v constraint.Var, t *symtype.Type) {
	if !t.IsInterface() {
		v = m.Box(v, t, t.Table().Any())
	}
	m.Copy(m.result, v)
}

// apply returns what the function of the given symbol returns for v, of type t.
func (m *mirror) apply(symbol string, v constraint.Var, t *symtype.Type) {
	if t.IsInterface() && symbol != makeMethod {
		m.Invoke(v, t, symtype.ID(symbol), vars(m.boxes), vars(m.result))
	} else {
		m.Emit(constraint.Op{Kind: constraint.Call, Name: symbol, Types: []*symtype.Type{t}, Args: vars(v, m.boxes), Results: vars(m.result)})
	}
}

// descend applies the function to the parts of the value.
func (m *mirror) descend(t *symtype.Type) {
	load := func(addr constraint.Var, t *symtype.Type) {
		if u := t.Underlying(); m.symbol == partsMethod && u.Kind == symtype.Array && u.Elem().Name == "uint8" {
			m.yield(addr, symtype.SliceOf(u.Elem())) // for Value.Bytes
		}
		if t.Kind != symtype.Basic || m.symbol == partsMethod {
			m.apply(m.symbol, m.Load(addr, t), t)
		}
	}
	switch u := t.Underlying(); {
	case u.Kind == symtype.Array:
		m.apply(m.symbol, m.value, u.Elem())
	case u.Kind == symtype.Struct:
		m.fields(m.value, t, load)
	case u.Kind == symtype.Map:
		m.fields(m.value, t.Target(), load)
	case t.Target() != nil:
		load(m.value, t.Target())
	}
}

// fields visits the fields that reflection hands out, if t is a struct.
func (m *mirror) fields(addr constraint.Var, t *symtype.Type, visit func(constraint.Var, *symtype.Type)) {
	if u := t.Underlying(); u.Kind == symtype.Struct {
		for i, field := range u.Members {
			if field.ID.Exported() || field.Embedded {
				visit(m.Field(addr, t, i), u.Elems[i])
			}
		}
	}
}

// visit does the function's work on the value itself.
func (m *mirror) visit(t *symtype.Type) {
	switch u := t.Underlying(); m.symbol {
	case typesMethod:
		m.apply(typeMethod, 0, t)
	case partsMethod:
		m.yield(m.value, t)
		if u != t && u.Kind != symtype.Struct && u.Kind != symtype.Basic {
			m.yield(m.value, u) // to which it is assignable
		}
	default:
		if t.Target() != nil {
			m.target(t)
		}
	}
}

// fitting returns the boxes' values that can be assigned to a variable of type t.
func (m *mirror) fitting(t *symtype.Type) constraint.Var {
	v := m.Assert(m.boxes, t)
	if u := t.Underlying(); u != t && u.Kind != symtype.Interface {
		m.Copy(v, m.Assert(m.boxes, u))
	}
	return v
}

// target works on what the value, a pointer, slice, map or channel, points to.
func (m *mirror) target(t *symtype.Type) {
	kind, elem := t.Underlying().Kind, t.Target()
	switch {
	case m.symbol == storeMethod && kind != symtype.Map && holdsPointer(elem):
		m.Store(m.value, m.fitting(elem), elem)
	case m.symbol == exposeMethod:
		m.Emit(constraint.Op{Kind: constraint.Expose, Src: m.value, Type: elem, Index: 1})
	case m.symbol == growMethod && kind == symtype.Slice:
		m.yield(m.fresh(elem), t)
	case m.symbol == growMethod && elem.Underlying().Kind == symtype.Slice:
		m.Store(m.value, m.fresh(elem.Target()), elem)
	case m.symbol == addressMethod && (kind == symtype.Map || kind == symtype.Chan):
		return
	case m.symbol == addressMethod:
		m.yield(m.value, symtype.PointerTo(elem))
		if kind == symtype.Slice {
			m.yield(m.value, t.Underlying())
		}
	}
	if array := elem.Underlying(); array.Kind == symtype.Array {
		m.apply(m.symbol, m.value, symtype.SliceOf(array.Elem()))
	}
	m.fields(m.value, elem, func(addr constraint.Var, field *symtype.Type) { m.apply(m.symbol, addr, symtype.PointerTo(field)) })
}

func (m *mirror) fresh(t *symtype.Type) constraint.Var {
	addr := m.Alloc(t)
	m.Clear(addr, t, constraint.Excused, 0)
	return addr
}

func (m *mirror) make(t *symtype.Type) {
	u := t.Underlying()
	if t.Kind == symtype.Pointer && t.Elem().Kind == symtype.Pointer {
		m.apply(makeMethod, 0, t.Elem()) // or the types of new variables would have no end
		return
	}
	addr := m.fresh(t)
	m.yield(addr, symtype.PointerTo(t))
	if t.Target() != nil && u.Kind != symtype.Pointer {
		m.Store(addr, m.fresh(t.Target()), t)
	}
	for i, elem := range u.Elems {
		if u.Kind != symtype.Interface && (u.Kind != symtype.Struct || u.Members[i].ID.Exported() || u.Members[i].Embedded) {
			m.apply(makeMethod, 0, elem)
		}
	}
}

func holdsPointer(t *symtype.Type) bool { return t.Tracked() && !t.Flag() }
