package typestate

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// A raw descriptor is an integer, and neither fates nor summaries say what
// becomes of those. So a path follows one only through its own variables and
// system calls. A type that holds one has an inferred protocol.

func isDescriptor(st *paths.State, v *key.Key) bool {
	return v.Op == key.Made && resourceOf(st, v).protocol == stdlib.Descriptor
}

// passDescriptors hands on the descriptors that c is given, unless it only borrows them.
func (x *observer) passDescriptors(st *paths.State, c *paths.Call) {
	descriptors := resources(st, func(r resource) bool { return r.protocol == stdlib.Descriptor && r.closed == nil })
	if len(descriptors) == 0 {
		return
	}
	operands := c.Args
	if callee, _ := x.Target(c); callee != nil &&
		(stdlib.BorrowsDescriptors(callee.Name) || callee.Role == stdlib.Prints || callee.Role == stdlib.MakesError) {
		return
	} else if !x.IsDeferring() {
		operands = append(slices.Clone(operands), c.Fn)
	}
	for _, r := range descriptors {
		if slices.ContainsFunc(operands, func(v *key.Key) bool { return x.Holds(st, v, r.Key) }) {
			x.Escape(st, r.Key)
		}
	}
}

// storeDescriptor hands on a descriptor that is put in a field or an element.
func (x *observer) storeDescriptor(st *paths.State, store *ssa.Store) {
	if v := x.Value(st, store.Val); isDescriptor(st, v) && x.Value(st, store.Addr).IsInterior() {
		x.Escape(st, v)
	}
}

// releaseInvalid frees the path of a descriptor that cond, if it is as wanted, shows to be none.
func releaseInvalid(st *paths.State, cond *key.Key, want paths.Truth) {
	if cond.Op != key.Less && cond.Op != key.Equal {
		return
	}
	if isDescriptor(st, cond.A) && want == paths.Yes {
		release(st, cond.A) // fd < 0, fd == -1
	} else if isDescriptor(st, cond.B) && (want == paths.Yes) == (cond.Op == key.Equal) {
		release(st, cond.B) // fd <= 0
	}
}
