package paths

import (
	"cmp"
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
)

// join merges the states that arrive at one point. As in ESP, states stay
// apart only if they differ in an attribute, or in something that may decide
// what becomes of one. If more than limit remain, only attributes keep them apart.
func (x *Explorer) join(states []*State, limit int) []*State {
	if len(states) < 2 {
		return states
	}
	x.step = x.New()
	for _, st := range states {
		x.sweep(st)
	}
	x.Contrast(states)
	// The most specific paths go first, so that a switch folds up exactly.
	slices.SortStableFunc(states, func(a, b *State) int { return cmp.Compare(len(b.Conditions), len(a.Conditions)) })
	if states = x.mergeAlike(states, exactly); len(states) > fewStates {
		states = x.mergeAlike(states, byValues)
	}
	if len(states) > limit || len(states) > fewStates && x.budget < x.reserve {
		states = x.mergeAlike(states, byAttrs)
	}
	return x.atMost(states, limit)
}

// atMost gives up the paths beyond the limit.
func (x *Explorer) atMost(states []*State, limit int) []*State {
	if len(states) > limit {
		x.Partial = true
		return states[:limit]
	}
	return states
}

// Roots returns the values that the rest of the path can start from.
func (st *State) Roots() []*key.Key {
	var roots []*key.Key
	for _, e := range st.regs {
		roots = append(roots, e.value)
	}
	for _, d := range st.defers {
		roots = append(append(roots, d.Fn), d.Args...)
	}
	return roots
}

// sweep drops what the path can no longer refer to.
func (x *Explorer) sweep(st *State) {
	if len(st.heap)+len(st.objects) == 0 {
		return
	}
	live := st.Reachable(st.Roots(), AnyCell)
	// A pinned object is judged at the exit, which needs to know how it is tied.
	st.heap.deleteFunc(func(c Cell) bool {
		return !live.LeadsTo(c.Addr) && !st.Object(c.Addr.Root()).isPinned() && !(c.Value.Op == key.Havoc && live.covers(c.Addr))
	})
	st.objects.deleteFunc(func(o Object) bool { return !live.LeadsTo(o.Key) && !o.isPinned() && !live.covers(o.Key) })
	st.escaped.deleteFunc(func(t *key.Key) bool { return !live.LeadsTo(t) })
}

// Contrast marks the objects on which states disagree.
func (x *Explorer) Contrast(states []*State) {
	now := x.Now()
	for _, st := range states {
		for i := range st.objects {
			o := &st.objects[i].value
			disagrees := func(other *State) bool {
				return o.Attr.Disputed(other.Object(o.Key).Attr) || o.isPinned() && st.defersFor(o.Key) != other.defersFor(o.Key)
			}
			if !o.Contested && slices.ContainsFunc(states, disagrees) {
				o.Contested = true
				if o.isPinned() || !st.AssumedSince(o.Since, Hidden) {
					o.Since = now
				}
			}
		}
	}
}

// defersFor counts the deferred calls that may concern obj: all but those of
// interface methods that were deferred before it was made.
func (st *State) defersFor(obj *key.Key) (n int) {
	for _, d := range st.defers {
		if d.Step.ID > obj.ID || !d.Abstract {
			n++
		}
	}
	return n
}

// A likeness is how much states must share to be merged.
type likeness uint8

const (
	byAttrs  likeness = iota
	byValues          // also flags, and which objects the variables hold
	exactly           // also, no condition on the inputs may be forgotten
)

func (x *Explorer) mergeAlike(states []*State, how likeness) []*State {
	var merged []*State
	var signatures []uint64
next:
	for _, st := range states {
		sig := st.signature(how >= byValues)
		for i, other := range merged {
			if signatures[i] == sig && (how < exactly || !forgetsInput(other.Conditions, st.Conditions)) {
				x.merge(other, st)
				continue next
			}
		}
		merged, signatures = append(merged, st), append(signatures, sig)
	}
	return merged
}

// signature hashes what keeps st apart from other states.
func (st *State) signature(fine bool) uint64 {
	h := uint64(14695981039346656037)
	mix := func(part, id, class int32) {
		if class != 0 {
			for _, n := range [...]int32{part, id, class} {
				h = (h ^ uint64(uint32(n))) * 1099511628211
				h ^= h >> 29
			}
		}
	}
	for _, e := range st.objects {
		mix(0, e.key, e.value.Class())
	}
	for _, d := range st.defers {
		mix(1, d.Step.ID, 1)
		for _, arg := range append(d.Args[:len(d.Args):len(d.Args)], d.Fn) {
			mix(1, d.Step.ID, st.class(arg, fine))
		}
	}
	for _, e := range st.regs {
		mix(2, e.key, st.class(e.value, fine))
	}
	for _, e := range st.heap {
		mix(3, e.key, st.class(e.value.Value, fine))
	}
	return h
}

// class returns a number that is the same for values that may be merged.
func (st *State) class(v *key.Key, fine bool) int32 {
	if st.Object(v.Unboxed()).Class() != 0 {
		return v.ID + 2
	}
	switch {
	case !fine, v.Op == key.Havoc:
		return 0
	case v.Op == key.With, v.Has(key.Reference) && (v.Has(key.Input) || v.IsLocal() || v.IsComposite()):
		return v.ID + 2
	}
	return int32(st.Truth(v))
}

// merge widens a to cover the paths of b too.
func (x *Explorer) merge(a, b *State) {
	var dropped []*key.Key
	widen := func(v, w *key.Key) *key.Key {
		if v == w {
			return v
		}
		dropped = append(dropped, v, w)
		return x.either(v, w, a.Truth(v), b.Truth(w))
	}
	for i, e := range a.regs {
		if w, ok := b.regs.get(e.key); ok {
			a.regs[i].value = widen(e.value, w)
		}
	}
	for i, d := range a.defers {
		if e := b.defers[i]; d != e {
			widened := *d
			widened.Fn, widened.Args = widen(d.Fn, e.Fn), slices.Clone(d.Args)
			for j := range d.Args {
				widened.Args[j] = widen(d.Args[j], e.Args[j])
			}
			a.defers[i] = &widened
		}
	}
	x.mergeHeaps(a, b, widen)
	for _, v := range dropped {
		x.EscapeValue(a, v)
		x.EscapeValue(b, v)
	}
	mergeObjects(a, b)
	for _, e := range b.escaped {
		a.escaped.set(e.key, e.value)
	}
	if len(b.Pending) > len(a.Pending) {
		a.Pending = b.Pending
	}
	if a.epoch == nil || b.epoch != nil && b.epoch.ID > a.epoch.ID {
		a.epoch = b.epoch
	}
	a.FailedAt, a.NotedAt = min(a.FailedAt, b.FailedAt), max(a.NotedAt, b.NotedAt)
	a.Conditions = mergeConditions(a.Conditions, b.Conditions)
	a.trail = commonTrail(a.trail, b.trail)
	if len(a.objects) == 0 {
		// Such conditions only cast doubt on objects that are older than they are.
		a.Conditions = slices.DeleteFunc(a.Conditions, func(c Condition) bool {
			return c.Truth == Undecided && c.Kind != Hidden && !c.Key.Has(key.Input)
		})
	}
}

func mergeObjects(a, b *State) {
	for i, e := range a.objects {
		o, p := &a.objects[i].value, b.Object(e.value.Key)
		if o.Attr = o.Attr.Join(p.Attr); p.Attr != nil {
			o.Contested, o.Since = o.Contested || p.Contested, min(o.Since, p.Since)
		}
	}
	for o := range b.Objects() {
		if a.Object(o.Key).Attr == nil {
			o.Attr = o.Attr.Join(nil)
			a.Set(o)
		}
	}
}

func (x *Explorer) mergeHeaps(a, b *State, widen func(v, w *key.Key) *key.Key) {
	merged := slices.Clone(a.heap)
	for _, e := range slices.Concat(a.heap, b.heap) {
		addr := e.value.Addr
		c, inA := a.heap.get(e.key)
		d, inB := b.heap.get(e.key)
		switch {
		case inA && inB && c == d:
		case inA && c.Value.Op == key.Havoc, inB && d.Value.Op == key.Havoc:
			widen(e.value.Value, x.Zero)
			merged.set(e.key, Cell{addr, x.newHavoc()})
		default:
			merged.set(e.key, Cell{addr, widen(x.stored(a, addr), x.stored(b, addr))})
		}
	}
	a.heap = merged
}

// either returns a value that stands for v on some paths and w on others.
func (x *Explorer) either(v, w *key.Key, vTruth, wTruth Truth) *key.Key {
	if vTruth == No && wTruth == No {
		return x.Zero
	}
	name := ""
	flags := (v.Flags | w.Flags) & (key.Inherited | key.Reference | key.Marked)
	if vTruth == Yes && wTruth == Yes {
		name, flags = "non-zero", flags|key.NonZero
	}
	if v.IsConstant() || w.IsConstant() || vTruth != wTruth {
		flags |= key.Untracked // it may be a flag
	}
	return x.Intern(key.Shape{Op: key.Unknown, A: x.step, B: v, N: w.ID, Name: name}).Mark(flags)
}
