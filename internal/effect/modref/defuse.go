package modref

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// A Pair says that what one instruction writes at a location, another may
// read. Each is given last, after the calls that lead to it, if those are kept.
type Pair struct {
	Loc      solve.Loc
	Def, Use []ssa.Instruction
}

// A search finds the definitions of one location that reach one use. Points-to
// sets never justify a kill, so those are the ones that can run before it.
type search struct {
	*Analysis
	loc    solve.Loc
	merged bool // the frames of a function are not told apart
	down   map[*node]bool
	up     map[*statement]bool
	defs   []ssa.Instruction
}

// Pairs returns the pairs whose use is in fn. If merged, contexts are ignored.
func (a *Analysis) Pairs(fn *ssa.Function, merged bool) (pairs []Pair, complete bool) {
	a.findCallers()
	type key struct {
		loc      solve.Loc
		def, use ssa.Instruction
	}
	seen := make(map[key]bool)
	complete = a.eachUse(fn, a.own, func(use *statement, l solve.Loc) {
		s := &search{Analysis: a, loc: l, merged: merged, down: make(map[*node]bool), up: make(map[*statement]bool)}
		s.before(use, false)
		for _, def := range s.defs {
			if k := (key{l, def, use.instr}); !seen[k] {
				seen[k] = true
				pairs = append(pairs, Pair{l, []ssa.Instruction{def}, []ssa.Instruction{use.instr}})
			}
		}
	})
	return pairs, complete
}

// eachUse calls f for each heap location that a statement of fn uses, and
// reports whether no unseen code can write those.
func (a *Analysis) eachUse(fn *ssa.Function, effects func(*statement) *Effects, f func(*statement, solve.Loc)) bool {
	frames := a.framesOf(fn)
	complete := len(frames) > 0
	for _, frame := range frames {
		n := a.node(frame)
		for _, st := range n.statements {
			var e Effects
			e.Use.union(effects(st).Use)
			a.dropLocals(n, &e)
			complete = complete && !e.Use.Open
			for l := range e.Use.Locs.All() {
				complete = complete && !a.solver.Escapes(l)
				f(st, l)
			}
		}
	}
	return complete
}

// own returns the effects of a statement without those of its callees.
func (a *Analysis) own(st *statement) *Effects {
	if len(st.callees) == 0 {
		return a.effects(st)
	}
	if st.own == nil {
		st.own = new(a.bind(st.direct, a.params(st.node)))
	}
	return st.own
}

func (a *Analysis) findCallers() {
	if a.callers != nil {
		return
	}
	a.callers = make(map[*node][]*statement)
	for _, frame := range a.solver.Frames() {
		if !a.hasSSA(frame) {
			continue
		}
		for _, st := range a.node(frame).statements {
			for _, c := range st.callees {
				a.callers[a.nodes[c.frame]] = append(a.callers[a.nodes[c.frame]], st)
			}
		}
	}
	a.entries = a.roots()
}

// alike returns the nodes that the search takes to be one with n.
func (s *search) alike(n *node) []*node {
	if !s.merged {
		return []*node{n}
	}
	var nodes []*node
	for _, frame := range s.framesOf(n.fn) {
		nodes = append(nodes, s.node(frame))
	}
	return nodes
}

// before adds the definitions that can run before st, in its function and in
// the callers. Those of a goroutine go on running.
func (s *search) before(st *statement, concurrent bool) {
	if was, ok := s.up[st]; ok && (was || !concurrent) {
		return
	}
	s.up[st] = concurrent
	earlier := precedes(st)
	for _, n := range s.alike(st.node) {
		for _, other := range n.statements {
			if concurrent || earlier(other) {
				s.within(other)
			}
		}
		for _, call := range s.callers[n] {
			if _, spawns := call.instr.(*ssa.Go); s.merged || s.effects(call).Use.Locs.Has(s.loc) {
				s.before(call, concurrent || spawns)
			}
		}
		if slices.Contains(s.entries, n) {
			for _, entry := range s.entries {
				if !isInit(n.fn) && (isInit(entry.fn) || !isMain(n.fn)) {
					s.inside(entry)
				}
			}
		}
	}
}

// within adds the definitions that st makes, by itself or by calls.
func (s *search) within(st *statement) {
	if !s.merged && !s.effects(st).Mod.Locs.Has(s.loc) {
		return
	}
	if s.own(st).Mod.Locs.Has(s.loc) {
		s.defs = append(s.defs, st.instr)
	}
	for _, c := range st.callees {
		s.inside(s.nodes[c.frame])
	}
}

func (s *search) inside(callee *node) {
	if s.down[callee] {
		return
	}
	nodes := s.alike(callee)
	for _, n := range nodes {
		s.down[n] = true
	}
	for _, n := range nodes {
		for _, st := range n.statements {
			s.within(st)
		}
	}
}

// precedes returns a test for the statements of st's function that can take
// effect before st does.
func precedes(st *statement) func(*statement) bool {
	switch st.instr.(type) {
	case *ssa.Defer, *ssa.Go:
		return func(*statement) bool { return true }
	}
	block := st.instr.Block()
	reaches := make(map[*ssa.BasicBlock]bool)
	for queue := slices.Clone(block.Preds); len(queue) > 0; queue = queue[1:] {
		if b := queue[0]; !reaches[b] {
			reaches[b], queue = true, append(queue, b.Preds...)
		}
	}
	// Results are read after the deferred calls have run.
	end := slices.Index(block.Instrs, st.instr)
	last := block == block.Parent().Recover || slices.ContainsFunc(block.Instrs[:end], func(instr ssa.Instruction) bool {
		_, ok := instr.(*ssa.RunDefers)
		return ok
	})
	// A function without SSA may call back more than once.
	repeats := slices.ContainsFunc(st.callees, func(c callee) bool { return c.calledBack })
	return func(other *statement) bool {
		if _, deferred := other.instr.(*ssa.Defer); deferred || block == block.Parent().Recover {
			return last
		}
		return reaches[other.instr.Block()] || repeats && other.instr == st.instr ||
			other.instr.Block() == block && slices.Contains(block.Instrs[:end], other.instr)
	}
}
