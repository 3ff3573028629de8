package locks

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// An observer follows the mutexes of one function.
type observer struct {
	paths.Base
	rule *rule

	exits    []exit
	released map[token.Pos]bool // the locks that some path releases
	acquired map[mutexName]bool // the mutexes that some path may lock for itself
	unsure   bool               // some callee may have locked one without the path's knowing
}

func (r *rule) Observe(x *paths.Explorer) paths.Observer {
	return &observer{Base: paths.Base{Explorer: x}, rule: r, released: map[token.Pos]bool{}, acquired: map[mutexName]bool{}}
}

func (x *observer) OnInstr(next []*paths.State, st *paths.State, instr ssa.Instruction) []*paths.State {
	switch instr := instr.(type) {
	case *ssa.Go, *ssa.Send, *ssa.Select:
		offer(st)
	case *ssa.Store:
		lend(st, x.Value(st, instr.Val))
	case *ssa.MakeClosure:
		if slices.ContainsFunc(*instr.Referrers(), func(user ssa.Instruction) bool { return !calls(user, instr) }) &&
			hasEffect(x.Summary(x.Static(instr.Fn.(*ssa.Function)))) {
			loseAll(st) // whoever gets the closure decides
			x.unsure = true
		}
	}
	return x.Base.OnInstr(next, st, instr)
}

func calls(user ssa.Instruction, fn ssa.Value) bool {
	call, ok := user.(ssa.CallInstruction)
	return ok && call.Common().Value == fn
}

// offer notes that another goroutine may have been told to release the path's locks.
func offer(st *paths.State) {
	for o := range st.Objects() {
		m := asMutex(o)
		m.offered = true
		m.change(st, m.hold)
	}
}

// lend notes that the mutexes among values may get another name, by which to unlock them.
func lend(st *paths.State, values ...*key.Key) {
	for o := range st.Objects() {
		m, addr := asMutex(o), o.Key
		if addr.Name == readers {
			addr = addr.A
		}
		if slices.ContainsFunc(values, func(v *key.Key) bool { return sameRoute(v.Unboxed(), addr) }) {
			m.lent = true
			m.change(st, m.hold)
		}
	}
}

func loseAll(st *paths.State) {
	for o := range st.Objects() {
		asMutex(o).lose(st)
	}
}

func (x *observer) OnCallee(st *paths.State, callee *fate.Callee, c *paths.Call) []*paths.State {
	if !acquires(callee) && !releases(callee) {
		lend(st, c.Args...)
		if s := x.Summary(callee); hasEffect(s) && len(s.Cases) > 1 {
			return x.callUneven(st, callee, c)
		}
		return x.Base.OnCallee(st, callee, c)
	}
	addr, h := c.Args[0].Unboxed(), hold{mutex: mutexName{public: true}}
	if c.Instr != nil && c.Instr.Common().StaticCallee() != nil || c.Abstract {
		if args := fate.Args(c.Instr.Common()); len(args) > 0 {
			h.mutex = nameOf(args[0])
		}
	}
	if h.mutex.shared = stdlib.IsForReading(callee.Name); h.mutex.shared {
		addr = x.Field(addr, readers)
	}
	h.locker = c.Abstract
	h.by = Operation{Site: x.Site(0), Direct: true, Shared: h.mutex.shared}
	switch stdlib.RoleOf(callee.Name) {
	case stdlib.Unlocks:
		return x.unlock(st, addr, h)
	case stdlib.TriesLock:
		failed := st.Clone()
		st.Result, failed.Result = x.True, x.Zero
		if find(st, addr).state == locked {
			return []*paths.State{failed}
		}
		return append(x.lock(st, addr, h), failed)
	}
	return x.lock(st, addr, h)
}

// callUneven calls a helper whose effect depends on its path. One that may
// release a lock takes it over, as it keeps it only in states that the caller
// may know to be impossible.
func (x *observer) callUneven(st *paths.State, callee *fate.Callee, c *paths.Call) []*paths.State {
	x.unsure = true
	before := st.Clone()
	states := x.Base.OnCallee(st, callee, c)
	for o := range before.Objects() {
		if asMutex(o).state == locked && !allHold(states, o.Key) {
			for _, st := range states {
				if m := find(st, o.Key); m.state == locked {
					m.lose(st)
				}
			}
		}
	}
	return states
}

func allHold(states []*paths.State, addr *key.Key) bool {
	return !slices.ContainsFunc(states, func(st *paths.State) bool { return find(st, addr).state != locked })
}

// lock makes h, an operation, lock the mutex at addr.
func (x *observer) lock(st *paths.State, addr *key.Key, h hold) []*paths.State {
	m := find(st, addr)
	h.state, h.borrowed, h.looped = locked, m.isGivenUp(), x.InLoop(x.Instr.Block())
	switch {
	case m.state == unknown:
		return []*paths.State{st}
	case m.state == locked:
		if m.Key == addr && !h.mutex.shared && m.by.Direct && m.isCertain(st) {
			x.suspect(st, m, h.by.Site, relocks)
		}
		m.lose(st)
		return []*paths.State{st}
	case !h.borrowed:
		x.acquired[h.mutex] = true
	}
	for o := range st.Objects() { // those that may be the same one are no longer sure to be unlocked
		if other := asMutex(o); o.Key != m.Key && other.mutex == h.mutex && other.isGivenUp() {
			other.lose(st)
			h.state = unknown
		} else if other.mutex == h.mutex && other.state == unlocked {
			other.change(st, hold{})
		}
	}
	st.Set(paths.Object{Key: m.Key, Attr: h, Since: x.Now()})
	return []*paths.State{st}
}

// unlock makes h, an operation, unlock the mutex at addr.
func (x *observer) unlock(st *paths.State, addr *key.Key, h hold) []*paths.State {
	m := find(st, addr)
	h.state, h.borrowed = unlocked, m.borrowed
	if other := x.otherKind(st, addr); m.state != locked && m.state != unknown && other.state == locked {
		m = other
	} else if m.state == locked {
		x.release(m.hold)
		st.Set(paths.Object{Key: m.Key, Attr: h, Since: x.Now()})
		return []*paths.State{st}
	}
	// A weak update: it may be any of the mutexes of that name that the path holds.
	for o := range st.Objects() {
		if other := asMutex(o); o.Key != m.Key && other.mutex == h.mutex && (other.state == locked || other.state == unknown) {
			x.release(other.hold)
			other.lose(st)
			h.state = unknown
		}
	}
	switch {
	case h.state == unknown, m.state == unknown:
		h.state = unknown
	case m.isGivenUp() && (h.mutex.shared || h.locker):
		h.state = unknown // others may have taken it more than once
	case m.state == untouched:
		h.borrowed = true
	default:
		if m.isCertain(st) && h.by.Pos.IsValid() && m.by.Pos.IsValid() {
			x.rule.misuses[h.by.Pos] = Misuse{Unlock: h.by, Before: m.by, Branches: st.Branches(m.Since)}
		}
		return nil // it is fatal
	}
	st.Set(paths.Object{Key: m.Key, Attr: h, Since: x.Now()})
	return []*paths.State{st}
}

// otherKind returns the lock for reading that goes with one for writing, or the reverse.
func (x *observer) otherKind(st *paths.State, addr *key.Key) mutex {
	if addr.Name == readers {
		return find(st, addr.A)
	}
	return find(st, x.Field(addr, readers))
}

// release notes that a path releases h.
func (x *observer) release(h hold) {
	x.released[h.by.Pos] = true
	for inner := h.inner; inner != nil; inner = inner.inner {
		x.rule.takenOver[inner.by.Pos] = true
	}
}

func (x *observer) OnUpdate(st *paths.State, addr *key.Key, attr paths.Attr, _ bool) []*paths.State {
	inner := attr.(hold)
	h := hold{mutex: inner.mutex, by: Operation{Site: x.Site(0), Shared: inner.mutex.shared}, inner: &inner}
	switch inner.state {
	case locked:
		return x.lock(st, addr, h)
	case unlocked:
		return x.unlock(st, addr, h)
	}
	// All that callers need to know is that it may have changed hands.
	for o := range st.Objects() {
		if m := asMutex(o); m.mutex == inner.mutex {
			x.OnEscape(st, o)
		}
	}
	x.acquired[inner.mutex] = true
	return []*paths.State{st}
}

func (x *observer) OnAdopt(st *paths.State, addr *key.Key, attr paths.Attr, _ *paths.Call) {
	x.OnUpdate(st, addr, attr, false)
}

func (x *observer) OnEscape(st *paths.State, o paths.Object) { asMutex(o).lose(st) }

// OnUnseen allows for a helper that has no summary, such as a recursive one.
func (x *observer) OnUnseen(st *paths.State, callee *fate.Callee, c *paths.Call) []*paths.State {
	if callee != nil && callee.Body != nil && x.rule.isLopsided(callee.Body) {
		loseAll(st)
		x.unsure = true
	}
	return x.Base.OnUnseen(st, callee, c)
}

// OnGo hands a goroutine the locks that it releases.
func (x *observer) OnGo(st *paths.State, finals []*paths.State) {
	for o := range st.Objects() {
		m := asMutex(o)
		if m.state == locked && !allHold(finals, m.Key) {
			x.release(m.hold)
			m.lose(st)
		}
	}
}

// Specializes follows a callback that locks or unlocks into the helper that calls it.
func (x *observer) Specializes(_ *paths.State, _ *fate.Callee, c *paths.Call, i int) bool {
	return c.Args[i].Op == key.Closure && hasEffect(x.Summary(x.Function(c.Args[i].Name)))
}

// Export returns the function's net effect on a mutex.
func (x *observer) Export(st *paths.State, o paths.Object) paths.Attr {
	m := asMutex(o)
	switch {
	case o.Class() == 0, m.state == unknown && !m.Key.Has(key.Input):
		return nil
	case m.isGivenUp() && (x.unsure || x.acquired[m.mutex]), !m.isCertain(st):
		return hold{state: unknown, mutex: m.mutex}
	}
	return m.hold
}
