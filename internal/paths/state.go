package paths

import (
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
	"golang.org/x/tools/go/ssa"
)

// A State is what is known at one point of one or more paths.
type State struct {
	Conditions []Condition // in the order in which they were assumed
	Pending    []Pending   // of goroutines that nothing has waited for
	Result     *key.Key    // of the call just made

	FailedAt Moment // when the path last found that an error is not nil
	NotedAt  Moment // when it last wrote what could be a record of an object's state

	regs    table[*key.Key] // live SSA values, by number
	heap    table[Cell]     // by address
	objects table[Object]
	escaped table[*key.Key] // local variables that unseen code can reach
	defers  []*Call
	epoch   *key.Key // the latest havoc of all shared memory, or nil
	trail   *trail
}

// A Moment orders what happens on a path. Zero is the function's entry.
type Moment int32

// A Cell is a variable that the path has written.
type Cell struct{ Addr, Value *key.Key }

// An Object is a key to which a rule has given an attribute.
type Object struct {
	Key   *key.Key
	Attr  Attr
	Since Moment // when the attribute was set, or became contested

	// Contested is set once the path has met another on which the attribute was
	// different. Later conditions may then be how the program tells the two apart.
	Contested bool

	// Value holds the object in the current iteration, or is nil. Loads that must
	// alias it yield the object even where the path has forgotten memory.
	Value ssa.Value
}

// Class is that of o's attribute, if it has one.
func (o Object) Class() int32 {
	if o.Attr == nil {
		return 0
	}
	return o.Attr.Class()
}

func (o Object) isPinned() bool { return o.Attr != nil && o.Attr.Pinned() }

// Clone returns a copy of st, for a path that forks.
func (st *State) Clone() *State {
	c := *st
	c.regs = slices.Clone(st.regs)
	c.heap = slices.Clone(st.heap)
	c.objects = slices.Clone(st.objects)
	c.escaped = slices.Clone(st.escaped)
	c.Conditions = slices.Clone(st.Conditions)
	c.defers = slices.Clone(st.defers)
	c.Pending = slices.Clone(st.Pending)
	return &c
}

// Object returns what is known of k. Its Attr is nil if nothing is.
func (st *State) Object(k *key.Key) Object {
	o, _ := st.objects.get(k.ID)
	o.Key = k
	return o
}

// Objects yields the objects in a fixed order. They may be set, but not added or
// forgotten, on the way.
func (st *State) Objects() iter.Seq[Object] { return st.objects.values }

// Set is a strong update of an object's attribute.
func (st *State) Set(o Object) { st.objects.set(o.Key.ID, o) }

// Forget drops the attribute of k.
func (st *State) Forget(k *key.Key) {
	if i, ok := st.objects.find(k.ID); ok {
		st.objects = slices.Delete(st.objects, i, i+1)
	}
}

// Cells yields the variables that the path has written, in a fixed order.
func (st *State) Cells() iter.Seq[Cell] { return st.heap.values }

// Defers yields the calls that the path has deferred.
func (st *State) Defers() iter.Seq[*Call] { return slices.Values(st.defers) }

// Results returns the results of a path that has returned.
func (st *State) Results() []*key.Key { return slices.Collect(st.regs.values) }

// expireValues forgets which values hold objects, as weak keys speak for one iteration.
func (st *State) expireValues() {
	for i := range st.objects {
		st.objects[i].value.Value = nil
	}
}
