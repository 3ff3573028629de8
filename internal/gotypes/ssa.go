package gotypes

import (
	"go/token"
	"go/types"
	"iter"

	"golang.org/x/tools/go/ssa"
)

// Instructions yields the instructions of fn.
func Instructions(fn *ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if !yield(instr) {
					return
				}
			}
		}
	}
}

// IsNil reports whether v is the constant nil.
func IsNil(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.IsNil()
}

// NilTested returns the value that cond compares with nil, or nil.
func NilTested(cond ssa.Value) ssa.Value {
	switch cmp, ok := cond.(*ssa.BinOp); {
	case !ok:
	case IsNil(cmp.Y):
		return cmp.X
	case IsNil(cmp.X):
		return cmp.Y
	}
	return nil
}

// RangeElement returns the slice of which v is each element in turn, or nil.
func RangeElement(v ssa.Value) ssa.Value {
	if load, ok := v.(*ssa.UnOp); ok {
		if addr, ok := load.X.(*ssa.IndexAddr); ok {
			if index, ok := addr.Index.(*ssa.BinOp); ok && index.Block().Comment == "rangeindex.loop" {
				return addr.X
			}
		}
	}
	return nil
}

// Container returns the slice, map or channel of which v may be any element, or nil.
func Container(v ssa.Value) ssa.Value {
	switch v := v.(type) {
	case *ssa.UnOp:
		if v.Op == token.ARROW {
			return v.X
		}
		if addr, ok := v.X.(*ssa.IndexAddr); ok {
			if _, fixed := addr.Index.(*ssa.Const); !fixed {
				return addr.X
			}
		}
	case *ssa.Lookup:
		return v.X
	case *ssa.Extract:
		switch tuple := v.Tuple.(type) {
		case *ssa.Next:
			if v.Index == 2 {
				return tuple.Iter.(*ssa.Range).X
			}
		case *ssa.Select:
			received := v.Index - 2
			for _, state := range tuple.States {
				if state.Dir == types.RecvOnly {
					if received--; received == -1 {
						return state.Chan
					}
				}
			}
		case *ssa.UnOp, *ssa.Lookup:
			if v.Index == 0 {
				return Container(tuple)
			}
		}
	}
	return nil
}

// Relative returns t as the package from would write it.
func Relative(t types.Type, from *types.Package) string {
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg == from {
			return ""
		}
		return pkg.Name()
	})
}
