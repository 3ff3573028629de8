package key

import (
	"go/token"
	"go/types"
	"strconv"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// Compute returns the key of v if that follows from the keys of its operands.
// It returns nil if v is an input, reads memory or makes something new.
func (t *Table) Compute(v ssa.Value, operand func(ssa.Value) *Key) *Key {
	switch v := v.(type) {
	case *ssa.Const:
		if v.Value == nil {
			return t.Zero
		}
		return t.Constant(v.Value.ExactString())
	case *ssa.Global:
		return t.Global(v.String())
	case *ssa.ChangeType:
		return operand(v.X)
	case *ssa.ChangeInterface:
		return operand(v.X)
	case *ssa.MakeInterface:
		if gotypes.IsTypeParam(v.X.Type()) {
			return operand(v.X)
		}
		return t.Intern(Shape{Op: Box, Name: t.typeName(v.X.Type()), A: operand(v.X)})
	case *ssa.TypeAssert:
		if !v.CommaOk {
			return Asserted(operand(v.X), v.AssertedType)
		}
	case *ssa.Extract:
		return t.Select(operand(v.Tuple), strconv.Itoa(v.Index))
	case *ssa.Field:
		return t.Select(operand(v.X), gotypes.FieldName(v.X.Type(), v.Field))
	case *ssa.FieldAddr:
		return t.Field(operand(v.X), gotypes.FieldName(v.X.Type(), v.Field))
	case *ssa.IndexAddr:
		return t.Index(operand(v.X), operand(v.Index))
	case *ssa.Slice:
		if v.Low == nil && v.High == nil {
			return operand(v.X)
		}
	case *ssa.Convert:
		if gotypes.IsInteger(v.Type()) && gotypes.IsInteger(v.X.Type()) {
			return t.fitted(operand(v.X), v.Type())
		}
	case *ssa.UnOp:
		switch v.Op {
		case token.NOT:
			return t.Not(operand(v.X))
		case token.SUB:
			return t.fitted(t.Arith(v.Op, t.Zero, operand(v.X)), v.Type())
		}
	case *ssa.BinOp:
		return t.binary(v, operand(v.X), operand(v.Y))
	}
	return nil
}

// Asserted returns the result of v.(typ), if that succeeds.
func Asserted(v *Key, typ types.Type) *Key {
	if types.IsInterface(typ) {
		return v
	}
	return v.Unboxed()
}

func (t *Table) binary(v *ssa.BinOp, a, b *Key) *Key {
	switch v.Op {
	case token.EQL:
		return t.Equal(a, b)
	case token.NEQ:
		return t.Not(t.Equal(a, b))
	case token.LSS:
		return t.Less(a, b)
	case token.GTR:
		return t.Less(b, a)
	case token.LEQ:
		return t.Not(t.Less(b, a))
	case token.GEQ:
		return t.Not(t.Less(a, b))
	}
	return t.fitted(t.Arith(v.Op, a, b), v.Type())
}

// fitted returns the number k as a value of typ, in which it may wrap around.
func (t *Table) fitted(k *Key, typ types.Type) *Key {
	basic, ok := typ.Underlying().(*types.Basic)
	if !ok || basic.Info()&types.IsInteger == 0 || basic.Kind() == types.Int || basic.Kind() == types.Int64 {
		return k
	}
	if n, ok := k.Int(); ok && 0 <= n && (n < 1<<7 || basic.Kind() == types.Int32 || basic.Kind() >= types.Uint32) {
		return k
	}
	return t.Intern(Shape{Op: Arith, N: int32(token.TYPE), A: k, B: t.Constant(types.Typ[basic.Kind()].Name())})
}
