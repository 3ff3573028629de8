package model

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// The models of package reflect are made of these steps. Each is a pseudo-method
// that takes and returns boxes. Where the real operation would panic, it does nothing.
const (
	// These select, from a value or a type.
	elemStep     = derivedMark + "elem"
	indirectStep = derivedMark + "indirect"
	fieldStep    = derivedMark + "field"
	exportedStep = derivedMark + "exported"
	embeddedStep = derivedMark + "embedded"
	indexStep    = derivedMark + "index"
	keyStep      = derivedMark + "key"
	entryStep    = derivedMark + "entry"
	receiveStep  = derivedMark + "receive"
	paramStep    = derivedMark + "param"
	resultStep   = derivedMark + "result"

	// These give another view.
	typeStep      = derivedMark + "type"
	pointerStep   = derivedMark + "pointer"
	interfaceStep = derivedMark + "interface"
	unhideStep    = derivedMark + "unhide"
	hideStep      = derivedMark + "hide"
	addrStep      = derivedMark + "addr"
	sliceStep     = derivedMark + "slice"
	bytesStep     = derivedMark + "bytes"
	exposeStep    = derivedMark + "expose"

	// These make values of a type.
	newStep      = derivedMark + "new"
	zeroStep     = derivedMark + "zero"
	makeStep     = derivedMark + "make"
	convertStep  = derivedMark + "convert"
	numberStep   = derivedMark + "number"
	makeFuncStep = derivedMark + "makeFunc"

	// These change values.
	setStep    = derivedMark + "set"
	insertStep = derivedMark + "insert"
	growStep   = derivedMark + "grow"
	appendStep = derivedMark + "append"

	methodStep = derivedMark + "method"
	callStep   = derivedMark + "call"
)

var steps map[string]func(*mirror)

func init() {
	steps = map[string]func(*mirror){
		elemStep:     (*mirror).elem,
		indirectStep: (*mirror).indirect,
		fieldStep:    func(m *mirror) { m.fields(func(symtype.Member) bool { return true }) },
		exportedStep: func(m *mirror) { m.fields(func(f symtype.Member) bool { return f.ID.Exported() || f.Embedded }) },
		embeddedStep: func(m *mirror) { m.fields(func(f symtype.Member) bool { return f.Embedded }) },
		indexStep:    (*mirror).index,
		keyStep:      func(m *mirror) { m.entry(symtype.MapKey) },
		entryStep:    func(m *mirror) { m.entry(symtype.MapElem) },
		receiveStep:  (*mirror).receive,
		paramStep:    func(m *mirror) { m.signature((*symtype.Type).Params) },
		resultStep:   func(m *mirror) { m.signature((*symtype.Type).Results) },

		typeStep:      func(m *mirror) { m.yieldAt(typeOnly, 0, m.t) },
		pointerStep:   (*mirror).pointerTo,
		interfaceStep: (*mirror).toInterface,
		unhideStep:    (*mirror).unhide,
		hideStep:      func(m *mirror) { m.yieldAt(hidden, m.address(), m.t) },
		addrStep:      (*mirror).addr,
		sliceStep:     (*mirror).slice,
		bytesStep:     (*mirror).bytes,
		exposeStep:    (*mirror).expose,

		newStep:      (*mirror).new,
		zeroStep:     func(m *mirror) { m.yieldAt(value, m.fresh(m.t), m.t) },
		makeStep:     (*mirror).make,
		convertStep:  (*mirror).convert,
		numberStep:   (*mirror).number,
		makeFuncStep: (*mirror).makeFunc,

		setStep:    (*mirror).set,
		insertStep: (*mirror).insert,
		growStep:   (*mirror).grow,
		appendStep: (*mirror).append,

		methodStep: (*mirror).methods,
		callStep:   (*mirror).call,
	}
}

// IsStep reports whether a symbol is that of a step of reflection.
func IsStep(symbol string) bool { return IsDerived(symbol) && steps[symbol] != nil }

// IsShared reports whether a symbol is that of a step that yields only types, so
// that one copy can serve the whole program.
func IsShared(symbol string) bool {
	return symbol == typeStep || symbol == pointerStep || symbol == paramStep || symbol == resultStep
}

// A Fallout is what a pseudo-method does to an unknown value.
type Fallout uint8

const (
	Escapes      Fallout = iota // its arguments escape, and its results are unknown
	Nothing                     // its caller has accounted for that
	OpensMethods                // as Escapes, and the exported methods of what has escaped may be called
	Unseals                     // as Escapes, and the unexported fields of what has escaped may be written
)

// OnUnknown returns the fallout of a pseudo-method.
func OnUnknown(symbol string) Fallout {
	switch symbol {
	case hideStep:
		return Nothing
	case methodStep:
		return OpensMethods
	case exposeStep:
		return Unseals
	}
	return Escapes
}

func deriveStep(b *constraint.Builder, symbol string, dynamic *symtype.Type) {
	m := &mirror{Builder: b, content: b.Func.Params[0], source: b.Var(), result: b.Var()}
	b.Func.Params, b.Func.Results = append(b.Func.Params, m.source), vars(m.result)
	m.view, m.t = viewOf(dynamic)
	m.u = m.t.Underlying()
	steps[symbol](m)
}

func (m *mirror) empty() *symtype.Type { return m.t.Table().Any() }

func (m *mirror) elem() {
	switch {
	case m.view == typeOnly:
		if m.u.Kind == symtype.Array || m.t.Target() != nil {
			m.yieldAt(typeOnly, 0, m.u.Elem())
		}
	case m.u.Kind == symtype.Pointer && isReflectPackage(m.u.Elem().Pkg) && m.u.Elem().Name == "rtype":
		m.yieldAt(m.view.part(true), 0, m.u.Elem()) // the pointer is a model's boxes
	case m.u.Kind == symtype.Pointer:
		m.yieldAt(m.view.part(true), m.get(), m.u.Elem())
	case m.u.Kind == symtype.Interface && m.view.hidden():
		m.Copy(m.result, step(m.Builder, m.empty(), hideStep, m.get()))
		m.yieldAt(hidden, 0, m.t) // for what is unknown in it
	case m.u.Kind == symtype.Interface:
		m.Copy(m.result, m.get())
	}
}

// carriesBoxes reports whether models keep boxes in the pointers of a t.
func carriesBoxes(t *symtype.Type) bool {
	return isReflectPackage(t.Pkg) && t.Name == "Value" || t.Pkg == "sync" && t.Name == "Map"
}

func (m *mirror) indirect() {
	if m.u.Kind == symtype.Pointer {
		m.elem()
	} else {
		m.keep()
	}
}

func (m *mirror) fields(pick func(symtype.Member) bool) {
	if m.u.Kind != symtype.Struct {
		return
	}
	for i, field := range m.u.Members {
		if !pick(field) {
			continue
		}
		how, t := m.view.part(m.view.addressable()), m.u.Elems[i]
		// An unexported field that is embedded does not hide the fields of its struct.
		if !field.ID.Exported() && (!field.Embedded || t.Deref().Underlying().Kind != symtype.Struct) && how != typeOnly {
			how = hidden.part(how.addressable())
		}
		var addr constraint.Var
		if how.locates(t) && m.content != 0 && !carriesBoxes(m.t) {
			addr = m.Field(m.content, m.t, i)
		}
		m.yieldAt(how, addr, t)
	}
}

func (m *mirror) index() {
	switch {
	case m.u.Kind == symtype.Array:
		m.yieldAt(m.view.part(m.view.addressable()), m.address(), m.u.Elem())
	case m.u.Kind == symtype.Slice:
		m.yieldAt(m.view.part(true), m.get(), m.u.Elem())
	case m.isString():
		m.yield(0, m.t.Table().Basic("uint8"))
	}
}

func (m *mirror) isString() bool { return m.u.Kind == symtype.Basic && m.u.Name == "string" }

func (m *mirror) entry(part int) {
	if m.u.Kind == symtype.Map {
		m.yieldAt(m.view.part(false), m.Field(m.get(), m.t.Target(), part), m.u.Elems[part])
	}
}

func (m *mirror) receive() {
	if m.u.Kind == symtype.Chan && m.view.usable() {
		m.yieldAt(value, m.get(), m.u.Elem())
	}
}

func (m *mirror) signature(half func(*symtype.Type) []*symtype.Type) {
	if m.u.Kind == symtype.Func {
		for _, t := range half(m.u) {
			m.yieldAt(typeOnly, 0, t)
		}
	}
}

// maxPointers bounds the pointers to pointers that a loop can derive from a type.
const maxPointers = 3

// deepens reports whether a pointer to the type in view is within that bound.
// If not, the result is unknown.
func (m *mirror) deepens() bool {
	t := m.t
	for range maxPointers {
		if t.Kind != symtype.Pointer {
			return true
		}
		t = t.Elem()
	}
	m.Emit(constraint.Op{Kind: constraint.Escape, Type: m.t})
	m.Unknown(m.result, constraint.Reflection)
	return false
}

func (m *mirror) pointerTo() {
	if m.deepens() {
		m.yieldAt(typeOnly, 0, symtype.PointerTo(m.t))
	}
}

func (m *mirror) toInterface() {
	if m.view.usable() {
		m.unhide()
	}
}

// unhide yields the value in view in a plain box, however it was reached.
func (m *mirror) unhide() {
	switch {
	case m.view == plain:
		m.keep()
	case m.t.IsInterface():
		m.Copy(m.result, m.get())
	default:
		m.box(m.get(), m.t)
	}
}

func (m *mirror) addr() {
	if !m.view.addressable() {
		return
	}
	if m.deepens() {
		m.yield(m.content, symtype.PointerTo(m.t))
	} else {
		m.Escape(m.content)
	}
}

func (m *mirror) slice() {
	switch {
	case m.isString() || m.u.Kind == symtype.Slice:
		m.yield(m.get(), m.t)
	case m.u.Kind == symtype.Array && m.view.addressable():
		m.yield(m.content, symtype.SliceOf(m.u.Elem()))
	}
}

// bytes is Value.Bytes, which does not mind an unexported field.
func (m *mirror) bytes() {
	bytes := symtype.SliceOf(m.t.Table().Basic("uint8"))
	switch kind := m.u.Kind; {
	case kind == symtype.Interface && m.view.hidden():
		m.box(m.Unknown(m.Var(), constraint.Reflection), bytes)
	case kind != symtype.Slice && kind != symtype.Array || m.u.Elem().Underlying() != bytes.Elem():
	case kind == symtype.Slice:
		m.box(m.get(), bytes)
	case m.view.addressable():
		m.box(m.content, bytes)
	}
}

// expose hands the value in view, and its address, to package unsafe.
func (m *mirror) expose() {
	if m.view != typeOnly {
		m.Expose(m.address(), m.t, constraint.Reachable)
	}
	if target := m.t.Target(); m.view != typeOnly && target != nil {
		m.Expose(m.get(), target, constraint.Reachable) // with what surrounds that
	}
}

func (m *mirror) new() {
	if m.deepens() {
		m.yield(m.fresh(m.t), symtype.PointerTo(m.t))
	}
}

func (m *mirror) make() {
	if m.t.Target() != nil && m.u.Kind != symtype.Pointer {
		m.yield(m.fresh(m.t.Target()), m.t)
	}
}

// number converts a number to the type in view.
func (m *mirror) number() {
	if m.u.Kind == symtype.Basic {
		m.yield(0, m.t)
	}
}

// convert converts the source to the type in view.
func (m *mirror) convert() {
	v := m.Filter(m.source, m.t, constraint.Convertible)
	elements := func(array *symtype.Type) constraint.Var {
		return m.Filter(m.source, symtype.SliceOf(array.Underlying().Elem()), constraint.Assignable)
	}
	switch {
	case m.u.Kind == symtype.Array:
		m.Copy(v, m.Load(elements(m.t), m.t))
	case m.u.Kind == symtype.Pointer && m.u.Elem().Underlying().Kind == symtype.Array:
		m.Copy(v, elements(m.u.Elem()))
	case m.u.Kind == symtype.Slice && slices.Contains([]string{"uint8", "int32"}, m.u.Elem().Underlying().Name):
		m.Copy(v, m.fresh(m.u.Elem())) // from a string
	}
	m.yield(v, m.t)
}

// assign stores the source in the t at addr.
func (m *mirror) assign(addr func() constraint.Var, t *symtype.Type) {
	if holdsPointer(t) {
		m.Store(addr(), fitting(m.Builder, m.source, t), t)
	}
}

func (m *mirror) set() {
	if m.view == variable {
		m.assign(m.address, m.t)
	}
}

// insert puts the source in a map or channel.
func (m *mirror) insert() {
	switch {
	case !m.view.usable():
	case m.u.Kind == symtype.Chan:
		m.assign(m.get, m.u.Elem())
	case m.u.Kind == symtype.Map:
		for part, t := range m.u.Elems {
			m.assign(func() constraint.Var { return m.Field(m.get(), m.t.Target(), part) }, t)
		}
	}
}

// grown returns the slice in view, or a copy of it in a new array.
func (m *mirror) grown() constraint.Var {
	old, elem := m.get(), m.u.Elem()
	array, either := m.fresh(elem), m.Var()
	m.Store(array, m.Load(old, elem), elem)
	m.Copy(either, old)
	m.Copy(either, array)
	return either
}

func (m *mirror) grow() {
	if m.u.Kind == symtype.Slice && m.view == variable {
		m.Store(m.content, m.grown(), m.t)
	}
}

func (m *mirror) append() {
	if m.u.Kind == symtype.Slice && m.view.usable() {
		m.yield(m.grown(), m.t)
	}
}
