package constraint

import (
	"go/token"

	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A Builder appends ops to a function. Its methods leave out an op whose
// operands are not tracked, so callers need not check.
type Builder struct {
	Func *Func

	// Block and Pos are given to each op.
	Block int32
	Pos   token.Pos
}

// NewBuilder starts a function with a variable for each tracked parameter and
// result of sig, preceded by the receiver if fn has one.
func NewBuilder(fn *Func, sig *symtype.Type) *Builder {
	b := &Builder{Func: fn}
	if fn.Recv != nil {
		fn.Params = append(fn.Params, b.VarFor(fn.Recv))
	}
	fn.Params = append(fn.Params, b.VarsFor(sig.Params())...)
	fn.Results = b.VarsFor(sig.Results())
	return b
}

// Var returns a new variable.
func (b *Builder) Var() Var {
	b.Func.NumVars++
	return Var(b.Func.NumVars)
}

// VarFor returns a new variable if t is tracked, and otherwise zero.
func (b *Builder) VarFor(t *symtype.Type) Var {
	if !t.Tracked() {
		return 0
	}
	return b.Var()
}

// VarsFor applies [Builder.VarFor] to each of list.
func (b *Builder) VarsFor(list []*symtype.Type) []Var {
	if len(list) == 0 {
		return nil
	}
	vars := make([]Var, len(list))
	for i, t := range list {
		vars[i] = b.VarFor(t)
	}
	return vars
}

// Emit appends op and returns its Dst.
func (b *Builder) Emit(op Op) Var {
	op.Block, op.Pos = b.Block, b.Pos
	b.Func.Ops = append(b.Func.Ops, op)
	return op.Dst
}

// Copy emits dst = src.
func (b *Builder) Copy(dst, src Var) {
	if dst != 0 && src != 0 && dst != src {
		b.Emit(Op{Kind: Copy, Dst: dst, Src: src})
	}
}

// Excuse emits dst = src such that a nil in src proves nothing.
func (b *Builder) Excuse(dst, src Var) {
	if dst != 0 && src != 0 {
		b.Emit(Op{Kind: Excuse, Dst: dst, Src: src})
	}
}

// Nil adds the zero value of t to dst.
func (b *Builder) Nil(dst Var, t *symtype.Type, why Zero) Var {
	if dst != 0 {
		b.Emit(Op{Kind: Nil, Dst: dst, Type: t, Index: int32(why)})
	}
	return dst
}

// Unknown lets dst hold anything.
func (b *Builder) Unknown(dst Var, why Reason) Var {
	if dst != 0 {
		b.Emit(Op{Kind: Unknown, Dst: dst, Index: int32(why)})
	}
	return dst
}

// Escape hands src to unseen code.
func (b *Builder) Escape(src Var) {
	if src != 0 {
		b.Emit(Op{Kind: Escape, Src: src})
	}
}

// Expose hands src, which points to a t, to package unsafe.
func (b *Builder) Expose(src Var, t *symtype.Type, reach Reach) {
	b.Emit(Op{Kind: Expose, Src: src, Type: t, Index: int32(reach)})
}

// Alloc returns the address of a new variable of type t that holds nothing yet.
func (b *Builder) Alloc(t *symtype.Type) Var { return b.Emit(Op{Kind: Alloc, Dst: b.Var(), Type: t}) }

// Clear lets the variable at addr hold the zero value of its type t.
func (b *Builder) Clear(addr Var, t *symtype.Type, why Zero, skip uint64) {
	if t.Tracked() {
		b.Emit(Op{Kind: Clear, Src: addr, Type: t, Index: int32(why), Skip: skip})
	}
}

// Field returns the address of field i of the struct t at addr.
func (b *Builder) Field(addr Var, t *symtype.Type, i int) Var {
	return b.Emit(Op{Kind: Field, Dst: b.Var(), Src: addr, Type: t, Index: int32(i)})
}

// Load returns the value of type t at addr.
func (b *Builder) Load(addr Var, t *symtype.Type) Var {
	if addr == 0 || !t.Tracked() {
		return 0
	}
	return b.Emit(Op{Kind: Load, Dst: b.Var(), Src: addr, Type: t})
}

// Store emits *addr = src for a value of type t.
func (b *Builder) Store(addr, src Var, t *symtype.Type) {
	if addr != 0 && src != 0 {
		b.Emit(Op{Kind: Store, Dst: addr, Src: src, Type: t})
	}
}

// Box returns src, of type t, as a value of the interface type iface.
func (b *Builder) Box(src Var, t, iface *symtype.Type) Var {
	return b.Emit(Op{Kind: Box, Dst: b.Var(), Src: src, Type: t, Types: []*symtype.Type{iface}})
}

// Assert returns src.(t).
func (b *Builder) Assert(src Var, t *symtype.Type) Var { return b.Filter(src, t, Implicit) }

// Filter is like [Builder.Assert], in the given form.
func (b *Builder) Filter(src Var, t *symtype.Type, form Form) Var {
	return b.Emit(Op{Kind: Assert, Dst: b.VarFor(t), Src: src, Type: t, Index: int32(form)})
}

// Invoke calls the method id of the value in src, of the interface type iface.
func (b *Builder) Invoke(src Var, iface *symtype.Type, id symtype.ID, args, results []Var) {
	op := Op{Kind: Invoke, Src: src, Type: iface, Name: string(id), Args: args, Results: results}
	if id == "Value" && IsContext(iface) {
		op.Kind = Lookup
	}
	b.Emit(op)
}

// IsContext reports whether t has the Value method of a [context.Context].
func IsContext(t *symtype.Type) bool {
	value := t.Method("Value")
	if value == nil || t.Method("Done") == nil || t.Method("Deadline") == nil {
		return false
	}
	sig, empty := value.Sig, t.Table().Any()
	return sig.N == 1 && len(sig.Elems) == 2 && sig.Elems[0] == empty && sig.Elems[1] == empty
}

// Opaque treats the function as unseen code: its arguments escape and its
// results are unknown.
func (b *Builder) Opaque(why Reason) {
	for _, v := range b.Func.Params {
		b.Escape(v)
	}
	for _, v := range b.Func.Free {
		b.Escape(v)
	}
	for _, v := range b.Func.Results {
		b.Unknown(v, why)
	}
}

// Assembly lets a function of the signature sig write the unexported fields of
// the structs that it takes and returns, as one in assembly can.
func (b *Builder) Assembly(sig *symtype.Type) {
	expose := func(vars []Var, types []*symtype.Type) {
		for i, v := range vars {
			t := types[i]
			if t.Target() != nil {
				t = t.Target()
			}
			if v != 0 && t.Aggregate() {
				b.Expose(v, t, Itself)
			}
		}
	}
	params := sig.Params()
	if b.Func.Recv != nil {
		params = append([]*symtype.Type{b.Func.Recv}, params...)
	}
	expose(b.Func.Params, params)
	expose(b.Func.Results, sig.Results())
}
