package lower

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// The analysis is flow-insensitive, so a function that reads one field twice
// needs one constraint for it. Merging such variables here spares the solver
// from finding them equal in every context.

// A repeat identifies ops that are alike.
type repeat struct {
	kind     constraint.Kind
	dst, src constraint.Var
	index    int32
	skip     uint64
	typ      *symtype.Type
	name     string
}

// tableSize is how many objects of one type a function may make before the rest
// count as one. Only tables of data get there, and they can be enormous.
const tableSize = 32

// once returns the result of an earlier op like op, or else emits op. If op has
// a result, it gets a new variable for it.
func (f *function) once(op constraint.Op) constraint.Var {
	key := repeat{op.Kind, op.Dst, op.Src, op.Index, op.Skip, op.Type, op.Name}
	dst, ok := f.emitted[key]
	if !ok {
		if op.Kind != constraint.Store && op.Kind != constraint.Clear {
			op.Dst = f.Var()
		}
		if f.emitted == nil {
			f.emitted = make(map[repeat]constraint.Var)
		}
		dst = f.Emit(op)
		f.emitted[key] = dst
	}
	return dst
}

// inTable counts an object of type t, and reports whether there are too many to tell apart.
func (f *function) inTable(t *symtype.Type) bool {
	if len(f.Func.Ops) < 8*tableSize {
		return false
	}
	if f.made == nil {
		f.made = make(map[*symtype.Type]int)
	}
	f.made[t]++
	return f.made[t] > tableSize
}

// The methods below take the place of the Builder's.

func (f *function) Field(addr constraint.Var, t *symtype.Type, i int) constraint.Var {
	return f.once(constraint.Op{Kind: constraint.Field, Src: addr, Type: t, Index: int32(i)})
}

func (f *function) Load(addr constraint.Var, t *symtype.Type) constraint.Var {
	switch {
	case f.ignores(t):
		return f.unknownFlag()
	case addr == 0 || !t.Tracked():
		return 0
	}
	return f.once(constraint.Op{Kind: constraint.Load, Src: addr, Type: t})
}

func (f *function) Store(addr, src constraint.Var, t *symtype.Type) {
	if addr != 0 && src != 0 {
		f.once(constraint.Op{Kind: constraint.Store, Dst: addr, Src: src, Type: t})
	}
}

func (f *function) Clear(addr constraint.Var, t *symtype.Type, why constraint.Zero, skip uint64) {
	if t.Tracked() {
		f.once(constraint.Op{Kind: constraint.Clear, Src: addr, Type: t, Index: int32(why), Skip: skip})
	}
}

// alloc returns the address of a new variable of type t.
func (f *function) alloc(t *symtype.Type, name string) constraint.Var {
	if f.inTable(t) {
		return f.once(constraint.Op{Kind: constraint.Alloc, Type: t})
	}
	return f.Emit(constraint.Op{Kind: constraint.Alloc, Dst: f.Var(), Type: t, Name: name})
}
