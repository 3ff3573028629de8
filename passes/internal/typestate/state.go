package typestate

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// A state is what is known at one point of one or more paths.
type state struct {
	regs      table[*term] // live SSA values, by number
	heap      table[cell]  // by address
	resources table[resource]
	escaped   table[*term] // local variables that unseen code can reach
	facts     []fact
	defers    []*call
	running   []pendingUse // by goroutines that nothing has waited for

	epoch    *term // the latest smudge of all shared memory, or nil
	failedAt moment
	notedAt  moment // when the path last wrote what could be a record of a close
	result   *term  // of the call just made
}

// A moment orders the events of a path.
type moment int32

// A cell is a variable that the path has written.
type cell struct{ addr, value *term }

// A resource is the typestate of an object.
type resource struct {
	object   *term
	protocol *protocol.Protocol // nil for an interface value of unknown type
	opened   *opening           // nil unless this path opened it
	closed   *closing           // nil while open
	doomed   *closing           // how a goroutine is going to close it
	since    moment             // when it was opened, closed or last contested
	owed     bool               // this path must close it or hand it on
	lent     bool               // unknown code has had it, and may have closed it
	drained  bool               // an input has released itself, as rows do at their end
	written  bool
	flushed  bool

	// contested is set once the path has met another on which the object was
	// in a different state. Later conditions may then tell the two apart.
	contested bool
}

// mayReopen returns the state of r after code that might call a method like Reset.
func (r resource) mayReopen() resource {
	if r.protocol.Reusable() {
		r.closed = nil
	} else if r.closed != nil && r.closed.stream {
		how := *r.closed
		how.stream, r.closed = false, &how
	}
	return r
}

// An opening is a call that opened a resource.
type opening struct {
	call   ssa.CallInstruction
	result int
	field  string
	direct bool // the result, or its field, is the resource itself
	at     moment
}

// A closing is how a resource was closed.
type closing struct {
	Method string
	Site   Site
	value  ssa.Value // what this function closed, in the current iteration; or nil
	via    Site      // the call of this function that led there, if any
	midway bool      // in a loop that may well go on
	stream bool      // its type is unknown, but it was closed as a [protocol.Stream]
	inner  bool      // within the call whose uses are being checked
}

func (st *state) clone() *state {
	c := *st
	c.regs = slices.Clone(st.regs)
	c.heap = slices.Clone(st.heap)
	c.resources = slices.Clone(st.resources)
	c.escaped = slices.Clone(st.escaped)
	c.facts = slices.Clone(st.facts)
	c.defers = slices.Clone(st.defers)
	c.running = slices.Clone(st.running)
	return &c
}

// resource returns the state of obj, which is blank if there is none.
func (st *state) resource(obj *term) resource {
	r, _ := st.resources.get(obj.id)
	r.object = obj
	return r
}

func (st *state) update(r resource) { st.resources.set(r.object.id, r) }

// release frees the path of the duty to close obj.
func (st *state) release(obj *term) {
	if r := st.resource(obj); r.owed {
		r.owed = false
		st.update(r)
	}
}

// drain is release for a resource that a caller may owe.
func (st *state) drain(obj *term) {
	r := st.resource(obj)
	r.owed, r.drained = false, obj.is(isInput)
	st.update(r)
}

func (st *state) releaseAll() {
	for i := range st.resources {
		st.resources[i].value.owed = false
	}
}

// expireKeys forgets which values were closed, as weak keys speak for one iteration.
func (st *state) expireKeys() {
	for i, e := range st.resources {
		if how := e.value.closed; how != nil && how.value != nil {
			expired := *how
			expired.value = nil
			st.resources[i].value.closed = &expired
		}
	}
}

// A table is a small map that is cheap to copy and iterates in a fixed order.
type table[V any] []entry[V]

type entry[V any] struct {
	key   int32
	value V
}

func (t table[V]) find(key int32) (int, bool) {
	lo, hi := 0, len(t)
	for lo < hi {
		if mid := (lo + hi) / 2; t[mid].key < key {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(t) && t[lo].key == key
}

func (t table[V]) get(key int32) (value V, ok bool) {
	i, ok := t.find(key)
	if ok {
		value = t[i].value
	}
	return value, ok
}

func (t *table[V]) set(key int32, value V) {
	if i, ok := t.find(key); ok {
		(*t)[i].value = value
	} else {
		*t = slices.Insert(*t, i, entry[V]{key, value})
	}
}

func (t *table[V]) deleteFunc(del func(V) bool) {
	*t = slices.DeleteFunc(*t, func(e entry[V]) bool { return del(e.value) })
}

// filter returns a copy of the values that satisfy keep.
func (t table[V]) filter(keep func(V) bool) (values []V) {
	for _, e := range t {
		if keep(e.value) {
			values = append(values, e.value)
		}
	}
	return values
}
