package paths

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/key"
)

// Walk visits v and what it is known to lead to, as far as visit allows.
func (x *Explorer) Walk(st *State, v *key.Key, visit func(*key.Key) bool) {
	seen := []*key.Key{v}
	add := func(v *key.Key) {
		if v != nil && !slices.Contains(seen, v) {
			seen = append(seen, v)
		}
	}
	for i := 0; i < len(seen); i++ {
		v := seen[i]
		if v.IsConstant() || v.IsFormula() || v.Op == key.Havoc || !visit(v) {
			continue
		}
		if v.IsComposite() {
			add(v.A)
			add(v.B)
		}
		if v.Op == key.Field {
			add(x.written(st, v))
		}
		if v.Op == key.Load && v.Has(key.Reference) { // it may be what an opaque object was made from
			if held, ok := st.heap.get(x.Field(v.Root(), key.Holds).ID); ok {
				add(held.Value)
			}
		}
		for _, e := range st.heap {
			if c := e.value; !strings.HasPrefix(c.Addr.Name, key.WeakGhost) && c.Addr.Under(v) {
				add(c.Value)
			}
		}
	}
}

// Reachable returns the keys that roots and shared memory lead to, through
// the cells that follow accepts.
func (st *State) Reachable(roots []*key.Key, follow func(Cell) bool) KeySet {
	seen := KeySet{}
	for _, root := range roots {
		seen.add(root)
	}
	for before := -1; before < len(seen); {
		before = len(seen)
		for _, e := range st.heap {
			if c := e.value; seen.LeadsTo(c.Addr) && follow(c) {
				seen.add(c.Value)
				if elem := c.Addr.Element(); elem != nil {
					seen.add(elem.B)
				}
			}
		}
	}
	return seen
}

// AnyCell accepts every cell.
func AnyCell(Cell) bool { return true }

// A KeySet is a set of values and the variables that they point into.
type KeySet map[*key.Key]struct{}

func (s KeySet) add(t *key.Key) {
	if _, ok := s[t]; t == nil || ok {
		return
	}
	s[t] = struct{}{}
	if t.IsInterior() || t.IsComposite() {
		s.add(t.A)
		s.add(t.B)
	}
}

// LeadsTo reports whether t can be reached from s or from shared memory.
func (s KeySet) LeadsTo(t *key.Key) bool {
	for u := t; u != nil; u = u.Parent() {
		if _, ok := s[u]; ok {
			return true
		}
	}
	return t.IsShared()
}

// covers reports whether something in s was reached through addr.
func (s KeySet) covers(addr *key.Key) bool {
	for t := range s {
		if t.Under(addr) {
			return true
		}
	}
	return false
}

// Finds reports whether v is known to lead to a key that satisfies f.
func (x *Explorer) Finds(st *State, v *key.Key, f func(*key.Key) bool) (found bool) {
	x.Walk(st, v, func(k *key.Key) bool {
		found = found || f(k)
		return !found
	})
	return found
}

// Holds reports whether v is known to lead to obj.
func (x *Explorer) Holds(st *State, v, obj *key.Key) bool {
	return x.Finds(st, v, func(k *key.Key) bool { return k == obj })
}
