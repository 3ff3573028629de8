package channels

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// isEndless reports whether o sends again and again on one channel, at its own
// pace and until it is told to stop. To receive from it then shows nothing.
func (p *program) isEndless(o *occurrence) bool {
	for _, site := range o.frames[:o.thread()] {
		loop := loopAround(site.Block())
		if def, ok := o.origin.root.(ssa.Instruction); ok && def.Parent() == site.Parent() && (len(loop) == 0 || slices.Contains(loop, def.Block())) {
			return false
		}
		if len(loop) > 0 {
			sel, ok := o.instr.(*ssa.Select)
			mayDrop := ok && !sel.Blocking // so that nobody can count what comes
			return mayDrop || !slices.ContainsFunc(loop, func(b *ssa.BasicBlock) bool { return isPaced(b) || isBounded(b, loop) })
		}
	}
	return false
}

// isBounded reports whether b can leave loop other than by a case of a select statement.
func isBounded(b *ssa.BasicBlock, loop []*ssa.BasicBlock) bool {
	branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If)
	if !ok || !slices.ContainsFunc(b.Succs, func(succ *ssa.BasicBlock) bool { return !slices.Contains(loop, succ) }) {
		return false
	}
	sel, _ := dispatch(branch.Cond)
	return sel == nil
}

// isPaced reports whether b waits for input, so that whoever supplies that knows how much comes out.
func isPaced(b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
		switch instr := instr.(type) {
		case *ssa.UnOp:
			return isChannel(instr.X) && !paths.IsDeadline(instr.X)
		case *ssa.Select:
			return slices.ContainsFunc(instr.States, func(c *ssa.SelectState) bool {
				return c.Dir == types.RecvOnly && !paths.IsDeadline(c.Chan) && !isSignal(c.Chan)
			})
		case *ssa.Call:
			return builtin(instr) == "" && !stdlib.IsPrompt(nameOf(instr)) && roleOf(instr) != stdlib.Waits
		}
		return false
	})
}

// isSignal reports whether ch carries no data.
func isSignal(ch ssa.Value) bool {
	t, ok := ch.Type().Underlying().(*types.Chan)
	return ok && types.Identical(t.Elem(), types.NewStruct(nil, nil))
}
