package paths

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// isImmutable reports whether a field keeps the value that it was constructed with.
func (e *Engine) isImmutable(field *types.Var) bool {
	if field == nil || field.Exported() && !field.Embedded() || field.Pkg() != e.Pkg {
		return false
	}
	if _, isStruct := field.Type().Underlying().(*types.Struct); isStruct {
		return false
	}
	if e.mutable == nil {
		e.mutable = mutableFields(e.Funcs)
	}
	return !e.mutable[field]
}

// mutableFields returns the fields that funcs may write other than in a
// variable that they have just made.
func mutableFields(funcs []*ssa.Function) map[*types.Var]bool {
	mutable := map[*types.Var]bool{}
	var overwrite func(types.Type)
	overwrite = func(t types.Type) {
		if s, ok := t.Underlying().(*types.Struct); ok {
			for field := range s.Fields() {
				mutable[field.Origin()] = true
				overwrite(field.Type())
			}
		}
	}
	for _, fn := range funcs {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if store, ok := instr.(*ssa.Store); ok && !isNew(store.Addr) {
					overwrite(store.Val.Type())
				} else if addr, ok := instr.(*ssa.FieldAddr); ok && isWritten(addr) {
					mutable[gotypes.Field(addr.X.Type(), addr.Field)] = true
				}
			}
		}
	}
	return mutable
}

func isWritten(addr *ssa.FieldAddr) bool {
	for _, user := range *addr.Referrers() {
		store, isStore := user.(*ssa.Store)
		if _, isLoad := user.(*ssa.UnOp); !isLoad && !(isStore && store.Addr == addr && isNew(addr)) {
			return true
		}
	}
	return false
}

func isNew(addr ssa.Value) bool {
	if field, ok := addr.(*ssa.FieldAddr); ok {
		return isNew(field.X)
	}
	_, ok := addr.(*ssa.Alloc)
	return ok
}
