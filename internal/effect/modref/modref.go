// Package modref finds the objects that statements modify and use, and pairs
// the definitions of heap locations with their uses.
//
// It follows Milanova, Rountev and Ryder, "Parameterized Object Sensitivity for
// Points-to Analysis for Java": each frame of the points-to solution has the
// effects of its statements and of the frames that it calls. As in the paper,
// what a function reaches through a parameter stays in terms of that parameter
// until a call supplies it. That keeps receivers apart even where the solver
// saw no need of contexts. A callee without SSA contributes its summary from
// package effect.
package modref

import (
	"hash/maphash"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/internal/lower"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// A Solution is a points-to solution in terms of SSA.
type Solution interface {
	FramesOf(*ssa.Function) []*solve.Frame
	ValueIn(*solve.Frame, ssa.Value) (solve.Set, bool)
	Pointees(solve.Set) (solve.Set, bool)
	Function(*solve.Instance) *ssa.Function
	Name(*solve.Instance) string
}

// An Analysis computes effects on demand. It is not safe for concurrent use.
type Analysis struct {
	solver    *solve.Solver
	lowerer   *lower.Lowerer
	solution  Solution
	summaries *effect.Inferrer

	nodes     map[*solve.Frame]*node
	stack     []*node
	reached   map[uint64]reached // by hash of the roots
	seed      maphash.Seed
	callers   map[*node][]*statement // built on first use
	entries   []*node                // likewise
	callbacks *Effects               // likewise
}

// New returns an analysis of a solution. Imports may be nil.
func New(solver *solve.Solver, lowerer *lower.Lowerer, solution Solution, imports effect.Imports) *Analysis {
	return &Analysis{
		solver: solver, lowerer: lowerer, solution: solution,
		summaries: effect.New(effect.Config{Imports: imports, Library: true, Thorough: true}),
		nodes:     make(map[*solve.Frame]*node),
		reached:   make(map[uint64]reached),
		seed:      maphash.MakeSeed(),
	}
}

// A Set holds locations that have no fields.
type Set struct {
	Locs solve.Set

	// Open means that it may also hold whatever unseen code can reach, by
	// itself or by calling back.
	Open bool
}

func (s *Set) union(t Set) {
	s.Locs.Union(t.Locs)
	s.Open = s.Open || t.Open
}

// Effects are what some code may modify and use.
type Effects struct{ Mod, Use Set }

func (e *Effects) union(other Effects) {
	e.Mod.union(other.Mod)
	e.Use.union(other.Use)
}

func (e *Effects) set(write bool) *Set {
	if write {
		return &e.Mod
	}
	return &e.Use
}

var unknown = Effects{Set{Open: true}, Set{Open: true}}

// Of returns the effects of an instruction or a function. If receiver is not
// 0, they are those of the calls of the method on that location.
func (a *Analysis) Of(code ssa.Node, receiver solve.Loc) (all Effects) {
	fn, whole := code.(*ssa.Function)
	if !whole {
		fn = code.Parent()
	}
	if fn == nil {
		return all
	}
	frames := a.framesOf(fn)
	if len(frames) == 0 {
		return unknown
	}
	for _, frame := range frames {
		n := a.node(frame)
		params := a.params(n)
		if receiver != 0 {
			if fn.Signature.Recv() == nil {
				break
			}
			if pointees, _ := a.solution.Pointees(params[0]); !pointees.Has(receiver) {
				continue
			}
			params[0] = only(receiver)
		}
		if whole {
			all.union(a.bind(n.effects, params))
		} else if st := n.byInstr[code]; st != nil {
			all.union(a.bind(a.relative(st), params))
		}
	}
	return all
}

func (a *Analysis) framesOf(fn *ssa.Function) []*solve.Frame {
	return slices.DeleteFunc(a.solution.FramesOf(fn), func(f *solve.Frame) bool { return !a.hasSSA(f) })
}

func only(l solve.Loc) (set solve.Set) {
	set.Add(l)
	return set
}

// MayModify reports whether instr may change the variable that addr points to.
func (a *Analysis) MayModify(instr ssa.Instruction, addr ssa.Value) bool {
	frames := a.framesOf(instr.Parent())
	for _, frame := range frames {
		var target Set
		if addr.Parent() == nil || addr.Parent() == instr.Parent() {
			target = a.leaves(a.value(frame, addr))
		} else {
			others := a.framesOf(addr.Parent())
			for _, other := range others {
				target.union(a.leaves(a.value(other, addr)))
			}
			target.Open = target.Open || len(others) == 0
		}
		if st := a.node(frame).byInstr[instr.(ssa.Node)]; st != nil && a.overlap(a.effects(st).Mod, target) {
			return true
		}
	}
	return len(frames) == 0
}

func (a *Analysis) overlap(mod, target Set) bool {
	if mod.Open && target.Open {
		return true
	}
	for l := range target.Locs.All() {
		if mod.Locs.Has(l) || mod.Open && (a.solver.Escapes(l) || a.calledBack().Mod.Locs.Has(l)) {
			return true
		}
	}
	return target.Open && slices.ContainsFunc(slices.Collect(mod.Locs.All()), a.solver.Escapes)
}

// calledBack returns the effects of all the functions that unseen code may call.
func (a *Analysis) calledBack() *Effects {
	if a.callbacks == nil {
		a.callbacks = new(Effects)
		for _, n := range a.roots() {
			if !isMain(n.fn) && !isInit(n.fn) {
				a.callbacks.union(a.bind(n.effects, a.params(n)))
			}
		}
	}
	return a.callbacks
}

// roots returns the first frames with SSA on each way in from outside.
func (a *Analysis) roots() []*node {
	var st statement
	seen := make(map[*solve.Frame]bool)
	for _, frame := range a.solver.Frames() {
		if frame.Rooted() {
			a.addCallbacks(&st, frame, seen)
		}
	}
	var roots []*node
	for _, c := range st.callees {
		roots = append(roots, a.node(c.frame))
	}
	return roots
}

func isMain(fn *ssa.Function) bool {
	return fn.Pkg != nil && fn.Pkg.Pkg.Name() == "main" && fn.Pkg.Func("main") == fn
}

func isInit(fn *ssa.Function) bool { return fn.Pkg != nil && fn.Pkg.Func("init") == fn }
