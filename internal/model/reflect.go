package model

import (
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// In a whole program, a reflect.Value carries the boxes that it was made from and
// stands for any of their exported parts. A reflect.Type carries empty boxes,
// and stands for their types and those that they are made of. To look at a value
// thus costs no precision. To change it, or to call it or its methods, lets it escape.
//
// The model of a function follows from its signature and from the lists below.
// One that they do not know lets its operands escape.

const (
	partsMethod    = derivedMark + "parts"
	addressMethod  = derivedMark + "address"
	typeMethod     = derivedMark + "type"
	finalizeMethod = derivedMark + "finalize"

	// rawMark ends the symbol of a call that turns a reflect.Value into a pointer.
	rawMark = variantMark + "raw"
)

var (
	// These return a part of their operand, or a type made from it.
	selectors = strings.Fields(`ValueOf TypeOf Type Indirect Elem Field FieldByIndex FieldByIndexErr FieldByName
		FieldByNameFunc Index MapIndex MapKeys MapRange Key Value Recv TryRecv In Out Interface TypeAssert
		PointerTo PtrTo SliceOf ArrayOf ChanOf MapOf Addr Slice Slice3 Bytes Swapper`)

	// These select from the address of a part.
	addressers = strings.Fields("Addr Slice Slice3 Bytes")

	// These store a pointer, though their results have none.
	writers = strings.Fields("Set SetBytes SetPointer SetMapIndex SetIterKey SetIterValue SetZero Clear Send TrySend Copy Grow Reset")
)

// IsShared reports whether a symbol is that of a function that reflection derives
// from a type. One copy serves the whole program.
func IsShared(symbol string) bool {
	return symbol == partsMethod || symbol == addressMethod || symbol == typeMethod
}

// IsInlined reports whether fn is a model of reflection, which is of no use
// unless each call has a copy.
func IsInlined(fn *constraint.Func) bool {
	return fn.Origin == constraint.Modeled && isReflectPackage(fn.Pkg)
}

func isReflectPackage(path string) bool { return path == "reflect" || path == "internal/reflectlite" }

func isReflection(obj *types.Func) bool {
	return obj.Exported() && obj.Pkg() != nil && isReflectPackage(obj.Pkg().Path())
}

// WholeVariant is like [Variant], for the calls that differ only in a whole program.
// Most callers of Value.Pointer and the like want only a number to print or compare.
func WholeVariant(symbol string, call ssa.Value) string {
	switch symbol {
	case "(reflect.Value).Pointer", "(reflect.Value).UnsafePointer", "(reflect.Value).UnsafeAddr":
		if slices.ContainsFunc(*call.Referrers(), func(use ssa.Instruction) bool { return makesPointer(call, use) }) {
			return symbol + rawMark
		}
	}
	return symbol
}

// makesPointer reports whether a use of v, a uintptr or unsafe.Pointer, may lead to a typed pointer.
func makesPointer(v ssa.Value, use ssa.Instruction) bool {
	isNumber := func(v ssa.Value) bool {
		basic, ok := v.Type().Underlying().(*types.Basic)
		return ok && basic.Info()&types.IsInteger != 0
	}
	switch use := use.(type) {
	case *ssa.Convert:
		return !isNumber(use)
	case *ssa.BinOp:
		return isNumber(use) && slices.ContainsFunc(*use.Referrers(), func(next ssa.Instruction) bool { return makesPointer(use, next) })
	case *ssa.MakeInterface, *ssa.DebugRef:
		return false
	}
	return !isNumber(v)
}

// reflection returns the model of an exported function of package reflect, or
// nil if it has nothing to do with values and types.
func reflection(obj *types.Func) func(*builder) {
	if recv := obj.Signature().Recv(); recv != nil {
		switch strings.TrimPrefix(types.TypeString(recv.Type(), nil), "*") {
		case "reflect.Value", "reflect.MapIter", "reflect.rtype", "internal/reflectlite.Value":
		default:
			return nil
		}
	}
	return func(b *builder) { (&mirror{builder: b, carried: b.Var()}).build(obj.Name()) }
}

// A mirror builds the model of a function of package reflect.
type mirror struct {
	*builder
	carried constraint.Var // the boxes in the operands
}

func (m *mirror) build(name string) {
	m.Func.Recv = nil // the receiver is no object to tell calls apart by
	selects, raw := slices.Contains(selectors, name), strings.HasSuffix(m.Func.Name, rawMark)
	looks := !raw && !slices.Contains(writers, name) && !slices.ContainsFunc(m.sig.Results(), holdsPointer)
	args := m.unknowns(m.params)
	for i, t := range m.params {
		if t.Underlying().Kind == symtype.Func {
			args[i] = m.param(i)
		} else if !looks && (i == 0 || name != "MapIndex") {
			m.unwrap(m.param(i), t)
		}
	}

	results := slices.Clone(m.Func.Results)
	switch {
	case looks:
	case name == "TypeFor":
		m.Copy(m.carried, m.Box(0, m.conv.Table.Intern(symtype.Type{Kind: symtype.Param}), m.empty()))
		fallthrough
	case selects:
		m.selectPart(name, results)
	default:
		m.release(name, raw, results)
	}
	m.callBodyWith(args, results)

	// The real bodies see only unknown values and types, which have to lead somewhere.
	if name == "ValueOf" {
		value := m.sig.Results()[0]
		m.Store(m.cargo(m.Unknown(m.Var(), constraint.Reflection), value), m.Unknown(m.Var(), constraint.Reflection), m.empty())
	}
	if rtype := m.rtype(); rtype != nil {
		m.Emit(constraint.Op{Kind: constraint.Escape, Type: rtype})
	}
}

func holdsPointer(t *symtype.Type) bool { return t.Tracked() && !t.Flag() }

// selectPart fills the results that carry something, and takes them off the list.
func (m *mirror) selectPart(name string, results []constraint.Var) {
	if name == "Type" || name == "Interface" || name == "TypeAssert" || slices.Contains(addressers, name) {
		m.Invoke(m.carried, m.empty(), partsMethod, nil, vars(m.carried))
	}
	if slices.Contains(addressers, name) {
		m.Invoke(m.carried, m.empty(), addressMethod, nil, vars(m.carried))
	}
	part := m.carried
	if name == "Type" || name == "TypeOf" {
		part = m.Var()
		m.Invoke(m.carried, m.empty(), typeMethod, nil, vars(part))
	}
	for i, t := range m.sig.Results() {
		if v := m.wrap(part, t); v != 0 {
			m.Copy(results[i], v)
			results[i] = 0
		}
	}
}

// release lets the operands escape and the results be anything. A func result
// is left to the real body, which has the closure.
func (m *mirror) release(name string, raw bool, results []constraint.Var) {
	op := constraint.Op{Kind: constraint.Escape, Src: m.carried}
	if strings.HasPrefix(name, "Method") {
		op.Index = constraint.WithMethods
	}
	m.Emit(op)
	if name == "NewAt" || name == "UnsafeAddr" && raw {
		m.Emit(constraint.Op{Kind: constraint.Unseal})
	}
	if name == "Reset" {
		m.Store(m.cargo(m.param(0), m.params[0].Elem()), m.carried, m.empty())
	}
	for i, t := range m.sig.Results() {
		if t.Underlying().Kind != symtype.Func {
			m.Unknown(results[i], constraint.Reflection)
			results[i] = 0
		}
	}
}

func (m *mirror) empty() *symtype.Type { return m.conv.Table.Any() }

// rtype returns the dynamic type of a reflect.Type, or nil in package reflectlite.
func (m *mirror) rtype() *symtype.Type {
	if t := m.named("reflect", "rtype"); t != nil {
		return symtype.PointerTo(t)
	}
	return nil
}

// is reports whether t is the type of the given name in the function's package.
func (m *mirror) is(t *symtype.Type, name string) bool {
	return t.Kind == symtype.Named && t.Pkg == m.Func.Pkg && t.Name == name
}

// cargo returns the address of the first pointer in the Value or MapIter at addr.
func (m *mirror) cargo(addr constraint.Var, t *symtype.Type) constraint.Var {
	for ; t.Aggregate(); t = t.Underlying().Elems[0] {
		addr = m.Field(addr, t, 0)
	}
	return addr
}

// unwrap adds what the operand v of type t carries to m.carried.
func (m *mirror) unwrap(v constraint.Var, t *symtype.Type) {
	switch {
	case t == m.empty(), t == m.rtype():
		m.Copy(m.carried, v)
	case m.is(t, "Value"), m.is(t.Deref(), "MapIter"):
		m.Copy(m.carried, m.Load(m.cargo(v, t.Deref()), m.empty()))
	case m.is(t, "Type") && m.rtype() != nil:
		m.Copy(m.carried, m.Assert(v, m.rtype()))
	case t.Kind == symtype.Slice && t.Elem().Tracked():
		m.unwrap(m.Load(v, t.Elem()), t.Elem())
	case t.Aggregate():
		for i, field := range t.Underlying().Elems {
			if holdsPointer(field) {
				m.unwrap(m.Load(m.Field(v, t, i), field), field)
			}
		}
	case t.Kind == symtype.Slice && t.Elem().Name == "uint8":
		m.Escape(v)
	}
}

// wrap returns a value of type t that carries boxes, or 0 if t carries none.
func (m *mirror) wrap(boxes constraint.Var, t *symtype.Type) constraint.Var {
	switch {
	case t == m.empty():
		return boxes
	case m.is(t, "Value"), m.is(t.Deref(), "MapIter"):
		addr := m.Alloc(t.Deref())
		m.Store(m.cargo(addr, t.Deref()), boxes, m.empty())
		return addr
	case m.is(t, "Type") && m.rtype() != nil:
		return m.Box(boxes, m.rtype(), t)
	case m.is(t, "StructField"):
		addr := m.Alloc(t)
		for i, field := range t.Underlying().Elems {
			if m.is(field, "Type") {
				m.Store(m.Field(addr, t, i), m.wrap(boxes, field), field)
			} else if field.Tracked() {
				m.Store(m.Field(addr, t, i), m.Unknown(m.Var(), constraint.Reflection), field)
			}
		}
		return addr
	case t.Kind == symtype.Slice && m.is(t.Elem(), "Value"):
		addr := m.Alloc(t.Elem())
		m.Store(addr, m.wrap(boxes, t.Elem()), t.Elem())
		return addr
	case t.Kind == symtype.Slice, t.Kind == symtype.Param:
		return m.Assert(boxes, t)
	}
	return 0
}

// deriveReflection builds a function that returns boxes: of the parts of a value,
// of the pointers and slices into what it points to, or of its type alone.
func deriveReflection(b *constraint.Builder, symbol string, t *symtype.Type) {
	value, result, empty := b.Func.Params[0], b.Var(), t.Table().Any()
	b.Func.Results = vars(result)
	yield := func(v constraint.Var, t *symtype.Type) {
		if !t.IsInterface() {
			v = b.Box(v, t, empty)
		}
		b.Copy(result, v)
	}
	load := func(addr constraint.Var, t *symtype.Type) { yield(b.Load(addr, t), t) }
	switch u := t.Underlying(); {
	case symbol == typeMethod:
		yield(0, t)
	case symbol == addressMethod && (u.Kind == symtype.Pointer || u.Kind == symtype.Slice):
		elem := u.Elem()
		yield(value, symtype.PointerTo(elem))
		if u.Kind == symtype.Slice {
			yield(value, u)
		} else if array := elem.Underlying(); array.Kind == symtype.Array {
			yield(value, symtype.SliceOf(array.Elem()))
		}
		visibleFields(b, value, elem, func(addr constraint.Var, field *symtype.Type) { yield(addr, symtype.PointerTo(field)) })
	case symbol == addressMethod:
	case u.Kind == symtype.Array:
		yield(value, u.Elem())
	case u.Kind == symtype.Struct:
		visibleFields(b, value, t, load)
	case u.Kind == symtype.Map:
		visibleFields(b, value, t.Target(), load)
	case t.Target() != nil:
		load(value, t.Target())
	}
}

// visibleFields visits the fields that reflection hands out, if t is a struct.
func visibleFields(b *constraint.Builder, addr constraint.Var, t *symtype.Type, visit func(constraint.Var, *symtype.Type)) {
	if u := t.Underlying(); u.Kind == symtype.Struct {
		for i, field := range u.Members {
			if field.ID.Exported() || field.Embedded {
				visit(b.Field(addr, t, i), u.Elems[i])
			}
		}
	}
}
