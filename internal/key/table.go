package key

import (
	"go/token"
	"go/types"
	"strconv"
)

// A Table interns keys, and simplifies them as it does so.
type Table struct {
	Zero, True *Key

	interned map[Shape]*Key
	typeName func(types.Type) string
}

// NewTable returns a table whose boxes have the type names that typeName gives.
func NewTable(typeName func(types.Type) string) *Table {
	t := &Table{interned: map[Shape]*Key{}, typeName: typeName}
	t.Zero = t.Intern(Shape{Op: Zero})
	t.True = t.Intern(Shape{Op: Const, Name: "true"})
	return t
}

// Intern returns the key of a shape, as it stands.
func (t *Table) Intern(s Shape) *Key {
	k := t.interned[s]
	if k != nil {
		return k
	}
	k = &Key{Shape: s, ID: int32(len(t.interned))}
	t.interned[s] = k
	if k.IsFresh() {
		if s.Op == Havoc {
			k.Flags = Untracked
		}
		return k
	}
	k.Flags = Input
	for _, part := range [...]*Key{s.A, s.B} {
		if part != nil {
			k.Flags = k.Flags&(part.Flags|^Input) | part.Flags&Inherited
		}
	}
	switch {
	case s.Op == Load:
		k.Flags |= FromMemory
	case s.Op == Len:
		k.Flags &^= FromMemory
	case k.IsGhost() && s.Name != Present:
		k.Flags |= Immutable
	}
	return k
}

// New returns a key that equals no other. It may serve as a step: one
// execution of an instruction.
func (t *Table) New() *Key { return t.Intern(Shape{Op: Unknown, N: int32(len(t.interned))}) }

// Fresh returns the n'th value of its kind made by step. All paths that take a
// step together agree on it, which lets them be merged later.
func (t *Table) Fresh(op Op, step *Key, n int) *Key {
	return t.Intern(Shape{Op: op, A: step, N: int32(n)})
}

// Constant returns the constant whose exact Go syntax is text.
func (t *Table) Constant(text string) *Key {
	switch text {
	case "0", "false", `""`:
		return t.Zero
	}
	return t.Intern(Shape{Op: Const, Name: text})
}

// Int returns the constant n.
func (t *Table) Int(n int) *Key { return t.Constant(strconv.Itoa(n)) }

// Bool returns the constant b.
func (t *Table) Bool(b bool) *Key { return t.Constant(strconv.FormatBool(b)) }

// Global returns the address of the variable with the given full name.
func (t *Table) Global(name string) *Key { return t.Intern(Shape{Op: Global, Name: name}) }

// Field returns &base.name.
func (t *Table) Field(base *Key, name string) *Key {
	return t.Intern(Shape{Op: Field, A: base.Unboxed(), Name: name})
}

// Index returns &base[index], of a slice, array or map.
func (t *Table) Index(base, index *Key) *Key {
	return t.Intern(Shape{Op: Index, A: base.Unboxed(), B: index})
}

// With returns the struct v with one field replaced.
func (t *Table) With(v *Key, name string, field *Key) *Key {
	return t.Intern(Shape{Op: With, A: v, Name: name, B: field})
}

// Tuple returns a struct whose fields are named by their indices.
func (t *Table) Tuple(elems ...*Key) *Key {
	k := t.Zero
	for i, elem := range elems {
		k = t.With(k, strconv.Itoa(i), elem)
	}
	return k
}

// Select returns v.name.
func (t *Table) Select(v *Key, name string) *Key {
	for v = v.Unboxed(); v.Op == With; v = v.A {
		if v.Name == name {
			return v.B
		}
	}
	switch v.Op {
	case Zero:
		return v
	case Load:
		return t.Intern(Shape{Op: Load, A: t.Field(v.A, name), B: v.B})
	}
	return t.Intern(Shape{Op: Select, A: v, Name: name})
}

// Not returns whether v is zero.
func (t *Table) Not(v *Key) *Key {
	if v.IsConstant() {
		return t.Bool(v == t.Zero)
	}
	return t.Intern(Shape{Op: Not, A: v})
}

// Equal returns a == b.
func (t *Table) Equal(a, b *Key) *Key {
	if a.Op == Box && b.Op == Box && a.Name != b.Name {
		return t.Zero
	}
	if a.IsConstant() || !b.IsConstant() && a.ID > b.ID {
		a, b = b, a
	}
	switch {
	case b == t.Zero:
		return t.Not(a)
	case b == t.True:
		return a
	}
	a, b = a.Unboxed(), b.Unboxed()
	if a == b || a.IsConstant() && b.IsConstant() {
		return t.Bool(a == b)
	}
	return t.Intern(Shape{Op: Equal, A: a, B: b})
}

// Less returns a < b, as a key that is non-zero if so.
func (t *Table) Less(a, b *Key) *Key {
	m, aKnown := a.Int()
	n, bKnown := b.Int()
	switch {
	case aKnown && bKnown:
		return t.Bool(m < n)
	case a == t.Zero && b.Op == Len:
		return b
	case a.Op == Len && bKnown && n == 1:
		return t.Not(a)
	}
	return t.Intern(Shape{Op: Less, A: a, B: b})
}

// Len returns the length of a slice or string.
func (t *Table) Len(v *Key) *Key {
	switch {
	case v == t.Zero:
		return v
	case v.Op == Alloc && v.Name != "":
		return t.Constant(v.Name)
	case v.Op == Append:
		if n, ok := t.Len(v.A).Int(); ok {
			return t.Int(n + 1)
		}
	}
	return t.Intern(Shape{Op: Len, A: v})
}

// Arith returns a op b.
func (t *Table) Arith(op token.Token, a, b *Key) *Key {
	m, aKnown := a.Int()
	n, bKnown := b.Int()
	if aKnown && bKnown {
		switch op {
		case token.ADD:
			return t.Int(m + n)
		case token.SUB:
			return t.Int(m - n)
		case token.AND:
			return t.Int(m & n)
		case token.OR:
			return t.Int(m | n)
		}
	}
	return t.Intern(Shape{Op: Arith, N: int32(op), A: a, B: b})
}
