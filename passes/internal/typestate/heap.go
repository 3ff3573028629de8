package typestate

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
)

// load returns the value of the variable at addr.
func (x *explorer) load(st *state, addr *term) *term {
	addr = addr.unboxed()
	v := x.stored(st, addr)
	// Fields that were written one by one override those of a struct.
	for _, e := range st.heap {
		if part := e.value.addr; part.inside(addr) {
			for part.a != addr {
				part = part.a
			}
			if part.op == opField && !strings.HasPrefix(part.name, "#") {
				v = x.with(v, part.name, x.load(st, part))
			} else if part.op == opIndex {
				return x.intern(shape{op: opLoad, a: addr, b: x.smudge()})
			}
		}
	}
	return v
}

// stored returns the value that was last stored to the whole variable at addr.
func (x *explorer) stored(st *state, addr *term) *term {
	if v := x.written(st, addr); v != nil {
		return v
	}
	if addr.op == opIndex && addr.a.op == opAppend {
		i, iKnown := addr.b.integer()
		if n, nKnown := x.length(addr.a.a).integer(); iKnown && nKnown && i == n {
			return addr.a.b
		} else if iKnown && nKnown {
			return x.load(st, x.index(addr.a.a, addr.b))
		}
	}
	whole := addr
	for whole.isInterior() {
		whole = whole.a
	}
	smudge := st.smudgeOver(addr)
	if whole.op == opAlloc && (smudge == nil || addr == whole && addr.is(isFixed)) {
		if addr.op != opIndex || addr.b.isConstant() {
			return x.zero
		}
		smudge = x.smudge()
	}
	if addr.is(isFixed) && whole.op != opAlloc {
		smudge = nil
	}
	return x.intern(shape{op: opLoad, a: addr, b: smudge})
}

// written returns what the path stored at addr or in a struct around it, or nil.
func (x *explorer) written(st *state, addr *term) *term {
	if c, ok := st.heap.get(addr.id); ok {
		if c.value.op == opSmudge {
			return nil
		}
		return c.value
	}
	if addr.isInterior() && addr.name != presentField {
		if whole := x.written(st, addr.a); whole != nil && addr.op == opField {
			return x.selection(whole, addr.name)
		} else if whole != nil {
			return x.intern(shape{op: opLoad, a: addr, b: x.smudge()})
		}
	}
	return nil
}

// smudgeOver returns the latest smudge that may have changed *addr, or nil.
func (st *state) smudgeOver(addr *term) (latest *term) {
	if st.isExposed(addr) {
		latest = st.epoch
	}
	for t := addr; t != nil; t = t.parent() {
		if c, ok := st.heap.get(t.id); ok && c.value.op == opSmudge && (latest == nil || c.value.id > latest.id) {
			latest = c.value
		}
		if t.op == opLoad && t.a.op == opParam {
			t = t.a // t was loaded before any smudge of this variable
		}
	}
	return latest
}

// isExposed reports whether code that was not given addr might write there.
func (st *state) isExposed(addr *term) bool {
	if addr.root().isLocal() {
		return st.hasEscaped(addr)
	}
	return addr.op != opParam
}

func (st *state) hasEscaped(addr *term) bool {
	for t := addr; t != nil; t = t.parent() {
		if _, ok := st.escaped.get(t.id); ok {
			return true
		}
	}
	return false
}

// store is a strong update of the variable at addr. Variables that merely may
// be the same one are updated weakly: the path forgets what they held.
func (x *explorer) store(st *state, addr, v *term) {
	addr = addr.unboxed()
	if v.op == opSmudge {
		x.dirty(st, addr)
		return
	}
	root := addr.root()
	if v.isConstant() && (!root.isLocal() || st.hasEscaped(addr)) {
		st.notedAt = x.now()
	}
	if st.hasEscaped(addr) || !root.isLocal() && !root.isShared() {
		x.lose(st, v)
		if !root.isLocal() && v.is(isHolder) && addr.op == opField && !addr.is(isFixed) {
			x.havoc(st)
		}
	}
	for _, r := range st.resources.filter(func(r resource) bool { return r.closed != nil && r.object.op == opLoad }) {
		if other := r.object.a; other != addr && other.op == opField && other.name == addr.name && !root.isLocal() && v != x.zero {
			if _, overwritten := st.heap.get(other.id); !overwritten {
				st.heap.set(other.id, cell{other, x.smudge()})
			}
		}
	}
	if elem := elementOf(addr); elem != nil && st.truth(v) != yes {
		if _, known := st.heap.get(addr.id); !known && slices.ContainsFunc(st.heap, func(e entry[cell]) bool {
			other := elementOf(e.value.addr)
			return other != nil && other.a == elem.a && st.truth(x.equal(other.b, elem.b)) == undecided
		}) {
			x.dirty(st, elem.a)
		}
	}
	st.heap.deleteFunc(func(c cell) bool { return c.addr.inside(addr) && c.addr.name != presentField })
	st.heap.set(addr.id, cell{addr, v})
}

// elementOf returns the slice element or map entry that addr is, or nil.
func elementOf(addr *term) *term {
	if addr.op == opField && addr.name == presentField {
		addr = addr.a
	}
	if addr.op == opIndex {
		return addr
	}
	return nil
}

// someKey returns a key of the map m, by preference one whose entry is closed.
func (x *explorer) someKey(st *state, m *term) *term {
	m = m.unboxed()
	key := x.intern(shape{op: opSome, a: m})
	for _, e := range st.heap {
		if c := e.value; c.addr.name == presentField && c.addr.a.a == m && c.value == x.true {
			key = c.addr.a.b
			if st.resource(key.unboxed()).closed != nil || st.resource(x.stored(st, c.addr.a).unboxed()).closed != nil {
				break
			}
		}
	}
	return key
}

func (x *explorer) smudge() *term { return x.fresh(opSmudge, x.step, 0) }

// lose hands on all that v leads to: someone else may close it.
func (x *explorer) lose(st *state, v *term) {
	x.walk(st, v, func(v *term) bool {
		if r, ok := st.resources.get(v.id); ok {
			if r.opened != nil {
				x.handedOn[r.opened.call] = true
			}
			r.owed, r.flushed = false, false
			st.update(r.mayReopen())
		}
		if v.root().isLocal() {
			st.escaped.set(v.id, v)
		} else if v.isShared() {
			for !v.is(isInput) {
				v = v.a
			}
			x.lost.set(v.id, v)
		}
		return true
	})
}

// dirty forgets the contents of all that v leads to, which unseen code may write.
func (x *explorer) dirty(st *state, v *term) {
	var targets []*term
	x.walk(st, v, func(v *term) bool {
		if v.op == opClosure {
			x.lend(st, v, fate.Written)
			return false
		}
		if _, isResource := st.resources.get(v.id); isResource && v.op == opMade {
			return false
		}
		if !v.isComposite() || v.op == opAppend {
			targets = append(targets, v)
		}
		return true
	})
	for _, target := range targets {
		x.forget(st, func(c cell) bool { return c.addr.under(target) })
		if !target.is(isFixed) {
			st.heap.set(target.id, cell{target, x.smudge()})
		}
	}
}

// havoc forgets the contents of all memory that other code can reach.
func (x *explorer) havoc(st *state) {
	x.meddles = true
	st.epoch = x.smudge()
	x.forget(st, func(c cell) bool { return st.isExposed(c.addr) })
}

func (x *explorer) forget(st *state, affected func(cell) bool) {
	for _, c := range st.heap.filter(func(c cell) bool { return !c.addr.is(isFixed) && affected(c) }) {
		x.loseValue(st, c.value)
		st.heap.set(c.addr.id, cell{c.addr, x.smudge()})
	}
}

// loseValue is lose for a value that need not be able to hold anything.
func (x *explorer) loseValue(st *state, v *term) {
	if v.is(isHolder) || v.isComposite() || v.root().isLocal() && v.op != opLoad {
		x.lose(st, v)
	}
}

// walk visits v and what it is known to lead to, as far as visit allows.
func (x *explorer) walk(st *state, v *term, visit func(*term) bool) {
	seen := []*term{v}
	add := func(v *term) {
		if v != nil && !slices.Contains(seen, v) {
			seen = append(seen, v)
		}
	}
	for i := 0; i < len(seen); i++ {
		v := seen[i]
		if v.isConstant() || v.op >= opNot || v.op == opSmudge || !visit(v) {
			continue
		}
		if v.isComposite() {
			add(v.a)
			add(v.b)
		}
		if v.op == opField {
			add(x.written(st, v))
		}
		if v.op == opLoad && v.is(isHolder) { // it may be what an opaque object was made from
			if held, ok := st.heap.get(x.field(v.root(), holdsField).id); ok {
				add(held.value)
			}
		}
		for _, e := range st.heap {
			if c := e.value; c.addr.name != withinField && c.addr.under(v) {
				add(c.value)
			}
		}
	}
}

// reachable returns the terms that roots and shared memory lead to, through
// the cells that follow accepts.
func (st *state) reachable(roots []*term, follow func(cell) bool) termSet {
	seen := termSet{}
	for _, root := range roots {
		seen.add(root)
	}
	for before := -1; before < len(seen); {
		before = len(seen)
		for _, e := range st.heap {
			if c := e.value; seen.leadsTo(c.addr) && follow(c) {
				seen.add(c.value)
				if elem := elementOf(c.addr); elem != nil {
					seen.add(elem.b)
				}
			}
		}
	}
	return seen
}

func anyCell(cell) bool { return true }

// A termSet is a set of values and the variables that they point into.
type termSet map[*term]struct{}

func (s termSet) add(t *term) {
	if _, ok := s[t]; t == nil || ok {
		return
	}
	s[t] = struct{}{}
	if t.isInterior() || t.isComposite() {
		s.add(t.a)
		s.add(t.b)
	}
}

// leadsTo reports whether t can be reached from s or from shared memory.
func (s termSet) leadsTo(t *term) bool {
	for u := t; u != nil; u = u.parent() {
		if _, ok := s[u]; ok {
			return true
		}
	}
	return t.isShared()
}

// covers reports whether something in s was reached through addr.
func (s termSet) covers(addr *term) bool {
	for t := range s {
		if t.under(addr) {
			return true
		}
	}
	return false
}
