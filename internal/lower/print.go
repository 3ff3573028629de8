package lower

import (
	"go/constant"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// printed returns the variadic argument for a call of a modeled printer: all, or a
// slice without the operands of which a constant format calls no method. The model
// does nothing else with an operand, whereas the real body needs every one.
func (f *function) printed(call *ssa.CallCommon, all constraint.Var) constraint.Var {
	last := len(call.Args) - 1
	format, ok := call.Args[last-1].(*ssa.Const)
	if !ok {
		return all
	}
	operands := variadicOperands(call.Args[last])
	held := make([]*symtype.Type, len(operands))
	for i, operand := range operands {
		if boxing, ok := operand.(*ssa.MakeInterface); ok {
			operand = boxing.X
		}
		held[i] = f.typeOf(operand)
	}
	silent := model.Silent(constant.StringVal(format.Value), held)
	// A plain number or string leads to no call either way, so it is not worth a new slice.
	worthwhile := false
	for i, t := range held {
		worthwhile = worthwhile || silent[i] && t.Kind != symtype.Basic
	}
	if !worthwhile {
		return all
	}
	elem := f.target(call.Args[last])
	slice := f.Alloc(elem)
	for i, operand := range operands {
		if !silent[i] {
			f.Store(slice, f.value(operand), elem)
		}
	}
	return slice
}

// variadicOperands returns the operands that a call lists for its variadic parameter,
// or nil if they come in a slice.
func variadicOperands(arg ssa.Value) []ssa.Value {
	slice, ok := arg.(*ssa.Slice)
	if !ok {
		return nil
	}
	array, ok := slice.X.(*ssa.Alloc)
	if !ok || array.Comment != "varargs" {
		return nil
	}
	t, ok := array.Type().Underlying().(*types.Pointer).Elem().(*types.Array)
	if !ok || len(*array.Referrers()) != int(t.Len())+1 || len(*slice.Referrers()) != 1 || slice.Pos().IsValid() {
		return nil // a variable of that name
	}
	operands := make([]ssa.Value, t.Len())
	for _, instr := range *array.Referrers() {
		if addr, ok := instr.(*ssa.IndexAddr); ok && len(*addr.Referrers()) == 1 {
			index, known := addr.Index.(*ssa.Const)
			if store, ok := (*addr.Referrers())[0].(*ssa.Store); ok && known && store.Addr == addr {
				operands[index.Int64()] = store.Val
			}
		}
	}
	if slices.Contains(operands, nil) {
		return nil
	}
	return operands
}
