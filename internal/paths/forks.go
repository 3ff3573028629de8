package paths

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/key"
	"golang.org/x/tools/go/ssa"
)

// Forks records where the paths of a function have parted. A state's own
// conditions are not enough to tell whether a site is guarded, since merging
// forgets those of a test such as a || b.
//
// Loop conditions and error checks are not forks, as either outcome is to be
// expected, unless the error may tell of state that the path does not track.
type Forks struct {
	ends map[*ssa.BasicBlock]*blockEnd
}

// A blockEnd is what the paths did at the branch that ends a block.
type blockEnd struct {
	taken [2]bool    // by successor
	tests []*key.Key // on which paths parted

	// searches is set for the test of a loop that may be sure to end in another way.
	searches bool

	step *key.Key // the latest execution of the branch
	arm  Truth    // where some path went in that step
}

// Note is told that st is about to take a branch.
func (f *Forks) Note(x *Explorer, st *State, branch *ssa.If) {
	if f.ends == nil {
		f.ends = map[*ssa.BasicBlock]*blockEnd{}
	}
	end := f.ends[branch.Block()]
	if end == nil {
		end = &blockEnd{searches: IsLoopTest(branch) && x.searches(branch.Block())}
		f.ends[branch.Block()] = end
	}
	cond := x.Value(st, branch.Cond)
	arm := st.Truth(cond)
	end.taken[0], end.taken[1] = end.taken[0] || arm != No, end.taken[1] || arm == No || arm == Undecided && !end.searches
	expected := IsLoopTest(branch) || FailureOf(branch.Cond) != Undecided && !cond.Has(key.Untracked)
	if !expected && (arm == Undecided || end.step == x.step && end.arm == -arm) {
		end.tests = append(end.tests, cond)
	}
	end.step, end.arm = x.step, arm
}

// IsLoopTest reports whether a branch decides if a loop has another iteration.
func IsLoopTest(branch *ssa.If) bool {
	b := branch.Block()
	return strings.HasSuffix(b.Comment, ".loop") || b.Succs[0].Comment == "rangeint.body"
}

// searches reports whether the loop at header has another way out than its test,
// error checks and a break to the same place.
func (f *flow) searches(header *ssa.BasicBlock) bool {
	l := f.loops[header]
	return l != nil && slices.ContainsFunc(l.blocks[1:], func(b *ssa.BasicBlock) bool {
		branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If)
		return ok && FailureOf(branch.Cond) == Undecided &&
			slices.ContainsFunc(b.Succs, func(next *ssa.BasicBlock) bool { return !l.has[next] && next != header.Succs[1] })
	})
}

// Lead reports whether a path gets from one block to another however the forks
// turn out, other than those on whose conditions excused holds. It may be nil.
func (f *Forks) Lead(from, to *ssa.BasicBlock, excused func(*key.Key) bool) bool {
	leads := map[*ssa.BasicBlock]bool{to: true}
	for queue := []*ssa.BasicBlock{to}; len(queue) > 0 && !leads[from]; queue = queue[1:] {
		for _, b := range queue[0].Preds {
			if !leads[b] && (len(b.Succs) == 1 || f.ends[b].leads(leads[b.Succs[0]], leads[b.Succs[1]], excused)) {
				leads[b], queue = true, append(queue, b)
			}
		}
	}
	return leads[from]
}

// leads reports whether a branch leads somewhere, given which of its arms do.
func (end *blockEnd) leads(first, second bool, excused func(*key.Key) bool) bool {
	if end == nil {
		return false
	}
	if slices.ContainsFunc(end.tests, func(cond *key.Key) bool { return excused == nil || !excused(cond) }) {
		return first && second
	}
	return first && end.taken[0] || second && end.taken[1]
}

// CutsShort reports whether the current instruction ends a loop that st knows to
// have more iterations. What those would have done is missing from the path.
func (x *Explorer) CutsShort(st *State) bool {
	branch, ok := x.Instr.(*ssa.If)
	return ok && x.iteration == iterations && st.Truth(x.Value(st, branch.Cond)) != No
}
