package purity

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect"
	"golang.org/x/tools/go/ssa"
)

// maxWriters bounds the calls that are compared with each other in one function.
const maxWriters = 100

// lostWrites returns those of the calls, which write only to memory private to
// their function, whose writes nothing reads but others of the same kind.
func lostWrites(writers []*dropped) []*dropped {
	lost := slices.DeleteFunc(slices.Clone(writers[:min(len(writers), maxWriters)]), func(d *dropped) bool {
		_, deferred := d.instr.(*ssa.Defer)
		return deferred
	})
	for {
		idle := make(map[ssa.Instruction]bool)
		for _, d := range lost {
			idle[d.instr] = true
		}
		n := len(lost)
		if lost = slices.DeleteFunc(lost, func(d *dropped) bool { return d.seenAfter(d.instr, idle) }); len(lost) == n {
			return slices.DeleteFunc(lost, func(d *dropped) bool { return d.tidiesUp(writers, idle) })
		}
	}
}

// seenAfter reports whether an instruction that is not idle may see, after
// start, the memory that d writes. A value counts only until it is defined
// anew, as the variable of a loop is.
func (d *dropped) seenAfter(start ssa.Instruction, idle map[ssa.Instruction]bool) bool {
	for _, b := range start.Parent().Blocks {
		for _, def := range b.Instrs {
			if v, ok := def.(ssa.Value); ok && d.body.Leads(v, d.outcome) && usedAfter(v, start, idle) {
				return true
			}
		}
	}
	return false
}

// usedAfter reports whether some path from start uses v before it defines it.
func usedAfter(v ssa.Value, start ssa.Instruction, idle map[ssa.Instruction]bool) bool {
	uses := make(map[ssa.Instruction]bool)
	addUses(uses, v, idle)
	seen := make(map[*ssa.BasicBlock]bool)
	var search func(b *ssa.BasicBlock, from int) bool
	search = func(b *ssa.BasicBlock, from int) bool {
		for _, instr := range b.Instrs[from:] {
			if uses[instr] {
				return true
			}
			if instr == v.(ssa.Instruction) {
				return false
			}
		}
		return slices.ContainsFunc(b.Succs, func(next *ssa.BasicBlock) bool {
			first := !seen[next]
			seen[next] = true
			return first && search(next, 0)
		})
	}
	b := start.Block()
	return len(uses) > 0 && (search(b, slices.Index(b.Instrs, start)+1) || recovered(v, uses))
}

// recovered reports whether v is a named result, which a recovered panic returns.
func recovered(v ssa.Value, uses map[ssa.Instruction]bool) bool {
	b := v.Parent().Recover
	return b != nil && slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool { return uses[instr] })
}

// addUses adds the instructions that use v, other than to prepare an idle call.
func addUses(uses map[ssa.Instruction]bool, v ssa.Value, idle map[ssa.Instruction]bool) {
	for _, use := range *v.Referrers() {
		if !feedsOnly(use, idle) {
			uses[use] = true
		}
	}
}

// feedsOnly reports whether instr is idle, or only converts an argument for one that is.
func feedsOnly(instr ssa.Instruction, idle map[ssa.Instruction]bool) bool {
	switch instr.(type) {
	case *ssa.FieldAddr, *ssa.ChangeType, *ssa.MakeInterface:
		uses := *instr.(ssa.Value).Referrers()
		return !slices.ContainsFunc(uses, func(use ssa.Instruction) bool { return !feedsOnly(use, idle) })
	}
	return idle[instr]
}

// tidiesUp reports whether d is the last step in the life of a value that has
// served its purpose, such as a parser's move past the last token or the
// wiping of a key. That is dead code, but no mistake. Nor is it one to hand
// a function a literal to scribble on.
func (d *dropped) tidiesUp(writers []*dropped, idle map[ssa.Instruction]bool) bool {
	origins := d.outcome.Origins()
	if slices.Contains(origins, nil) || !slices.ContainsFunc(origins, mistakable) {
		return true
	}
	if !slices.ContainsFunc(origins, func(origin ssa.Value) bool { return d.seenAfter(origin.(ssa.Instruction), idle) }) {
		return false // it was made only to be changed
	}
	if slices.ContainsFunc(writers, func(w *dropped) bool {
		return !idle[w.instr] && w.outcome.Overlaps(d.outcome)
	}) {
		return true
	}
	if len(origins) == 1 && isStructCopy(origins[0]) {
		return false
	}
	return len(d.instr.Common().Args) < 2 || !slices.ContainsFunc(origins, effect.IsGetter)
}

// mistakable reports whether v could be taken for memory that others share.
func mistakable(v ssa.Value) bool {
	alloc, ok := v.(*ssa.Alloc)
	_, call := v.(*ssa.Call)
	return call || ok && effect.IsCopy(alloc)
}

func isStructCopy(v ssa.Value) bool {
	alloc, ok := v.(*ssa.Alloc)
	if !ok || !effect.IsCopy(alloc) {
		return false
	}
	_, ok = alloc.Type().Underlying().(*types.Pointer).Elem().Underlying().(*types.Struct)
	return ok
}

// describeWritten names what a lost call writes.
func (c *checker) describeWritten(d *dropped) string {
	origins := d.outcome.Origins()
	switch origin := origins[slices.IndexFunc(origins, mistakable)].(type) {
	case *ssa.Alloc:
		return "the copy in " + origin.Comment
	case *ssa.Call:
		if call := c.syntax.calls[origin.Pos()]; call != nil {
			return "the new value that " + types.ExprString(call.Fun) + " returns"
		}
	}
	return "a new value"
}
