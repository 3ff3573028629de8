package effect

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// convert evaluates the conversions. An interface value points to a box, a
// fresh object that is tagged with the dynamic type and holds the value.
func (f *frame) convert(v ssa.Value) value {
	switch v := v.(type) {
	case *ssa.MakeInterface:
		return f.box(v.X)
	case *ssa.ChangeInterface:
		return f.markErrors(v.X)
	case *ssa.ChangeType:
		if gotypes.IsTypeParam(v.X.Type()) && types.IsInterface(v.Type()) && !gotypes.IsTypeParam(v.Type()) {
			return f.box(v.X)
		}
		return f.get(v.X)
	case *ssa.SliceToArrayPointer:
		return f.get(v.X)
	case *ssa.TypeAssert:
		return f.assert(v)
	case *ssa.MultiConvert:
		x := f.get(v.X)
		return f.union(f.union(x, f.read(x, v.Type())), f.world.pointer())
	case *ssa.Convert:
		switch {
		case isBasic(v.X.Type(), types.UnsafePointer), isBasic(v.X.Type(), types.Uintptr):
			return f.union(f.get(v.X), f.world.pointer()) // paths no longer describe the memory
		case isBasic(v.Type(), types.UnsafePointer):
			return f.get(v.X)
		case !f.in.holdsPointers(v.Type()):
			f.touch(Read, f.get(v.X))
			return nil
		}
		return f.union(f.get(v.X), f.alloc(0).pointer())
	}
	return nil
}

func (f *frame) box(x ssa.Value) value {
	o := f.alloc(0)
	o.typ = x.Type()
	f.grow(&o.stored, f.get(x))
	if gotypes.IsTypeParam(x.Type()) { // it may be an interface already
		return f.union(o.pointer(), f.get(x))
	}
	return o.pointer()
}

func (f *frame) assert(v *ssa.TypeAssert) value {
	x := f.get(v.X)
	fromCaller := slices.ContainsFunc(x, func(r ref) bool { return r.obj.kind != Fresh })
	if fromCaller && !v.CommaOk && v.Pos().IsValid() && !types.Identical(v.AssertedType, v.X.Type()) {
		f.note(Panics | Validates)
	}
	switch {
	case gotypes.IsTypeParam(v.AssertedType):
		x = f.union(x, f.load(x))
	case !types.IsInterface(v.AssertedType):
		x = f.load(x)
	}
	return commaOk(x, v.CommaOk)
}

// markErrors returns the value of x, and remembers if it is an error.
func (f *frame) markErrors(x ssa.Value) value {
	if !types.Identical(x.Type(), errorType) {
		return f.get(x)
	}
	v := f.get(x).flat()
	for i, r := range v {
		if r.obj.kind == World {
			v[i].obj = f.someError
		} else if r.obj.kind != Deep {
			r.obj.isError = true
		}
	}
	return v
}

var errorType = types.Universe.Lookup("error").Type()

func isBasic(t types.Type, kind types.BasicKind) bool {
	b, ok := t.Underlying().(*types.Basic)
	return ok && b.Kind() == kind
}

// holdsPointers reports whether a value of type t can lead to a variable.
func (in *Inferrer) holdsPointers(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() == types.UnsafePointer
	case *types.Array:
		return in.holdsPointers(t.Elem())
	case *types.Struct:
		holds, ok := in.structs[t]
		if !ok {
			for field := range t.Fields() {
				holds = holds || in.holdsPointers(field.Type())
			}
			in.structs[t] = holds
		}
		return holds
	}
	return true
}
