// Package solve computes the least solution of a program's constraints.
//
// It is an inclusion-based, field-sensitive analysis that builds the call graph
// as it goes. Milanova and Ryder close a graph of annotated constraints under two
// rules, one for transitivity and one for calls. Here an annotation selects a
// node instead of labelling an edge, which gives the same solution from a plain
// graph: a field is a [Loc] of its own, and a function has a [Frame] of variables
// for each [Context] that the [Policy] gives it.
//
// # Unseen code
//
// Whatever comes from code that the solver does not see is a special location,
// "unknown", and whatever goes there escapes: its exported parts may then hold
// anything, and its exported methods be called with anything. Unexported fields
// of a sealed package stay known even so, because only that package can write
// them. All escaped structs of a type share such fields with one external object,
// which is where a field access through an unknown pointer leads.
package solve

import (
	"github.com/aliasvet/aliasvet/internal/bitset"
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A Config describes the program to solve.
type Config struct {
	Linker constraint.Linker
	Policy Policy

	// Sealed reports whether the solver sees all the code that can run in a
	// package, with every way in declared by [Solver.Enter] or [Solver.Open].
	Sealed func(pkg string) bool

	// Open is set if unseen code may instantiate the program's generic functions.
	Open bool

	// Whole is set if the linker has the bodies of a whole program, and the
	// models that go with them. Unless Open is set too, no other Go code runs.
	Whole bool

	// Stop, if set, is asked now and then whether to give up.
	Stop func(*Solver) bool

	// Budget limits the work, counted in constraints and words of sets. Zero means no limit.
	Budget int64
}

// A Solver holds a solution as it grows. More entry points may be added after
// [Solver.Solve] has returned. It is not safe for concurrent use.
type Solver struct {
	graph
	heap
	outside
	keys
	candidates
	coarsening

	config    Config
	contexts  Contexts
	instances map[instanceKey]*Instance
	linked    map[linkKey]*Instance
	methods   map[methodKey]*Instance // nil if the type lacks the method
	ofFunc    map[*constraint.Func][]*Instance
	frames    []*Frame
	started   int   // frames[:started] have had their constraints added
	numCalls  int64 // call edges
	passes    map[[2]*symtype.Type]bool

	panics   nodeID
	parked   []Site // ops that wait for AdmitTests
	inTests  bool
	exceeded bool
	nextStop int64 // the work at which to ask Config.Stop

	flows *flowIndex // made by the first call of Why
}

const stopInterval = 1 << 14

// A Set is a set of locations. It must not be changed.
type Set = bitset.Set[Loc]

// New returns a solver with no entry points.
func New(config Config) *Solver {
	s := &Solver{
		config:    config,
		instances: make(map[instanceKey]*Instance),
		linked:    make(map[linkKey]*Instance),
		ofFunc:    make(map[*constraint.Func][]*Instance),
		methods:   make(map[methodKey]*Instance),
		passes:    make(map[[2]*symtype.Type]bool),
	}
	s.newNodes(1) // node 0 stands for untracked values
	s.panics = s.newNodes(1)
	s.initHeap()
	s.initOutside()
	s.initCandidates()
	s.initCoarsening()
	return s
}

// Solve propagates until nothing changes, and reports false if the budget ran
// out first. The solution is then not sound and must not be used.
func (s *Solver) Solve() bool {
	for !s.exceeded {
		switch {
		case s.config.Budget > 0 && s.work > s.config.Budget:
			s.exceeded = true
		case s.config.Stop != nil && s.work >= s.nextStop:
			s.exceeded, s.nextStop = s.config.Stop(s), s.work+stopInterval
		case s.started < len(s.frames):
			s.started++
			s.start(s.frames[s.started-1])
		default:
			n := s.next()
			if n == 0 {
				return true
			}
			s.process(n)
		}
	}
	return false
}

// process passes on what is new at a node.
func (s *Solver) process(id nodeID) {
	delta, uses := s.flush(id)
	for _, u := range uses {
		s.applyAll(u, delta)
	}
}

// AdmitTests adds the constraints that come from test files. Until then
// the solution is the one that the program has without its tests.
func (s *Solver) AdmitTests() {
	s.inTests = true
	for _, site := range s.parked {
		s.add(site.Frame, site.Op)
	}
	s.parked = nil
}

// Work returns the work done so far, in the units of [Config.Budget].
func (s *Solver) Work() int64 { return s.work }

// Size returns the number of set variables and calls and a share of the locations, which memory grows with.
func (s *Solver) Size() int64 { return int64(s.numNodes) + s.numCalls + int64(len(s.locs)/locsPerNode) }

// locsPerNode is how many locations take the memory of one set variable.
const locsPerNode = 8

// Frames returns the reachable frames, in the order of their discovery.
func (s *Solver) Frames() []*Frame { return s.frames }

// Instances returns the instances of fn, which hold its frames.
func (s *Solver) Instances(fn *constraint.Func) []*Instance { return s.ofFunc[fn] }

// PointsTo returns the set of a variable in a frame.
func (s *Solver) PointsTo(f *Frame, v constraint.Var) Set { return s.node(s.find(f.node(v))).done }

// Panics returns all the values that reachable code passes to panic.
func (s *Solver) Panics() Set { return s.node(s.find(s.panics)).done }

// Content returns the set held by a location.
func (s *Solver) Content(l Loc) Set {
	if loc := &s.locs[l]; loc.node == 0 {
		return loc.initial()
	}
	return s.node(s.find(s.locs[l].node)).done
}
