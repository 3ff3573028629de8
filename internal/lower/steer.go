package lower

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// This file tells tags and settings from data, among the values that the solver
// does not follow. Taking data for a setting only loses a finding.

func isGlobalLoad(v ssa.Value) bool {
	load, ok := v.(*ssa.UnOp)
	if ok {
		_, ok = load.X.(*ssa.Global)
	}
	return ok
}

// steers reports whether a number or string that is compared with a constant is
// a tag or a setting, as opposed to data. A parameter or map element is one only when compared
// with a particular value, which tag says.
func (f *function) steers(v ssa.Value, tag bool) bool {
	switch v := v.(type) {
	case *ssa.Parameter, *ssa.FreeVar, *ssa.Alloc, *ssa.Lookup:
		return tag
	case *ssa.Extract:
		_, isLookup := v.Tuple.(*ssa.Lookup)
		return tag && isLookup
	case *ssa.Global:
		return f.checks.Own(v.Pkg.Pkg)
	case *ssa.FieldAddr:
		return f.ownsField(coreType(v.X.Type()).(*types.Pointer).Elem(), v.Field)
	case *ssa.Field:
		return f.ownsField(v.X.Type(), v.Field)
	case *ssa.UnOp:
		return v.Op == token.MUL && f.steers(v.X, tag)
	case *ssa.Convert:
		return f.typeOf(v.X).Flag() || f.steers(v.X, tag)
	case *ssa.ChangeType:
		return f.typeOf(v.X).Flag() || f.steers(v.X, tag)
	case *ssa.BinOp:
		return v.Op == token.AND && (f.steers(v.X, true) || f.steers(v.Y, true))
	case *ssa.Phi:
		return !slices.ContainsFunc(v.Edges, func(edge ssa.Value) bool { _, ok := edge.(*ssa.Const); return !ok })
	case *ssa.Call:
		if b, ok := v.Call.Value.(*ssa.Builtin); ok {
			return b.Name() == "len" && f.steers(v.Call.Args[0], false)
		}
		return !f.testsData(&v.Call) && (tag || !slices.ContainsFunc(v.Call.Args, f.isData) && !f.readsInput(&v.Call))
	}
	return false
}

func (f *function) ownsField(t types.Type, i int) bool {
	return f.checks.Own(coreType(t).(*types.Struct).Field(i).Pkg())
}

// testsData reports whether the result of a call depends on data that it is
// given. If it is given none, or may consult the program's own state, it may
// well be a guard spelled as a function.
func (f *function) testsData(call *ssa.CallCommon) bool {
	callee := call.StaticCallee()
	if callee == nil {
		return false
	}
	if slices.ContainsFunc(call.Args, func(arg ssa.Value) bool { return isInterface(arg.Type()) && !gotypes.IsError(arg.Type()) }) {
		return false
	}
	data := slices.ContainsFunc(call.Args, f.isData)
	if obj := callee.Object(); !data || obj == nil || !f.checks.Own(obj.Pkg()) {
		return data && obj != nil
	}
	return len(callee.Blocks) > 0 && !readsState(callee)
}

// isSetting reports whether v is a field of the user's that this function does not change.
func (f *function) isSetting(v ssa.Value) bool {
	load, ok := v.(*ssa.UnOp)
	if !ok || !f.steers(v, false) {
		return false
	}
	if f.stored == nil {
		f.stored = make(map[string]bool)
		for _, block := range f.fn.Blocks {
			for _, instr := range block.Instrs {
				if store, ok := instr.(*ssa.Store); ok {
					f.stored[accessPath(store.Addr)] = true
				}
			}
		}
	}
	return !f.stored[accessPath(load.X)]
}

// readsInput reports whether a call asks a dependency about a value that came in
// through a parameter, as a handler asks about its request.
func (f *function) readsInput(call *ssa.CallCommon) bool {
	callee := call.StaticCallee()
	if callee == nil || callee.Object() == nil || f.checks.Own(callee.Object().Pkg()) || len(call.Args) == 0 {
		return false
	}
	switch v := call.Args[0].(type) {
	case *ssa.Call:
		return f.readsInput(&v.Call)
	case *ssa.UnOp:
		_, isField := v.X.(*ssa.FieldAddr)
		return isField && !f.steers(v.X, false)
	case *ssa.Parameter:
		return true
	}
	return false
}

// isData reports whether v is an error, or a number, string or slice of them that varies.
func (f *function) isData(v ssa.Value) bool {
	if _, isConst := v.(*ssa.Const); isConst {
		return false
	}
	t := f.typeOf(v)
	if t.Underlying().Kind == symtype.Slice {
		t = t.Target()
	}
	return !t.Tracked() || gotypes.IsError(v.Type())
}

// readsState reports whether fn itself tests a dynamic type, or reads a field or
// a package variable that holds pointers.
func readsState(fn *ssa.Function) bool {
	for _, block := range fn.Blocks {
		for _, instr := range block.Instrs {
			if _, ok := instr.(*ssa.TypeAssert); ok {
				return true
			}
			load, ok := instr.(*ssa.UnOp)
			if !ok || load.Op != token.MUL || isBasic(load.Type(), types.IsNumeric|types.IsString) {
				continue
			}
			switch load.X.(type) {
			case *ssa.FieldAddr, *ssa.Global:
				return true
			}
		}
	}
	return false
}
