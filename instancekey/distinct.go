package instancekey

import (
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// distinct reports whether m and n are never the same object.
func (a *Analysis) distinct(m, n *number) bool {
	if m.isNil() || n.isNil() {
		return true
	}
	if m == n {
		return false
	}
	if m.base != nil && n.base != nil && m.index == nil && n.index == nil && (m.field != n.field || a.distinct(m.base, n.base)) {
		return true
	}
	return a.distinctOrigins(m, n) || isReference(m.value) && isReference(n.value) && a.disjoint(m.value, n.value)
}

// disjoint reports whether the points-to analysis keeps v and w apart.
func (a *Analysis) disjoint(v, w ssa.Value) bool {
	if a.points == nil {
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

func (n *number) isNil() bool {
	c, ok := n.value.(*ssa.Const)
	return ok && c.IsNil()
}

func isReference(v ssa.Value) bool {
	switch v.Type().Underlying().(type) {
	case *types.Pointer, *types.Interface, *types.Chan, *types.Map:
		return true
	}
	return false
}

// distinctOrigins reports whether m and n lie in different allocations.
func (a *Analysis) distinctOrigins(m, n *number) bool {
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
func (a *Analysis) origins(n *number, set map[ssa.Value]bool) bool {
	n = n.root()
	if set[n.value] || n.isNil() {
		return true
	}
	set[n.value] = true
	switch v := n.value.(type) {
	case *ssa.Phi:
		for _, edge := range v.Edges {
			if !a.origins(a.number(edge), set) {
				return false
			}
		}
		return true
	case *ssa.Parameter, *ssa.FreeVar:
		return true
	}
	return isAllocation(n.value)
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
