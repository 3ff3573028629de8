package paths

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
)

// Load returns the value of the variable at addr.
func (x *Explorer) Load(st *State, addr *key.Key) *key.Key {
	addr = addr.Unboxed()
	v := x.stored(st, addr)
	// Fields that were written one by one override those of a struct.
	for _, e := range st.heap {
		if part := e.value.Addr; part.Inside(addr) {
			for part.A != addr {
				part = part.A
			}
			if part.Op == key.Field && !part.IsGhost() {
				v = x.With(v, part.Name, x.Load(st, part))
			} else if part.Op == key.Index {
				return x.Intern(key.Shape{Op: key.Load, A: addr, B: x.newHavoc()})
			}
		}
	}
	return v
}

// stored returns the value that was last stored to the whole variable at addr.
func (x *Explorer) stored(st *State, addr *key.Key) *key.Key {
	if v := x.written(st, addr); v != nil {
		return v
	}
	if addr.Op == key.Index && addr.A.Op == key.Append {
		i, iKnown := addr.B.Int()
		if n, nKnown := x.Len(addr.A.A).Int(); iKnown && nKnown && i == n {
			return addr.A.B
		} else if iKnown && nKnown {
			return x.Load(st, x.Index(addr.A.A, addr.B))
		}
	}
	whole := addr.Variable()
	havoc := st.havocOver(addr)
	if whole.Op == key.Alloc && (havoc == nil || addr == whole && addr.Has(key.Immutable)) {
		if addr.Op != key.Index || addr.B.IsConstant() {
			return x.Zero
		}
		havoc = x.newHavoc()
	}
	if addr.Has(key.Immutable) && whole.Op != key.Alloc {
		havoc = nil
	}
	return x.Intern(key.Shape{Op: key.Load, A: addr, B: havoc})
}

// written returns what the path stored at addr or in a struct around it, or nil.
func (x *Explorer) written(st *State, addr *key.Key) *key.Key {
	if c, ok := st.heap.get(addr.ID); ok {
		if c.Value.Op == key.Havoc {
			return nil
		}
		return c.Value
	}
	if addr.IsInterior() && addr.Name != key.Present {
		if whole := x.written(st, addr.A); whole != nil && addr.Op == key.Field {
			return x.Select(whole, addr.Name)
		} else if whole != nil {
			return x.Intern(key.Shape{Op: key.Load, A: addr, B: x.newHavoc()})
		}
	}
	return nil
}

// havocOver returns the latest havoc that may have changed *addr, or nil.
func (st *State) havocOver(addr *key.Key) (latest *key.Key) {
	if st.isExposed(addr) {
		latest = st.epoch
	}
	for t := addr; t != nil; t = t.Parent() {
		if c, ok := st.heap.get(t.ID); ok && c.Value.Op == key.Havoc && (latest == nil || c.Value.ID > latest.ID) {
			latest = c.Value
		}
		if t.Op == key.Load && t.A.Op == key.Param {
			t = t.A // t was loaded before any havoc of this variable
		}
	}
	return latest
}

// isExposed reports whether code that was not given addr might write there.
func (st *State) isExposed(addr *key.Key) bool {
	if addr.Root().IsLocal() {
		return st.hasEscaped(addr)
	}
	return addr.Op != key.Param
}

func (st *State) hasEscaped(addr *key.Key) bool {
	for t := addr; t != nil; t = t.Parent() {
		if _, ok := st.escaped.get(t.ID); ok {
			return true
		}
	}
	return false
}

// Store is a strong update of the variable at addr. Variables that merely may
// be the same one are updated weakly: the path forgets what they held.
func (x *Explorer) Store(st *State, addr, v *key.Key) {
	addr = addr.Unboxed()
	if v.Op == key.Havoc {
		x.Clobber(st, addr)
		return
	}
	root := addr.Root()
	if v.IsConstant() && (!root.IsLocal() || st.hasEscaped(addr)) {
		st.NotedAt = x.Now()
	}
	if st.hasEscaped(addr) || !root.IsLocal() && !root.IsShared() {
		x.Escape(st, v)
		if !root.IsLocal() && v.Has(key.Reference) && addr.Op == key.Field && !addr.Has(key.Immutable) {
			x.Havoc(st)
		}
	}
	if !root.IsLocal() && v != x.Zero {
		x.updateWeakly(st, addr)
	}
	if elem := addr.Element(); elem != nil && st.Truth(v) != Yes {
		if _, known := st.heap.get(addr.ID); !known && slices.ContainsFunc(st.heap, func(e entry[Cell]) bool {
			other := e.value.Addr.Element()
			return other != nil && other.A == elem.A && st.Truth(x.Equal(other.B, elem.B)) == Undecided
		}) {
			x.Clobber(st, elem.A)
		}
	}
	st.heap.deleteFunc(func(c Cell) bool { return c.Addr.Inside(addr) && c.Addr.Name != key.Present })
	st.heap.set(addr.ID, Cell{addr, v})
}

// updateWeakly forgets the fields that hold an object with an attribute, and may
// be the one at addr.
func (x *Explorer) updateWeakly(st *State, addr *key.Key) {
	for o := range st.Objects() {
		if o.Key.Op != key.Load || o.Class() == 0 {
			continue
		}
		other := o.Key.A
		if _, known := st.heap.get(other.ID); !known && other != addr && other.Op == key.Field && other.Name == addr.Name &&
			!x.numbering.Disjoint(other.A.Value, addr.A.Value) {
			st.heap.set(other.ID, Cell{other, x.newHavoc()})
		}
	}
}

// someKey returns a key of the map m, by preference one whose entry has an attribute.
func (x *Explorer) someKey(st *State, m *key.Key) *key.Key {
	m = m.Unboxed()
	some := x.Intern(key.Shape{Op: key.Some, A: m})
	for c := range st.Cells() {
		if c.Addr.Name == key.Present && c.Addr.A.A == m && c.Value == x.True {
			some = c.Addr.A.B
			if st.Object(some.Unboxed()).Class() != 0 || st.Object(x.stored(st, c.Addr.A).Unboxed()).Class() != 0 {
				break
			}
		}
	}
	return some
}

// Ghost returns what the path has put in a ghost field of obj, or nil.
func (x *Explorer) Ghost(st *State, obj *key.Key, name string) *key.Key {
	c, _ := st.heap.get(x.Field(obj, name).ID)
	return c.Value
}

// Known returns what the path has stored at addr, or nil.
func (st *State) Known(addr *key.Key) *key.Key {
	c, _ := st.heap.get(addr.ID)
	return c.Value
}

func (x *Explorer) newHavoc() *key.Key { return x.Fresh(key.Havoc, x.step, 0) }
