package owner

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// MayBeClosed reports whether a close may reach v, or a part of it, once the
// instruction kept has put it away. The closes of v that cannot follow kept are
// for failures before it, and do not count. Nor do the uses in except.
func (g *Graph) MayBeClosed(v ssa.Value, kept ssa.Instruction, except ...ssa.Instruction) bool {
	s := step{Graph: g, way: anyWay}
	seen := map[ssa.Value]bool{}
	var leave func(ssa.Value)
	leave = func(alias ssa.Value) {
		if seen[alias] {
			return
		}
		seen[alias] = true
		for _, instr := range g.referrers(alias) {
			if next := localCopy(instr, alias); next != nil {
				leave(next)
				continue
			}
			if call, ok := instr.(*ssa.Call); ok && instr != kept && g.ClosesReceiver(call.Common()) && !mayFollow(kept, call, v) {
				continue
			}
			if !slices.Contains(except, instr) {
				s.use(instr, alias)
			}
		}
	}
	leave(v)
	return s.closes || slices.ContainsFunc(s.next, func(n node) bool { return g.reachesClose(n, anyWay) })
}

// localCopy returns the value or local variable to which instr copies v, or nil.
func localCopy(instr ssa.Instruction, v ssa.Value) ssa.Value {
	switch instr := instr.(type) {
	case *ssa.MakeInterface, *ssa.ChangeInterface, *ssa.Phi:
		return instr.(ssa.Value)
	case *ssa.UnOp:
		if _, isLocal := v.(*ssa.Alloc); isLocal {
			return instr
		}
	case *ssa.Store:
		if local, ok := instr.Addr.(*ssa.Alloc); ok {
			return local
		}
	}
	return nil
}

// Origins returns the values of its function that v is a local copy of.
func Origins(v ssa.Value) (origins []ssa.Value) {
	seen := map[ssa.Value]bool{}
	for work := []ssa.Value{v}; len(work) > 0; work = work[1:] {
		if seen[work[0]] {
			continue
		}
		seen[work[0]] = true
		switch v := work[0].(type) {
		case *ssa.MakeInterface:
			work = append(work, v.X)
			continue
		case *ssa.ChangeInterface:
			work = append(work, v.X)
			continue
		case *ssa.Phi:
			work = append(work, v.Edges...)
			continue
		case *ssa.UnOp:
			if local, ok := v.X.(*ssa.Alloc); ok {
				for _, instr := range *local.Referrers() {
					if store, ok := instr.(*ssa.Store); ok {
						work = append(work, store.Val)
					}
				}
				continue
			}
		}
		origins = append(origins, work[0])
	}
	return origins
}

// mayFollow reports whether then can run after first, before v is made anew.
func mayFollow(first, then ssa.Instruction, v ssa.Value) bool {
	seen := map[*ssa.BasicBlock]bool{}
	if def, ok := v.(ssa.Instruction); ok {
		seen[def.Block()] = true
	}
	for work := []*ssa.BasicBlock{first.Block()}; len(work) > 0; work = work[1:] {
		if work[0] == then.Block() {
			return true
		}
		for _, succ := range work[0].Succs {
			if !seen[succ] {
				seen[succ], work = true, append(work, succ)
			}
		}
	}
	return false
}

// HasOtherSender reports whether the package has another send on the channel of
// send, as where a pool takes back what it has lent.
func (g *Graph) HasOtherSender(send *ssa.Send) bool {
	for _, o := range g.points.PointsTo(send.Chan).Objects {
		for _, ch := range g.aliases()[o] {
			if slices.ContainsFunc(g.referrers(ch), func(instr ssa.Instruction) bool {
				sel, isSelect := instr.(*ssa.Select)
				_, isSend := instr.(*ssa.Send)
				return isSend && instr != send || isSelect && slices.ContainsFunc(sel.States, func(c *ssa.SelectState) bool { return c.Chan == ch && c.Send != nil })
			}) {
				return true
			}
		}
	}
	return false
}
