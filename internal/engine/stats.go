package engine

import (
	"hash/maphash"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// Stats are the measures by which Lhoták and Hendren, and Milanova and Ryder, compare analyses.
type Stats struct {
	Contexts           int `json:"contexts"`            // pairs of a function and a context
	EquivalentContexts int `json:"equivalent_contexts"` // classes of those with the same sets
	DistinctSets       int `json:"distinct_sets"`
	Functions          int `json:"reachable_functions"`
	CallEdges          int `json:"call_edges"`
	DynamicEdges       int `json:"dynamic_edges"` // those that are not static
	PolymorphicSites   int `json:"polymorphic_call_sites"`
	Assertions         int `json:"assertions"` // with one result
	MayFail            int `json:"assertions_may_fail"`
	Modifying          int `json:"modifying_statements"`
	ModifyingFew       int `json:"statements_modifying_at_most_3"`
}

// Stats measures the solution.
func (s *Solution) Stats() (stats Stats) {
	s.countContexts(&stats)
	graph := s.CallGraph()
	for _, node := range graph.Nodes {
		if node == graph.Root {
			continue
		}
		stats.Functions++
		stats.CallEdges += len(node.Out)
		targets := make(map[ssa.CallInstruction]int)
		for _, e := range node.Out {
			if KindOf(e) != Static {
				stats.DynamicEdges++
				if targets[e.Site]++; targets[e.Site] == 2 && e.Site != nil {
					stats.PolymorphicSites++
				}
			}
		}
	}
	for _, fn := range s.Reachable() {
		for node := range Nodes(fn) {
			switch instr := node.(type) {
			case *ssa.TypeAssert:
				s.countAssertion(&stats, instr)
			case *ssa.Store, *ssa.MapUpdate:
				s.countModified(&stats, node)
			}
		}
	}
	return stats
}

// countContexts tells sets apart by a 64-bit hash, as there can be many millions.
func (s *Solution) countContexts(stats *Stats) {
	type class struct {
		inst *solve.Instance
		sets uint64
	}
	seed := maphash.MakeSeed()
	classes, sets := make(map[class]bool), make(map[uint64]bool)
	for _, f := range s.Frames() {
		if f.Func.Origin != constraint.Lowered {
			continue
		}
		var all uint64
		for v := range f.Func.NumVars {
			set := s.PointsTo(f, constraint.Var(v+1)).Hash(seed)
			sets[set], all = true, maphash.Comparable(seed, [2]uint64{all, set})
		}
		stats.Contexts++
		classes[class{f.Instance, all}] = true
	}
	stats.EquivalentContexts, stats.DistinctSets = len(classes), len(sets)
}

// countAssertion counts an assertion that a value other than nil may fail.
func (s *Solution) countAssertion(stats *Stats, assert *ssa.TypeAssert) {
	if assert.CommaOk || !assert.Pos().IsValid() {
		return
	}
	stats.Assertions++
	want := s.Lowerer.Converter().Type(assert.AssertedType)
	for _, f := range s.FramesOf(assert.Parent()) {
		set, _ := s.ValueIn(f, assert.X)
		for l := range set.All() {
			if o := s.Object(l); l.IsUnknown() || o != nil && o.Kind == solve.Box && !s.Passes(o.Type, f.Bind(want)) {
				stats.MayFail++
				return
			}
		}
	}
}

// countModified counts a statement that writes through a pointer. So that modes
// can be compared, the objects made at one place count as one.
func (s *Solution) countModified(stats *Stats, node ssa.Node) {
	var addr ssa.Value
	switch node := node.(type) {
	case *ssa.Store:
		addr = node.Addr
	case *ssa.MapUpdate:
		addr = node.Map
	}
	if isDirect(addr) {
		return
	}
	type site struct {
		op   *constraint.Op
		name string
	}
	set, _ := s.Value(addr)
	sites, few := make(map[site]bool), true
	for l := range set.All() {
		switch o := s.Object(l); {
		case l.IsNil():
		case o == nil || o.Kind == solve.External || len(sites) > 3:
			few = false
		case len(o.Makers) > 0:
			sites[site{op: o.Makers[0].Op}] = true
		default:
			sites[site{name: o.Name}] = true
		}
	}
	if !few || len(sites) > 0 {
		stats.Modifying++
	}
	if few && 0 < len(sites) && len(sites) <= 3 {
		stats.ModifyingFew++
	}
}

// isDirect reports whether addr names a variable, or part of one, with no pointer to follow.
func isDirect(addr ssa.Value) bool {
	switch addr := addr.(type) {
	case *ssa.FieldAddr:
		return isDirect(addr.X)
	case *ssa.IndexAddr:
		return isDirect(addr.X)
	case *ssa.Alloc, *ssa.Global, *ssa.MakeMap:
		return true
	}
	return false
}
