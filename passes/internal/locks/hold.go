package locks

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/wire"
	"golang.org/x/tools/go/ssa"
)

// readers is the ghost field of an RWMutex that stands for its lock for reading.
const readers = key.WeakGhost + "readers"

// A state is what a path last did to a mutex.
type state uint8

const (
	untouched state = iota // it is as it was on entry
	locked
	unlocked
	unknown // code that the path does not follow may have changed it
)

// A hold is the rule's [paths.Attr].
type hold struct {
	state    state
	borrowed bool // the path began by unlocking it, so the caller held it
	mutex    mutexName

	by      Operation // what brought it to its state
	inner   *hold     // how the callee left it, if that is a helper
	locker  bool      // that was through an interface, which may stand for a lock for reading
	looped  bool      // that was in a loop
	lent    bool      // since then the path has passed on the address of the mutex
	offered bool      // since then the path has done something that could hand it over
}

// A mutexName says which mutex an operation is about, but not of which object.
type mutexName struct {
	variable string // such as "example.com/p.T.mu", or "" if it has no declaration of its own
	public   bool   // other packages can unlock it
	shared   bool
}

func nameOf(v ssa.Value) mutexName {
	switch v := v.(type) {
	case *ssa.UnOp:
		return nameOf(v.X)
	case *ssa.Global:
		return mutexName{variable: v.String(), public: v.Object().Exported()}
	case *ssa.FieldAddr:
		if field := gotypes.Field(v.X.Type(), v.Field); field != nil {
			owner := gotypes.WithoutTypeArgs(types.Unalias(v.X.Type()).String())
			return mutexName{variable: owner + "." + field.Name(), public: field.Exported()}
		}
	}
	return mutexName{public: true}
}

// isGained reports whether the path holds a lock that its caller did not.
func (h hold) isGained() bool { return h.state == locked && !h.borrowed }

// isGivenUp reports whether the path has released its caller's lock.
func (h hold) isGivenUp() bool { return h.state == unlocked && h.borrowed }

func (h hold) Class() int32 {
	if h.isGained() || h.isGivenUp() || h.state == unknown {
		return int32(h.state)
	}
	return 0
}

func (h hold) Pinned() bool { return h.isGained() }

func (h hold) Disputed(other paths.Attr) bool {
	g, _ := other.(hold)
	return h.Class() != g.Class()
}

func (h hold) Join(other paths.Attr) paths.Attr {
	g, _ := other.(hold)
	if h.state != g.state {
		return hold{}
	}
	h.lent, h.offered = h.lent || g.lent, h.offered || g.offered
	return h
}

func (*rule) CodeAttr(c *wire.Codec, attr *paths.Attr) {
	h, _ := (*attr).(hold)
	wire.Int(c, &h.state)
	wire.Text(c, &h.mutex.variable)
	wire.Bools(c, &h.borrowed, &h.mutex.public, &h.mutex.shared)
	*attr = h
}

// A mutex is an object and its hold.
type mutex struct {
	paths.Object
	hold
}

func asMutex(o paths.Object) mutex {
	h, _ := o.Attr.(hold)
	return mutex{o, h}
}

// find returns the state of the mutex at addr. A path forgets what pointers hold
// whenever unseen code runs, but a program that reaches a mutex by the same
// expression twice means the same one.
func find(st *paths.State, addr *key.Key) mutex {
	if o := st.Object(addr); o.Attr != nil {
		return asMutex(o)
	}
	for o := range st.Objects() {
		if sameRoute(o.Key, addr) {
			return asMutex(o)
		}
	}
	return mutex{Object: paths.Object{Key: addr}}
}

// sameRoute reports whether a and b differ only in when memory was read.
func sameRoute(a, b *key.Key) bool {
	if a == b || a.Parent() == nil {
		return a == b
	}
	return a.Op == b.Op && a.Name == b.Name && sameRoute(a.A, b.A) && (a.Op != key.Index || sameRoute(a.B, b.B))
}

// isCertain reports whether m is in its state for sure. Once the path has met
// another that differs, any test may be how the program tells the two apart.
func (m mutex) isCertain(st *paths.State) bool {
	return !m.Contested || !st.AssumedSince(m.Since, paths.Guard)
}

// change gives m another hold, without counting that as an operation.
func (m mutex) change(st *paths.State, h hold) {
	m.Attr = h
	st.Set(m.Object)
}

// lose makes the state of m unknown.
func (m mutex) lose(st *paths.State) { m.change(st, hold{state: unknown, mutex: m.mutex}) }
