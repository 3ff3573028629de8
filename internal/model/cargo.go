package model

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A reflect.Value or MapIter carries its boxes in its first pointer, and a
// reflect.Type in place of its pointer to an rtype.

// cargo returns the address of the first pointer in the Value or MapIter at addr.
func cargo(b *constraint.Builder, addr constraint.Var, t *symtype.Type) constraint.Var {
	for ; t.Aggregate(); t = t.Underlying().Elems[0] {
		addr = b.Field(addr, t, 0)
	}
	return addr
}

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

// unwrap adds what the operand v of type t carries to dst.
func (r *reflector) unwrap(dst, v constraint.Var, t *symtype.Type) {
	switch {
	case t == r.empty(), t == r.rtype():
		r.Copy(dst, v)
	case r.is(t, "Value"), r.is(t.Deref(), "MapIter"):
		r.Copy(dst, r.Load(cargo(r.Builder, v, t.Deref()), r.empty()))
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

// deliver fills the results that carry boxes, and takes them off the list.
func (r *reflector) deliver(boxes constraint.Var, results []constraint.Var) {
	for i, t := range r.sig.Results() {
		if v := r.wrap(boxes, t); v != 0 {
			r.Copy(results[i], v)
			results[i] = 0
		}
	}
}

// wrap returns a value of type t that carries boxes, or 0 if t carries none.
func (r *reflector) wrap(boxes constraint.Var, t *symtype.Type) constraint.Var {
	switch {
	case t == r.empty():
		return boxes
	case r.is(t, "Value"), r.is(t.Deref(), "MapIter"):
		addr := r.Alloc(t.Deref())
		r.Store(cargo(r.Builder, addr, t.Deref()), boxes, r.empty())
		return addr
	case r.is(t, "Type") && r.rtype() != nil:
		return r.Box(boxes, r.rtype(), t)
	case r.is(t, "Type"): // of package reflectlite, which makes no values from it
		return 0
	case r.is(t, "StructField"), r.is(t, "Method"):
		addr := r.Alloc(t)
		for i, field := range t.Underlying().Elems {
			switch {
			case r.is(field, "Type"):
				r.Store(r.Field(addr, t, i), r.wrap(r.step(typeStep, boxes), field), field)
			case r.is(field, "Value"):
				r.Store(r.Field(addr, t, i), r.wrap(boxes, field), field)
			case field.Tracked():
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

// IsCargo reports whether field i of the struct t is where a reflect.Value carries its boxes.
func IsCargo(t *symtype.Type, i int) bool {
	return i == 0 && t.Name == "Value" && isReflectPackage(t.Pkg)
}
