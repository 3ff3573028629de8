package paths

import (
	"maps"
	"math/big"
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
	"golang.org/x/tools/go/ssa"
)

// A flow is the control-flow structure of a function.
type flow struct {
	order   []*ssa.BasicBlock         // reverse postorder
	rank    []int                     // by block, its place in order
	looping []bool                    // by block, whether it is in a loop
	loops   map[*ssa.BasicBlock]*loop // by header
	numbers map[ssa.Value]int32       // of the values that instructions define
	liveIn  []big.Int                 // by block, the values live after its φ-nodes
}

// A loop is a natural loop.
type loop struct {
	blocks []*ssa.BasicBlock // in reverse postorder, the header first
	has    map[*ssa.BasicBlock]bool
	again  []*State // the paths that have come round
}

func newFlow(fn *ssa.Function) *flow {
	f := &flow{order: key.ReversePostorder(fn), numbers: map[ssa.Value]int32{}, liveIn: make([]big.Int, len(fn.Blocks))}
	f.rank, f.looping = make([]int, len(fn.Blocks)), make([]bool, len(fn.Blocks))
	for i, b := range f.order {
		f.rank[b.Index] = i
	}
	for _, b := range f.order {
		f.findLoop(b)
		for _, instr := range b.Instrs {
			if v, ok := instr.(ssa.Value); ok {
				f.number(v, b)
			}
		}
	}
	return f
}

// LoopAt returns the blocks of the loop with the given header, or nil if there is none.
func LoopAt(header *ssa.BasicBlock) map[*ssa.BasicBlock]bool {
	var work []*ssa.BasicBlock
	for _, pred := range header.Preds {
		if header.Dominates(pred) {
			work = append(work, pred)
		}
	}
	if len(work) == 0 {
		return nil
	}
	inLoop := map[*ssa.BasicBlock]bool{header: true}
	for len(work) > 0 {
		b := work[len(work)-1]
		if work = work[:len(work)-1]; !inLoop[b] {
			inLoop[b] = true
			work = append(work, b.Preds...)
		}
	}
	return inLoop
}

func (f *flow) findLoop(header *ssa.BasicBlock) {
	inLoop := LoopAt(header)
	if inLoop == nil {
		return
	}
	if f.loops == nil {
		f.loops = map[*ssa.BasicBlock]*loop{}
	}
	blocks := slices.SortedFunc(maps.Keys(inLoop), func(a, b *ssa.BasicBlock) int { return f.rank[a.Index] - f.rank[b.Index] })
	f.loops[header] = &loop{blocks: blocks, has: inLoop}
	for _, b := range blocks {
		f.looping[b.Index] = true
	}
}

// number numbers v, which def defines, and marks where it is live.
func (f *flow) number(v ssa.Value, def *ssa.BasicBlock) {
	n := len(f.numbers)
	f.numbers[v] = int32(n)
	var live func(*ssa.BasicBlock)
	live = func(b *ssa.BasicBlock) {
		if set := &f.liveIn[b.Index]; b != def && set.Bit(n) == 0 {
			set.SetBit(set, n, 1)
			for _, pred := range b.Preds {
				live(pred)
			}
		}
	}
	if v.Referrers() == nil {
		return
	}
	for _, user := range *v.Referrers() {
		phi, ok := user.(*ssa.Phi)
		if !ok {
			live(user.Block())
			continue
		}
		for i, edge := range phi.Edges {
			if edge == v {
				live(phi.Block().Preds[i])
			}
		}
	}
}

// InLoop reports whether b lies in a loop.
func (f *flow) InLoop(b *ssa.BasicBlock) bool { return f.looping[b.Index] }

// InLoopAt reports whether b lies in the loop with the given header.
func (f *flow) InLoopAt(header, b *ssa.BasicBlock) bool { return f.loops[header].has[b] }
