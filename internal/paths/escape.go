package paths

import (
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
)

// Escape lets all that v leads to be reached by code that the path does not follow.
func (x *Explorer) Escape(st *State, v *key.Key) {
	x.Walk(st, v, func(v *key.Key) bool {
		if o, ok := st.objects.get(v.ID); ok {
			x.observer.OnEscape(st, o)
		}
		if v.Root().IsLocal() {
			st.escaped.set(v.ID, v)
		} else if v.IsShared() {
			for !v.Has(key.Input) {
				v = v.A
			}
			x.lost.set(v.ID, v)
		}
		return true
	})
}

// Clobber forgets the contents of all that v leads to, which unseen code may write.
func (x *Explorer) Clobber(st *State, v *key.Key) {
	var targets []*key.Key
	x.Walk(st, v, func(v *key.Key) bool {
		if v.Op == key.Closure {
			x.lend(st, v, fate.Written)
			return false
		}
		if _, hasAttr := st.objects.get(v.ID); hasAttr && v.Op == key.Made {
			return false
		}
		if !v.IsComposite() || v.Op == key.Append {
			targets = append(targets, v)
		}
		return true
	})
	for _, target := range targets {
		x.forget(st, func(c Cell) bool { return c.Addr.Under(target) })
		if !target.Has(key.Immutable) {
			st.heap.set(target.ID, Cell{target, x.newHavoc()})
		}
	}
}

// Havoc forgets the contents of all memory that other code can reach.
func (x *Explorer) Havoc(st *State) {
	x.writesShared = true
	st.epoch = x.newHavoc()
	x.forget(st, func(c Cell) bool { return st.isExposed(c.Addr) })
}

func (x *Explorer) forget(st *State, affected func(Cell) bool) {
	for _, c := range st.heap.filter(func(c Cell) bool { return !c.Addr.Has(key.Immutable) && affected(c) }) {
		x.EscapeValue(st, c.Value)
		st.heap.set(c.Addr.ID, Cell{c.Addr, x.newHavoc()})
	}
}

// EscapeValue is Escape for a value that need not be able to hold anything.
func (x *Explorer) EscapeValue(st *State, v *key.Key) {
	if v.Has(key.Reference) || v.IsComposite() || v.Root().IsLocal() && v.Op != key.Load {
		x.Escape(st, v)
	}
}

// HasEscaped reports whether some path has let the input k escape.
func (x *Explorer) HasEscaped(k *key.Key) bool {
	return x.lost.filter(k.Under) != nil || x.latentCall != nil && x.latentCall.lost.filter(k.Under) != nil
}
