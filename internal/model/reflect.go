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
// and stands for their types and those that they are made of. So to select a
// part changes nothing, and every other operation applies to all the parts that
// it can, by way of a function derived from their type.
//
// A function that is not listed here only looks, unless its results hold a
// pointer, as those of Call and Method do. Then its operands escape and its
// results are unknown.

// rawMark ends the symbol of a call that turns a reflect.Value into a pointer.
const rawMark = variantMark + "raw"

// An operation returns the boxes for the results, given those in the first operand and the rest.
type operation func(r *reflector, first, rest constraint.Var) constraint.Var

var operations = make(map[string]operation)

func init() {
	add := func(names string, op operation) {
		for name := range strings.FieldsSeq(names) {
			operations[name] = op
		}
	}
	derived := func(symbol string) operation {
		return func(r *reflector, first, _ constraint.Var) constraint.Var { return r.apply(symbol, first, 0) }
	}
	add(`ValueOf Indirect Elem Field FieldByIndex FieldByIndexErr FieldByName FieldByNameFunc VisibleFields
		Index MapIndex MapKeys MapRange Key Value Recv TryRecv In Out PointerTo PtrTo Swapper`,
		func(_ *reflector, first, _ constraint.Var) constraint.Var { return first })
	add("TypeOf", derived(typeMethod))
	add("Type", derived(typesMethod))
	add("Interface TypeAssert Bytes", derived(partsMethod))
	add("New Zero MakeSlice MakeMap MakeMapWithSize MakeChan", derived(makeMethod))
	add("Grow", derived(growMethod))
	add("TypeFor", func(r *reflector, _, _ constraint.Var) constraint.Var {
		return r.Box(0, symtype.PointerTo(r.conv.Table.Intern(symtype.Type{Kind: symtype.Param})), r.empty())
	})
	add("Addr Slice Slice3", func(r *reflector, first, _ constraint.Var) constraint.Var {
		return r.union(first, r.apply(addressMethod, first, 0))
	})
	add("Set SetBytes SetMapIndex SetIterKey SetIterValue Send TrySend Copy", (*reflector).store)
	add("Append AppendSlice", func(r *reflector, first, rest constraint.Var) constraint.Var {
		return r.store(r.union(first, r.apply(growMethod, first, 0)), r.union(first, rest))
	})
	add("Convert", func(r *reflector, first, rest constraint.Var) constraint.Var {
		return r.union(first, r.store(r.apply(makeMethod, rest, 0), first))
	})
	add("Reset", func(r *reflector, _, rest constraint.Var) constraint.Var {
		r.Store(r.cargo(r.param(0), r.params[0].Elem()), rest, r.empty())
		return 0
	})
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
	return func(b *builder) { (&reflector{b}).build(obj.Name()) }
}

// A reflector builds the model of a function of package reflect.
type reflector struct{ *builder }

func (r *reflector) build(name string) {
	op, raw := operations[name], strings.HasSuffix(r.Func.Name, rawMark)
	r.Func.Recv = nil // the receiver is no object to tell calls apart by

	// The real body gets the func operands, and gives the results that carry nothing.
	args, results := r.unknowns(r.params), slices.Clone(r.Func.Results)
	for i, t := range r.params {
		if t.Underlying().Kind == symtype.Func {
			args[i] = r.param(i)
		}
	}
	if op != nil {
		first, rest := r.operands()
		r.deliver(op(r, first, rest), results)
	} else if raw || slices.ContainsFunc(r.sig.Results(), holdsPointer) {
		r.release(name, raw, results)
	}
	r.callBodyWith(args, results)

	// The real bodies see only unknown values and types, which have to lead somewhere.
	if name == "ValueOf" {
		unknown := r.Unknown(r.Var(), constraint.Reflection)
		r.Store(r.cargo(unknown, r.sig.Results()[0]), unknown, r.empty())
	}
	if rtype := r.rtype(); rtype != nil {
		r.Emit(constraint.Op{Kind: constraint.Escape, Type: rtype})
	}
}

// Blind keeps the real bodies of package reflect apart from what the models
// carry. They call each other directly, and a Value is unknown to them.
func Blind(fn *constraint.Func) {
	if !isReflectPackage(fn.Pkg) {
		return
	}
	b := &constraint.Builder{Func: fn}
	unknown := b.Unknown(b.Var(), constraint.Reflection)
	cargo := make(map[constraint.Var]bool)
	for i := range fn.Ops {
		switch op := &fn.Ops[i]; {
		case op.Kind == constraint.Field:
			cargo[op.Dst] = op.Index == 0 && op.Type.Pkg == fn.Pkg && op.Type.Name == "Value"
		case op.Kind == constraint.Load && cargo[op.Src]:
			op.Kind, op.Src = constraint.Copy, unknown
		case op.Kind == constraint.Store && cargo[op.Dst]:
			op.Src = unknown
		case op.Kind == constraint.Call && constraint.PkgOf(op.Name) == fn.Pkg:
			op.Name = Base(op.Name) + bodyMark
		}
	}
}

// operands returns the boxes that the first operand carries, and those of the rest.
func (r *reflector) operands() (first, rest constraint.Var) {
	first, rest = r.Var(), r.Var()
	for i, t := range r.params {
		if i == 0 {
			r.unwrap(first, r.param(i), t)
		} else {
			r.unwrap(rest, r.param(i), t)
		}
	}
	return first, rest
}

// apply invokes a derived function on some boxes, with others as its operand.
func (r *reflector) apply(symbol string, boxes, operand constraint.Var) constraint.Var {
	result := r.Var()
	r.Invoke(boxes, r.empty(), symtype.ID(symbol), vars(operand), vars(result))
	return result
}

func (r *reflector) union(a, b constraint.Var) constraint.Var {
	both := r.Var()
	r.Copy(both, a)
	r.Copy(both, b)
	return both
}

// store assigns the parts of src to those of dst, which it returns.
func (r *reflector) store(dst, src constraint.Var) constraint.Var {
	r.apply(storeMethod, dst, r.apply(partsMethod, src, 0))
	return dst
}

// deliver fills the results that carry boxes, and takes them off the list.
func (r *reflector) deliver(boxes constraint.Var, results []constraint.Var) {
	for i, t := range r.sig.Results() {
		if v := r.wrap(boxes, t); v != 0 {
			r.Copy(results[i], v)
			results[i] = 0
		}
	}
}

// release lets the operands escape and the results be anything. A func result
// is left to the real body, which has the closure.
func (r *reflector) release(name string, raw bool, results []constraint.Var) {
	op := constraint.Op{Kind: constraint.Escape, Src: r.union(r.operands())}
	if strings.HasPrefix(name, "Method") {
		op.Index = constraint.WithMethods
	}
	r.Emit(op)
	if raw {
		r.apply(exposeMethod, op.Src, 0)
	}
	if name == "NewAt" || name == "UnsafeAddr" && raw {
		r.Emit(constraint.Op{Kind: constraint.Unseal})
	}
	for i, t := range r.sig.Results() {
		if t.Underlying().Kind != symtype.Func {
			r.Unknown(results[i], constraint.Reflection)
			results[i] = 0
		}
	}
}

func (r *reflector) empty() *symtype.Type { return r.conv.Table.Any() }

// rtype returns the dynamic type of a reflect.Type, or nil in package reflectlite.
func (r *reflector) rtype() *symtype.Type {
	if t := r.named("reflect", "rtype"); t != nil {
		return symtype.PointerTo(t)
	}
	return nil
}

// is reports whether t is the type of the given name in the function's package.
func (r *reflector) is(t *symtype.Type, name string) bool {
	return t.Kind == symtype.Named && t.Pkg == r.Func.Pkg && t.Name == name
}

// cargo returns the address of the first pointer in the Value or MapIter at addr.
func (r *reflector) cargo(addr constraint.Var, t *symtype.Type) constraint.Var {
	for ; t.Aggregate(); t = t.Underlying().Elems[0] {
		addr = r.Field(addr, t, 0)
	}
	return addr
}

// unwrap adds what the operand v of type t carries to dst.
func (r *reflector) unwrap(dst, v constraint.Var, t *symtype.Type) {
	switch {
	case t == r.empty(), t == r.rtype():
		r.Copy(dst, v)
	case r.is(t, "Value"), r.is(t.Deref(), "MapIter"):
		r.Copy(dst, r.Load(r.cargo(v, t.Deref()), r.empty()))
	case r.is(t, "Type") && r.rtype() != nil:
		r.Copy(dst, r.Assert(v, r.rtype()))
	case t.Kind == symtype.Slice && t.Elem().Tracked():
		r.unwrap(dst, r.Load(v, t.Elem()), t.Elem())
	case t.Aggregate():
		for i, field := range t.Underlying().Elems {
			if holdsPointer(field) {
				r.unwrap(dst, r.Load(r.Field(v, t, i), field), field)
			}
		}
	case t.Kind == symtype.Slice && t.Elem().Name == "uint8":
		r.Copy(dst, r.Box(v, t, r.empty()))
	}
}

// wrap returns a value of type t that carries boxes, or 0 if t carries none.
func (r *reflector) wrap(boxes constraint.Var, t *symtype.Type) constraint.Var {
	switch {
	case t == r.empty():
		return boxes
	case r.is(t, "Value"), r.is(t.Deref(), "MapIter"):
		addr := r.Alloc(t.Deref())
		r.Store(r.cargo(addr, t.Deref()), boxes, r.empty())
		return addr
	case r.is(t, "Type") && r.rtype() != nil:
		return r.Box(boxes, r.rtype(), t)
	case r.is(t, "StructField"):
		addr := r.Alloc(t)
		for i, field := range t.Underlying().Elems {
			if r.is(field, "Type") {
				r.Store(r.Field(addr, t, i), r.wrap(boxes, field), field)
			} else if field.Tracked() {
				r.Store(r.Field(addr, t, i), r.Unknown(r.Var(), constraint.Reflection), field)
			}
		}
		return addr
	case t.Kind == symtype.Slice && t.Elem().Aggregate():
		addr := r.Alloc(t.Elem())
		r.Store(addr, r.wrap(boxes, t.Elem()), t.Elem())
		return addr
	case t.Kind == symtype.Slice, t.Kind == symtype.Param:
		return r.Assert(boxes, t)
	}
	return 0
}
