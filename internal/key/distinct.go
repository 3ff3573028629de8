package key

import (
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// Distinct reports whether two of a's keys are never the same object.
func (a *Numbering) Distinct(m, n *Key) bool {
	if m, n = m.Unboxed(), n.Unboxed(); m.Op == Zero || n.Op == Zero {
		return true
	}
	if m == n {
		return false
	}
	if m.Op == Field && n.Op == Field && (m.Name != n.Name || a.Distinct(m.A, n.A)) {
		return true
	}
	return a.distinctOrigins(m, n) || a.Disjoint(m.Value, n.Value)
}

// Disjoint reports whether the points-to analysis keeps v and w apart. Either may be nil.
func (a *Numbering) Disjoint(v, w ssa.Value) bool {
	if a.points == nil || v == nil || w == nil || !isReference(v) || !isReference(w) {
		return false
	}
	pair := [2]ssa.Value{v, w}
	mayAlias, ok := a.mayAlias[pair]
	if !ok {
		mayAlias = a.points.MayAlias(v, w)
		a.mayAlias[pair] = mayAlias
	}
	return !mayAlias
}

func isReference(v ssa.Value) bool {
	switch v.Type().Underlying().(type) {
	case *types.Pointer, *types.Interface, *types.Chan, *types.Map:
		return true
	}
	return false
}

// distinctOrigins reports whether m and n lie in different allocations.
func (a *Numbering) distinctOrigins(m, n *Key) bool {
	ms, ns := map[ssa.Value]bool{}, map[ssa.Value]bool{}
	if !a.origins(m, ms) || !a.origins(n, ns) {
		return false
	}
	for v := range ms {
		for w := range ns {
			if !apart(v, w) && !apart(w, v) {
				return false
			}
		}
	}
	return true
}

// origins adds to set the allocations and inputs that n can point into, and
// the φ-nodes on the way to them. It reports whether those are all.
func (a *Numbering) origins(n *Key, set map[ssa.Value]bool) bool {
	n = n.Unboxed().Variable()
	if set[n.Value] || n.Op == Zero {
		return true
	}
	set[n.Value] = true
	switch v := n.Value.(type) {
	case *ssa.Phi:
		for _, edge := range v.Edges {
			if !a.origins(a.Of(edge), set) {
				return false
			}
		}
		return true
	case *ssa.Parameter, *ssa.FreeVar:
		return true
	}
	return isAllocation(n.Value)
}

func isAllocation(v ssa.Value) bool {
	switch v.(type) {
	case *ssa.Alloc, *ssa.MakeChan, *ssa.MakeMap, *ssa.MakeSlice, *ssa.Global:
		return true
	}
	return false
}

// apart reports whether the origin v has nothing in common with the origin w.
func apart(v, w ssa.Value) bool {
	if _, ok := v.(*ssa.Phi); ok {
		return true // its edges are origins too
	}
	if isAllocation(w) {
		return isAllocation(v) && v != w
	}
	// An input was there before anything that this call allocates.
	return isAllocation(v) && v.Parent() == w.Parent()
}
