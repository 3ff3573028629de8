package lower

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// convert lowers v, a conversion of x.
func (f *function) convert(v, x ssa.Value) constraint.Var {
	from, to := x.Type(), v.Type()
	f.expose(v)
	switch {
	case isInterface(to) && !isInterface(from):
		// In a generic body this may be a ChangeType, which must still box.
		return f.box(x, to)
	case isUnsafePointer(to) || !f.typeOf(v).Tracked():
		return 0
	case isUnsafePointer(from):
		if ptr := roundTrip(v, x); ptr != nil {
			return f.value(ptr)
		}
		return f.Unknown(f.Var(), constraint.Unsafe)
	case isBasic(to, types.IsNumeric|types.IsString|types.IsBoolean):
		return f.unknownFlag()
	}
	switch v.(type) {
	case *ssa.Convert: // a string to a slice
		return f.alloc(f.target(v), "")
	case *ssa.MultiConvert: // to a slice, an array or a pointer to one, depending on type arguments
		f.Escape(f.value(x))
		return f.Unknown(f.Var(), constraint.Computed)
	}
	if src := f.value(x); src != 0 {
		return src
	}
	return f.unknownFlag()
}

func (f *function) box(x ssa.Value, iface types.Type) constraint.Var {
	t := f.typeOf(x)
	op := constraint.Op{Kind: constraint.Box, Src: f.value(x), Type: t, Types: []*symtype.Type{f.conv.Type(iface)}}
	if f.checks != nil && t.Deref().Kind == symtype.Named && isPrototype(x) {
		op.Mode = constraint.Prototype
	}
	if f.inTable(t) {
		return f.once(op)
	}
	op.Dst = f.Var()
	return f.Emit(op)
}

// isPrototype reports whether x is T{}, &T{} or (*T)(nil), as reflection is given to learn of T.
func isPrototype(x ssa.Value) bool {
	alloc, ok := x.(*ssa.Alloc)
	return isZeroConst(x) || ok && len(*alloc.Referrers()) == 1
}
