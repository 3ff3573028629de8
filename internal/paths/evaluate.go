package paths

import (
	"go/token"
	"go/types"
	"strconv"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"golang.org/x/tools/go/ssa"
)

// evaluate returns the value of an instruction other than a call, or nil if it panics.
func (x *Explorer) evaluate(st *State, v ssa.Value) *key.Key {
	switch v := v.(type) {
	case *ssa.Alloc:
		s := key.Shape{Op: key.Alloc, A: x.step}
		if array, ok := v.Type().Underlying().(*types.Pointer).Elem().Underlying().(*types.Array); ok {
			s.Name = strconv.FormatInt(array.Len(), 10)
		}
		if v.Heap && x.numbering.IsPrivate(v) {
			return x.Intern(s).Mark(key.Immutable)
		}
		return x.Intern(s)
	case *ssa.MakeChan, *ssa.MakeMap, *ssa.MakeSlice:
		return x.Fresh(key.Made, x.step, 0)
	case *ssa.MakeClosure:
		return x.closure(v.Fn.(*ssa.Function), x.Tuple(x.values(st, v.Bindings)...))
	case *ssa.Range:
		return x.Value(st, v.X)
	case *ssa.TypeAssert:
		if v.CommaOk {
			return x.assertion(st, v)
		}
	case *ssa.FieldAddr:
		if st.Truth(x.Value(st, v.X)) == No {
			return nil
		}
		if x.isImmutable(gotypes.Field(v.X.Type(), v.Field)) {
			return x.compute(st, v).Mark(key.Immutable)
		}
	case *ssa.IndexAddr:
		if base := x.Value(st, v.X); base.Op != key.Alloc || !isConst(v.Index) {
			x.EscapeValue(st, base) // a loop visits more elements than a path does
		}
	case *ssa.Lookup:
		return x.lookup(st, v)
	case *ssa.Next:
		return x.nextEntry(st, v)
	case *ssa.UnOp:
		switch v.Op {
		case token.ARROW:
			return x.receive(st, v)
		case token.MUL:
			return x.dereference(st, v)
		}
	}
	if k := x.compute(st, v); k != nil {
		return k
	}
	result := x.Unknown()
	for _, operand := range v.(ssa.Instruction).Operands(nil) {
		if *operand != nil {
			t := x.Value(st, *operand)
			x.EscapeValue(st, t)
			result.Mark(t.Flags & key.Inherited)
			if t.Has(key.Reference) || t.Op == key.Alloc {
				x.Clobber(st, t) // it can now be written under another name
			}
		}
	}
	return result
}

func isConst(v ssa.Value) bool {
	_, ok := v.(*ssa.Const)
	return ok
}

func (x *Explorer) compute(st *State, v ssa.Value) *key.Key {
	return x.Compute(v, func(operand ssa.Value) *key.Key { return x.Value(st, operand) })
}

func (x *Explorer) receive(st *State, v *ssa.UnOp) *key.Key {
	x.wait(st)
	switch {
	case !v.CommaOk:
		return x.Unknown()
	case IsTimer(v.X):
		return x.Tuple(x.Unknown(), x.True) // its channel is never closed
	}
	return x.Tuple(x.Unknown(), x.Intern(key.Shape{Op: key.Unknown, A: x.step, Name: Received}).Mark(key.Untracked))
}

func (x *Explorer) dereference(st *State, v *ssa.UnOp) *key.Key {
	addr := x.Value(st, v.X)
	k := x.Load(st, addr)
	switch {
	case x.WithoutKeys && addr.Op != key.Alloc && x.CanHold(v.Type()):
		x.Escape(st, k)
		return x.Unknown()
	case k.Op != key.Load:
	case addr.Op == key.Global && gotypes.IsError(v.Type()): // a sentinel such as io.EOF
		return x.Intern(key.Shape{Op: key.Load, A: addr}).Mark(key.NonZero)
	case x.CanHold(v.Type()):
		if k.B != nil {
			if same := x.mustAlias(st, v); same != nil {
				return same
			}
			x.Escape(st, addr) // it may well be what was there before
		}
		if held := x.Ghost(st, addr.Root(), key.Holds); held != nil {
			x.Escape(st, held)
		}
	}
	return k
}

// mustAlias returns the object that the load v must alias, or nil. The path
// forgets memory whenever unseen code runs, but the numbering, backed by the
// points-to analysis, can often tell that the code did not write it.
func (x *Explorer) mustAlias(st *State, v *ssa.UnOp) *key.Key {
	for o := range st.Objects() {
		if o.Value != nil && types.Identical(o.Value.Type(), v.Type()) && x.numbering.Of(v) == x.numbering.Of(o.Value) {
			return o.Key
		}
	}
	return nil
}

func (x *Explorer) assertion(st *State, v *ssa.TypeAssert) *key.Key {
	operand := x.Value(st, v.X)
	ok := x.HasType(operand, v.AssertedType)
	if ok == x.Zero {
		return x.Tuple(x.Zero, ok)
	}
	return x.Tuple(key.Asserted(operand, v.AssertedType), ok)
}

func (x *Explorer) lookup(st *State, v *ssa.Lookup) *key.Key {
	entry := x.Index(x.Value(st, v.X), x.Value(st, v.Index))
	if v.CommaOk {
		return x.Tuple(x.Load(st, entry), x.Load(st, x.Field(entry, key.Present)))
	}
	return x.Load(st, entry)
}

// nextEntry lets the first iteration over a map stand for the one that meets
// an entry the path knows.
func (x *Explorer) nextEntry(st *State, v *ssa.Next) *key.Key {
	m := x.Value(st, v.Iter)
	x.EscapeValue(st, m)
	if v.IsString || x.iteration > 0 || !m.Has(key.Reference) {
		return x.Unknown()
	}
	some := x.someKey(st, m)
	entry := x.Index(m, some)
	return x.Tuple(x.Load(st, x.Field(entry, key.Present)), some, x.Load(st, entry))
}

func (x *Explorer) choose(st *State, v *ssa.Select) *key.Key {
	for _, c := range v.States {
		if c.Dir == types.SendOnly {
			x.send(st, c.Send)
		}
	}
	x.wait(st)
	return x.With(x.Unknown(), "0", x.Fresh(key.Unknown, x.step, 1).Mark(key.Untracked))
}
