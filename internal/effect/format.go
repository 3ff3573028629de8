package effect

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/gotypes"
)

// formatMethods stands for the methods by which package fmt lets an operand,
// and the values inside it, print themselves.
const formatMethods = "%v"

// format interprets the printing of v, which has type t and lies depth levels
// inside an operand. It reports whether it could tell what is called.
func (f *frame) format(t types.Type, v value, cause *Cause, depth int) bool {
	if gotypes.IsTypeParam(t) || depth > 6 || isNamed(t, "reflect", "Value") {
		return false
	}
	if types.IsInterface(t) {
		// An interface value may lead back to its own box.
		f.stack = append(f.stack, new(Summary))
		f.dispatch(Callee{formatMethods, types.Identical(t, errorType)}, v, nil, cause)
		f.stack = f.stack[:len(f.stack)-1]
		return true
	}
	for sel := range f.fn.Prog.MethodSets.MethodSet(t).Methods() {
		switch sel.Obj().Name() {
		case "Format", "Error", "String", "GoString":
			sig := sel.Type().(*types.Signature)
			if sig.Params().Len() == 2 && isNamed(sig.Params().At(0).Type(), "fmt", "State") {
				return false
			}
			if sig.Params().Len() == 0 {
				fn := f.fn.Prog.MethodValue(sel)
				if fn == nil {
					return false
				}
				s, settled := f.in.callee(f, fn)
				f.applyMasked(s, settled, []value{v}, inherited&^(Validates|Stub)) // fmt recovers
			}
		}
	}
	// Some verbs pass the methods by.
	return f.formatParts(t, v, cause, depth)
}

func (f *frame) formatParts(t types.Type, v value, cause *Cause, depth int) bool {
	f.work += 4
	if f.exhausted() {
		return false
	}
	switch t := t.Underlying().(type) {
	case *types.Pointer:
		return depth > 0 || f.format(t.Elem(), f.read(v, t.Elem()), cause, 1)
	case *types.Array:
		return f.format(t.Elem(), v, cause, depth+1)
	case *types.Slice:
		return f.format(t.Elem(), f.read(v, t.Elem()), cause, depth+1)
	case *types.Map:
		return f.format(t.Key(), f.read(v.field(step(0)), t.Key()), cause, depth+1) &&
			f.format(t.Elem(), f.read(v.field(step(1)), t.Elem()), cause, depth+1)
	case *types.Struct:
		for i := range t.NumFields() {
			// Reflection cannot call the methods of an unexported field.
			if field := t.Field(i); field.Exported() || field.Embedded() {
				if !f.format(field.Type(), f.part(v, step(i)), cause, depth+1) {
					return false
				}
			}
		}
	}
	return true
}

func isNamed(t types.Type, pkg, name string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Name() == name && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == pkg
}
