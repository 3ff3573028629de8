package channels

import (
	"go/constant"
	"go/token"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A blockSet is a set of the blocks of one function.
type blockSet []bool

func (s blockSet) has(b *ssa.BasicBlock) bool { return s[b.Index] }

// search returns the blocks that one or more steps lead to from b.
func search(b *ssa.BasicBlock, step func(*ssa.BasicBlock) []*ssa.BasicBlock) blockSet {
	seen := make(blockSet, len(b.Parent().Blocks))
	for work := []*ssa.BasicBlock{b}; len(work) > 0; work = work[1:] {
		for _, next := range step(work[0]) {
			if !seen.has(next) {
				seen[next.Index] = true
				work = append(work, next)
			}
		}
	}
	return seen
}

func successors(b *ssa.BasicBlock) []*ssa.BasicBlock   { return b.Succs }
func predecessors(b *ssa.BasicBlock) []*ssa.BasicBlock { return b.Preds }

// avoiding is successors for paths that do not enter barrier, which may be nil.
func avoiding(barrier *ssa.BasicBlock) func(*ssa.BasicBlock) []*ssa.BasicBlock {
	return func(b *ssa.BasicBlock) []*ssa.BasicBlock {
		if !slices.Contains(b.Succs, barrier) {
			return b.Succs
		}
		return slices.DeleteFunc(slices.Clone(b.Succs), func(succ *ssa.BasicBlock) bool { return succ == barrier })
	}
}

func indexOf(instr ssa.Instruction) int { return slices.Index(instr.Block().Instrs, instr) }

func isDeferred(instr ssa.Instruction) bool {
	_, ok := instr.(*ssa.Defer)
	return ok
}

// dominates reports whether every path to b passes a.
func dominates(a, b ssa.Instruction) bool {
	if a.Block() == b.Block() {
		return indexOf(a) < indexOf(b)
	}
	return a.Block().Dominates(b.Block())
}

// leadsTo reports whether a path goes from a to b without entering barrier.
func leadsTo(a, b ssa.Instruction, barrier *ssa.BasicBlock) bool {
	return a.Block() == b.Block() && indexOf(a) < indexOf(b) || search(a.Block(), avoiding(barrier)).has(b.Block())
}

// runsBefore is leadsTo for what a and b do, which for a defer statement happens
// at the end of the function.
func runsBefore(a, b ssa.Instruction, barrier *ssa.BasicBlock) bool {
	switch {
	case isDeferred(a):
		return isDeferred(b) && leadsTo(b, a, barrier)
	case isDeferred(b):
		return leadsTo(a, b, barrier) || leadsTo(b, a, barrier)
	}
	return leadsTo(a, b, barrier)
}

// A side says on which sides of an instruction another may run.
type side struct{ before, after bool }

// neighbors yields the instructions that can run in the same call as site.
func neighbors(site ssa.Instruction) iter.Seq2[ssa.Instruction, side] {
	return func(yield func(ssa.Instruction, side) bool) {
		home, at := site.Block(), indexOf(site)
		earlier, later := search(home, predecessors), search(home, successors)
		for _, b := range home.Parent().Blocks {
			for i, instr := range b.Instrs {
				s := side{earlier.has(b) || b == home && i < at, later.has(b) || b == home && i > at}
				switch {
				case s == side{}:
					continue
				case isDeferred(site) && isDeferred(instr):
					s = side{s.after, s.before}
				case isDeferred(site):
					s = side{before: true}
				case isDeferred(instr):
					s = side{after: true}
				}
				if !yield(instr, s) {
					return
				}
			}
		}
	}
}

// tests returns the branches that decide whether site is reached, in the
// iteration that reaches it.
func tests(site ssa.Instruction) (branches []*ssa.If) {
	earlier := search(site.Block(), func(b *ssa.BasicBlock) []*ssa.BasicBlock {
		return slices.DeleteFunc(slices.Clone(b.Preds), b.Dominates)
	})
	for _, b := range site.Parent().Blocks {
		branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If)
		if ok && earlier.has(b) && slices.ContainsFunc(b.Succs, func(succ *ssa.BasicBlock) bool {
			return succ != site.Block() && !earlier.has(succ) || succ.Dominates(b)
		}) {
			branches = append(branches, branch)
		}
	}
	return branches
}

// loopAround returns the blocks that lie on a cycle with b.
func loopAround(b *ssa.BasicBlock) (loop []*ssa.BasicBlock) {
	earlier, later := search(b, predecessors), search(b, successors)
	for _, other := range b.Parent().Blocks {
		if earlier.has(other) && later.has(other) {
			loop = append(loop, other)
		}
	}
	return loop
}

// dispatch returns the select statement, and the index of the case, that cond tests for.
func dispatch(cond ssa.Value) (sel *ssa.Select, index int) {
	if test, ok := cond.(*ssa.BinOp); ok && test.Op == token.EQL {
		chosen, _ := test.X.(*ssa.Extract)
		if n, ok := test.Y.(*ssa.Const); ok && chosen != nil && chosen.Index == 0 {
			if sel, ok := chosen.Tuple.(*ssa.Select); ok {
				i, _ := constant.Int64Val(n.Value)
				return sel, int(i)
			}
		}
	}
	return nil, 0
}

// arms returns the block in which each case of sel goes on, and last its default.
// Cases that go on alike need no test, and have the block of the last.
func arms(sel *ssa.Select) []*ssa.BasicBlock {
	blocks, b := make([]*ssa.BasicBlock, len(sel.States)+1), sel.Block()
	for i := range blocks {
		blocks[i] = b
		if branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If); ok {
			if s, n := dispatch(branch.Cond); s == sel && n == i {
				blocks[i], b = b.Succs[0], b.Succs[1]
			}
		}
	}
	return blocks
}

// carriesOn reports whether site can run after the block from, without entering barrier.
func carriesOn(from *ssa.BasicBlock, site ssa.Instruction, barrier *ssa.BasicBlock) bool {
	if from == barrier {
		return false
	}
	later := search(from, avoiding(barrier))
	later[from.Index] = true
	if !isDeferred(site) || !dominates(site, from.Instrs[0]) {
		return later.has(site.Block())
	}
	return slices.ContainsFunc(site.Parent().Blocks, func(b *ssa.BasicBlock) bool {
		_, returns := b.Instrs[len(b.Instrs)-1].(*ssa.Return)
		return returns && later.has(b)
	})
}
