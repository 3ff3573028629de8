package typestate

import (
	"cmp"
	"slices"
)

// join merges the states that arrive at one point. As in ESP, states stay
// apart only if they differ in a resource, or in something that may decide
// the fates of one. If more than limit remain, only resources keep them apart.
func (x *explorer) join(states []*state, limit int) []*state {
	if len(states) < 2 {
		return states
	}
	x.step = x.newStep()
	for _, st := range states {
		x.sweep(st)
	}
	x.contrast(states)
	// The most specific paths go first, so that a switch folds up exactly.
	slices.SortStableFunc(states, func(a, b *state) int { return cmp.Compare(len(b.facts), len(a.facts)) })
	if states = x.mergeAlike(states, exactly); len(states) > fewStates {
		states = x.mergeAlike(states, byValues)
	}
	if len(states) > limit || len(states) > fewStates && x.budget < x.reserve {
		states = x.mergeAlike(states, byResources)
	}
	return x.atMost(states, limit)
}

// atMost gives up the paths beyond the limit.
func (x *explorer) atMost(states []*state, limit int) []*state {
	if len(states) > limit {
		x.partial = true
		return states[:limit]
	}
	return states
}

// roots returns the values that the rest of the path can start from.
func (st *state) roots() []*term {
	var roots []*term
	for _, e := range st.regs {
		roots = append(roots, e.value)
	}
	for _, d := range st.defers {
		roots = append(append(roots, d.fn), d.args...)
	}
	return roots
}

// sweep drops what the path can no longer refer to.
func (x *explorer) sweep(st *state) {
	if len(st.heap)+len(st.resources) == 0 {
		return
	}
	live := st.reachable(st.roots(), anyCell)
	// A leak is reported at the exit, which needs to know how it is tied.
	st.heap.deleteFunc(func(c cell) bool {
		return !live.leadsTo(c.addr) && !st.resource(c.addr.root()).owed && !(c.value.op == opSmudge && live.covers(c.addr))
	})
	st.resources.deleteFunc(func(r resource) bool { return !live.leadsTo(r.object) && !r.owed && !live.covers(r.object) })
	st.escaped.deleteFunc(func(t *term) bool { return !live.leadsTo(t) })
}

// contrast marks the resources on which states disagree.
func (x *explorer) contrast(states []*state) {
	now := x.now()
	for _, st := range states {
		for i := range st.resources {
			r := &st.resources[i].value
			if r.contested || !r.owed && r.closed == nil {
				continue
			}
			if slices.ContainsFunc(states, func(other *state) bool { return disagree(*r, st, other) }) {
				r.contested = true
				if r.closed == nil || st.surelyClosed(resource{closed: r.closed, since: r.since}) {
					r.since = now
				}
			}
		}
	}
}

func disagree(r resource, st, other *state) bool {
	s, exists := other.resources.get(r.object.id)
	if r.closed != nil {
		return s.closed == nil && (exists || r.opened == nil)
	}
	return !s.owed || len(st.defers) != len(other.defers)
}

// A likeness is how much states must share to be merged.
type likeness uint8

const (
	byResources likeness = iota
	byValues             // also flags, and which objects the variables hold
	exactly              // also, no condition on the inputs may be forgotten
)

func (x *explorer) mergeAlike(states []*state, how likeness) []*state {
	var merged []*state
	var signatures []uint64
next:
	for _, st := range states {
		sig := st.signature(how >= byValues)
		for i, other := range merged {
			if signatures[i] == sig && (how < exactly || !forgetsInput(other.facts, st.facts)) {
				x.merge(other, st)
				continue next
			}
		}
		merged, signatures = append(merged, st), append(signatures, sig)
	}
	return merged
}

// signature hashes what keeps st apart from other states.
func (st *state) signature(fine bool) uint64 {
	h := uint64(14695981039346656037)
	mix := func(part, key, class int32) {
		if class != 0 {
			for _, n := range [...]int32{part, key, class} {
				h = (h ^ uint64(uint32(n))) * 1099511628211
				h ^= h >> 29
			}
		}
	}
	for _, e := range st.resources {
		if r := e.value; r.owed {
			mix(0, e.key, 1)
		} else if r.closed != nil {
			mix(0, e.key, 2)
		} else if r.drained {
			mix(0, e.key, 3)
		}
	}
	for _, d := range st.defers {
		mix(1, d.step.id, 1)
		for _, arg := range append(d.args[:len(d.args):len(d.args)], d.fn) {
			mix(1, d.step.id, st.class(arg, fine))
		}
	}
	for _, e := range st.regs {
		mix(2, e.key, st.class(e.value, fine))
	}
	for _, e := range st.heap {
		mix(3, e.key, st.class(e.value.value, fine))
	}
	return h
}

// class returns a number that is the same for values that may be merged.
func (st *state) class(v *term, fine bool) int32 {
	if r := st.resource(v.unboxed()); r.owed || r.closed != nil {
		return v.id + 2
	}
	switch {
	case !fine, v.op == opSmudge:
		return 0
	case v.op == opWith, v.is(isHolder) && (v.is(isInput) || v.isLocal() || v.isComposite()):
		return v.id + 2
	}
	return int32(st.truth(v))
}

// merge widens a to cover the paths of b too.
func (x *explorer) merge(a, b *state) {
	var dropped []*term
	widen := func(v, w *term) *term {
		if v == w {
			return v
		}
		dropped = append(dropped, v, w)
		return x.either(v, w, a.truth(v), b.truth(w))
	}
	for i, e := range a.regs {
		if w, ok := b.regs.get(e.key); ok {
			a.regs[i].value = widen(e.value, w)
		}
	}
	for i, d := range a.defers {
		if e := b.defers[i]; d != e {
			widened := *d
			widened.fn, widened.args = widen(d.fn, e.fn), slices.Clone(d.args)
			for j := range d.args {
				widened.args[j] = widen(d.args[j], e.args[j])
			}
			a.defers[i] = &widened
		}
	}
	x.mergeHeaps(a, b, widen)
	for i, e := range a.resources {
		if b.resource(e.value.object).doomed == nil {
			a.resources[i].value.doomed = nil
		}
	}
	for _, e := range b.resources {
		r, ok := a.resources.get(e.key)
		if s := e.value; ok {
			r.written, r.flushed = r.written || s.written, r.flushed && s.flushed
			r.lent = r.lent || s.lent
			r.contested, r.since = r.contested || s.contested, min(r.since, s.since)
			a.update(r)
		} else {
			s.doomed = nil
			a.update(s)
		}
	}
	for _, e := range b.escaped {
		a.escaped.set(e.key, e.value)
	}
	if len(b.running) > len(a.running) {
		a.running = b.running
	}
	if a.epoch == nil || b.epoch != nil && b.epoch.id > a.epoch.id {
		a.epoch = b.epoch
	}
	a.failedAt, a.notedAt = min(a.failedAt, b.failedAt), max(a.notedAt, b.notedAt)
	a.facts = mergeFacts(a.facts, b.facts)
	if len(a.resources) == 0 {
		// Such facts only cast doubt on resources that are older than they are.
		a.facts = slices.DeleteFunc(a.facts, func(f fact) bool { return f.truth == undecided && f.kind != hidden && !f.term.is(isInput) })
	}
	for _, v := range dropped {
		x.loseValue(a, v)
		x.loseValue(b, v)
	}
	for _, e := range b.resources {
		if !e.value.owed {
			a.release(e.value.object)
		}
	}
}

func (x *explorer) mergeHeaps(a, b *state, widen func(v, w *term) *term) {
	merged := slices.Clone(a.heap)
	for _, e := range slices.Concat(a.heap, b.heap) {
		addr := e.value.addr
		c, inA := a.heap.get(e.key)
		d, inB := b.heap.get(e.key)
		switch {
		case inA && inB && c == d:
		case inA && c.value.op == opSmudge, inB && d.value.op == opSmudge:
			widen(e.value.value, x.zero)
			merged.set(e.key, cell{addr, x.smudge()})
		default:
			merged.set(e.key, cell{addr, widen(x.stored(a, addr), x.stored(b, addr))})
		}
	}
	a.heap = merged
}

// either returns a value that stands for v on some paths and w on others.
func (x *explorer) either(v, w *term, vTruth, wTruth truth) *term {
	if vTruth == no && wTruth == no {
		return x.zero
	}
	name := ""
	flags := (v.flags | w.flags) & (inherited | isHolder | isCancellable)
	if vTruth == yes && wTruth == yes {
		name, flags = "non-zero", flags|isNonZero
	}
	if v.isConstant() || w.isConstant() || vTruth != wTruth {
		flags |= isHidden // it may be a flag
	}
	return x.intern(shape{op: opUnknown, a: x.step, b: v, n: w.id, name: name}).mark(flags)
}
