package lower

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

func (f *function) call(instr ssa.CallInstruction) {
	common, value := instr.Common(), instr.Value()
	f.Pos = common.Pos()
	if builtin, ok := common.Value.(*ssa.Builtin); ok {
		if dst := f.builtin(builtin.Name(), common); value != nil {
			f.define(value, dst)
			f.expose(value)
		}
		return
	}

	if f.checks != nil {
		f.search(instr)
	}
	args := f.values(common.Args)
	var results []constraint.Var
	if value != nil {
		results = f.results(value)
	}
	fn, static := common.Value.(*ssa.Function)
	switch {
	case common.IsInvoke():
		f.invoke(common, args, results)
	case static:
		name, typeArgs := f.refer(fn)
		name = model.Variant(name, instr, f.inert)
		if f.checks != nil && model.IsPrintf(name) {
			args[len(args)-1] = f.printed(common, args[len(args)-1])
		}
		f.Emit(constraint.Op{Kind: constraint.Call, Name: name, Types: typeArgs, Args: args, Results: results})
	default:
		src := f.value(common.Value)
		f.Emit(constraint.Op{Kind: constraint.CallValue, Src: src, Type: f.typeOf(common.Value), Args: args, Results: results})
	}

	op := &f.Func.Ops[len(f.Func.Ops)-1]
	switch instr.(type) {
	case *ssa.Defer:
		op.Mode |= constraint.Deferred
	case *ssa.Go:
		op.Mode |= constraint.Spawned
	}
	if f.fn.Synthetic == "package initializer" && (gotypes.InTestFile(f.fn.Prog.Fset, f.Pos) || static && fn.Pkg == f.fn.Pkg && gotypes.InTestFile(fn.Prog.Fset, fn.Pos())) {
		op.Mode |= constraint.InTest
	}
}

// results defines the value of a call and returns the variables that the callee fills.
func (f *function) results(call *ssa.Call) []constraint.Var {
	tuple := call.Call.Signature().Results()
	if tuple.Len() == 0 {
		return nil
	}
	values := make([]constraint.Var, tuple.Len())
	filled := make([]constraint.Var, tuple.Len())
	for i := range values {
		if values[i] = f.result(tuple.At(i).Type()); values[i] != f.computed {
			filled[i] = values[i]
		}
	}
	if len(values) == 1 {
		f.define(call, values[0])
	} else {
		f.defineTuple(call, values...)
	}
	return filled
}

func (f *function) invoke(common *ssa.CallCommon, args, results []constraint.Var) {
	recv, iface := f.value(common.Value), f.typeOf(common.Value)
	if gotypes.IsTypeParam(common.Value.Type()) {
		bound := f.conv.Type(common.Value.Type().Underlying())
		recv, iface = f.Box(recv, iface, bound), bound
	}
	f.Invoke(recv, iface, f.conv.ID(common.Method), args, results)
}

// builtin lowers a call of a built-in function and returns its result.
func (f *function) builtin(name string, call *ssa.CallCommon) constraint.Var {
	args := call.Args
	switch name {
	case "append":
		return f.append(args[0], args[1])
	case "copy":
		f.copyElements(f.value(args[0]), args[1], f.target(args[0]))
	case "clear":
		if _, ok := coreType(args[0].Type()).(*types.Slice); ok {
			f.Clear(f.value(args[0]), f.target(args[0]), constraint.Excused, 0)
		}
	case "panic":
		f.Emit(constraint.Op{Kind: constraint.Panic, Src: f.value(args[0])})
	case "recover":
		return f.Emit(constraint.Op{Kind: constraint.Recover, Dst: f.Var()})
	case "ssa:wrapnilchk", "SliceData", "Slice":
		return f.value(args[0])
	case "StringData":
		return f.Unknown(f.Var(), constraint.Unsafe)
	case "min", "max":
		return f.scalar(args[0].Type())
	}
	return 0
}

// append lowers append(s, more...), whose result is s or a new array.
func (f *function) append(s, more ssa.Value) constraint.Var {
	elem := f.target(s)
	fresh, dst := f.Alloc(elem), f.Var()
	f.copyElements(fresh, s, elem)
	f.Copy(dst, fresh)
	f.Excuse(dst, f.value(s))
	f.copyElements(dst, more, elem)
	return dst
}

func (f *function) copyElements(dst constraint.Var, src ssa.Value, elem *symtype.Type) {
	if elem.Tracked() {
		f.Store(dst, f.Load(f.value(src), elem), elem)
	}
}
