package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

func (f *function) instruction(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case ssa.CallInstruction:
		f.call(instr)
	case *ssa.Store:
		if t := f.typeOf(instr.Val); t.Tracked() {
			f.Store(f.value(instr.Addr), f.value(instr.Val), t)
		}
	case *ssa.Send:
		f.Store(f.value(instr.Chan), f.value(instr.X), f.typeOf(instr.X))
	case *ssa.MapUpdate:
		f.storeEntry(instr.Map, symtype.MapKey, instr.Key)
		f.storeEntry(instr.Map, symtype.MapElem, instr.Value)
	case *ssa.Return:
		f.ret(instr)
	case *ssa.Panic:
		// Without a position it is one that go/ssa adds, which stands for a runtime error.
		if instr.Pos().IsValid() && !followsNoReturn(instr) {
			f.Emit(constraint.Op{Kind: constraint.Panic, Src: f.value(instr.X)})
		}
	case *ssa.If, *ssa.Jump, *ssa.RunDefers, *ssa.DebugRef, *ssa.Range:
	case *ssa.Next:
		f.next(instr)
	case *ssa.Select:
		f.selection(instr)
	case ssa.Value:
		if _, commaOK := instr.Type().(*types.Tuple); commaOK {
			f.defineTuple(instr, f.expression(instr), f.unknownFlag())
		} else {
			f.define(instr, f.expression(instr))
		}
	default:
		panic(fmt.Sprintf("unexpected instruction %T", instr))
	}
}

// followsNoReturn reports whether p is the panic that go/ssa puts after a call
// that cannot return, at the same position. It never runs.
func followsNoReturn(p *ssa.Panic) bool {
	return slices.ContainsFunc(p.Block().Instrs, func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && call.Pos() == p.Pos()
	})
}

// expression lowers an instruction that yields a value, or a value and "ok".
func (f *function) expression(v ssa.Value) constraint.Var {
	switch v := v.(type) {
	case *ssa.Alloc:
		return f.variable(v)
	case *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
		t := f.target(v)
		addr := f.alloc(t, "")
		if s, ok := v.(*ssa.MakeSlice); ok && !isZeroConst(s.Len) {
			f.Clear(addr, t, constraint.Excused, 0)
		}
		return addr
	case *ssa.MakeClosure:
		return f.closure(v.Fn.(*ssa.Function), v.Bindings, v.Type())
	case *ssa.FieldAddr:
		return f.field(v.X, v.X.Type(), v.Field)
	case *ssa.Field:
		if t := f.typeOf(v); t.Tracked() {
			return f.Load(f.Field(f.value(v.X), f.structType(v.X.Type()), v.Field), t)
		}
		return 0
	case *ssa.IndexAddr:
		return f.value(v.X)
	case *ssa.Index:
		return f.element(v.X, v.Type())
	case *ssa.Slice:
		return f.value(v.X)
	case *ssa.Lookup:
		return f.lookup(v)
	case *ssa.UnOp:
		return f.unary(v)
	case *ssa.BinOp:
		return f.scalar(v.Type())
	case *ssa.Extract:
		return f.tuples[v.Tuple][v.Index]
	case *ssa.TypeAssert:
		return f.assert(v)
	case *ssa.MakeInterface:
		return f.convert(v, v.X)
	case *ssa.ChangeInterface:
		return f.value(v.X)
	case *ssa.ChangeType:
		return f.convert(v, v.X)
	case *ssa.Convert:
		return f.convert(v, v.X)
	case *ssa.MultiConvert:
		return f.convert(v, v.X)
	case *ssa.SliceToArrayPointer:
		return f.value(v.X)
	}
	panic(fmt.Sprintf("unexpected instruction %T", v))
}

// structType returns the symbol of t, or of its core type if t is a type parameter.
func (f *function) structType(t types.Type) *symtype.Type {
	if gotypes.IsTypeParam(t) {
		t = coreType(t)
	}
	return f.conv.Type(t)
}

func (f *function) field(x ssa.Value, ptr types.Type, i int) constraint.Var {
	t := f.structType(coreType(ptr).(*types.Pointer).Elem())
	addr := f.Field(f.value(x), t, i)
	if f.checks != nil && !t.Opaque() && f.checks.Unseen(t.Underlying().Members[i].ID.Name()) {
		f.Escape(addr)
	}
	return addr
}

// element lowers x[i] for an array, or for a type parameter that may be one.
func (f *function) element(x ssa.Value, result types.Type) constraint.Var {
	if gotypes.IsTypeParam(x.Type()) || isBasic(x.Type(), types.IsString) {
		f.Escape(f.value(x))
		return f.Unknown(f.VarFor(f.conv.Type(result)), constraint.Computed)
	}
	return f.value(x)
}

func (f *function) unary(v *ssa.UnOp) constraint.Var {
	switch v.Op {
	case token.MUL:
		if t := f.typeOf(v); t.Tracked() {
			return f.Load(f.value(v.X), t)
		}
		return 0
	case token.ARROW:
		return f.receive(v.X)
	}
	return f.scalar(v.Type())
}

// orZero returns x, or the zero value that a lookup or receive yields when it fails.
func (f *function) orZero(x constraint.Var, t *symtype.Type) constraint.Var {
	if x == 0 || x == f.computed {
		return x
	}
	dst := f.Var()
	f.Copy(dst, x)
	return f.Nil(dst, t, constraint.Excused)
}

func (f *function) receive(ch ssa.Value) constraint.Var {
	t := f.target(ch)
	return f.orZero(f.Load(f.value(ch), t), t)
}

func (f *function) selection(sel *ssa.Select) {
	vars := []constraint.Var{0, f.unknownFlag()}
	for _, state := range sel.States {
		if state.Dir == types.RecvOnly {
			vars = append(vars, f.receive(state.Chan))
		} else {
			f.Store(f.value(state.Chan), f.value(state.Send), f.typeOf(state.Send))
		}
	}
	f.defineTuple(sel, vars...)
}

func (f *function) loadEntry(m ssa.Value, part int) constraint.Var {
	entry := f.target(m)
	if t := entry.Elems[part]; t.Tracked() {
		return f.Load(f.Field(f.value(m), entry, part), t)
	}
	return 0
}

func (f *function) storeEntry(m ssa.Value, part int, v ssa.Value) {
	entry := f.target(m)
	if t := entry.Elems[part]; t.Tracked() {
		f.Store(f.Field(f.value(m), entry, part), f.value(v), t)
	}
}

func (f *function) lookup(v *ssa.Lookup) constraint.Var {
	if _, ok := coreType(v.X.Type()).(*types.Map); !ok {
		return 0 // a byte of a string
	}
	return f.orZero(f.loadEntry(v.X, symtype.MapElem), f.target(v.X).Elems[symtype.MapElem])
}

func (f *function) next(next *ssa.Next) {
	if next.IsString {
		f.defineTuple(next, f.unknownFlag(), 0, 0)
		return
	}
	m := next.Iter.(*ssa.Range).X
	f.defineTuple(next, f.unknownFlag(), f.loadEntry(m, symtype.MapKey), f.loadEntry(m, symtype.MapElem))
}

func (f *function) assert(v *ssa.TypeAssert) constraint.Var {
	t, form := f.conv.Type(v.AssertedType), constraint.Single
	if v.CommaOk {
		form = constraint.CommaOK
	} else if !v.Pos().IsValid() || types.Identical(v.AssertedType, v.X.Type()) {
		form = constraint.Implicit // the nil check of a method value
	}
	src := f.value(v.X)
	if gotypes.IsTypeParam(v.X.Type()) {
		src = f.Box(src, f.typeOf(v.X), f.conv.Table.Any())
	}
	op := constraint.Op{Kind: constraint.Assert, Dst: f.VarFor(t), Src: src, Type: t, Index: int32(form)}
	if f.checks != nil {
		op.Name, op.Types = accessPath(v.X), f.misformed(v)
	}
	dst := f.Emit(op)
	if v.CommaOk {
		f.Nil(dst, t, constraint.Excused)
	}
	return dst
}

// accessPath returns a string that is the same for two reads of the same
// variable, field or element in one function.
func accessPath(v ssa.Value) string {
	switch v := v.(type) {
	case *ssa.UnOp:
		return accessPath(v.X)
	case *ssa.Extract:
		return accessPath(v.Tuple)
	case *ssa.TypeAssert:
		return accessPath(v.X)
	case *ssa.FieldAddr:
		return fmt.Sprint(accessPath(v.X), ".", v.Field)
	case *ssa.Field:
		return fmt.Sprint(accessPath(v.X), ".", v.Field)
	case *ssa.Lookup:
		return accessPath(v.X) + "[" + accessPath(v.Index)
	case *ssa.IndexAddr:
		return accessPath(v.X) + "[" + accessPath(v.Index)
	}
	return v.Name()
}

// ret lowers a return. Results that come with an error or a false "ok" are not
// meant to be used, so a nil among them is excused.
func (f *function) ret(ret *ssa.Return) {
	failure := mayFail(ret)
	for i, v := range ret.Results {
		switch dst := f.Func.Results[i]; {
		case dst == 0:
		case failure && i < len(ret.Results)-1:
			f.Excuse(dst, f.value(v))
		default:
			f.Copy(dst, f.value(v))
		}
	}
}

// mayFail reports whether the last result of ret can be an error or false.
func mayFail(ret *ssa.Return) bool {
	if len(ret.Results) == 0 {
		return false
	}
	last := ret.Results[len(ret.Results)-1]
	// A function that defers stores its results first, and loads them to return.
	if load, ok := last.(*ssa.UnOp); ok {
		for _, instr := range ret.Block().Instrs {
			if store, ok := instr.(*ssa.Store); ok && store.Addr == load.X {
				last = store.Val
			}
		}
	}
	c, isConst := last.(*ssa.Const)
	if isBasic(last.Type(), types.IsBoolean) {
		return !isConst || isZero(c)
	}
	return !isConst && gotypes.IsError(last.Type())
}

func isZeroConst(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && isZero(c)
}
