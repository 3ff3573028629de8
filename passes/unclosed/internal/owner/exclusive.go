package owner

import (
	"go/token"
	"go/types"
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// isExclusive reports whether something is put in s, and whoever does so is left
// with no way to close it.
func (g *Graph) isExclusive(s *Slot) bool {
	var values []ssa.Value
	var fills []ssa.Instruction
	for v, instr := range g.fills(s) {
		if !gotypes.IsNil(v) {
			values, fills = append(values, v), append(fills, instr)
		} else if s.IsContainer() {
			return false // an element may be a placeholder
		}
	}
	if !s.IsContainer() && slices.ContainsFunc(g.Reads(s.Var), isWrapped) {
		return false
	}
	for i, v := range values {
		if slices.ContainsFunc(Origins(v), func(v ssa.Value) bool { return g.isBorrowed(v, s) }) || g.isShared(v, fills[i], fills) {
			return false
		}
	}
	return len(values) > 0 && !g.isVisible(s.Var)
}

// isWrapped reports whether v is also put in a field, by itself or in something that can close it.
func isWrapped(v ssa.Value) bool {
	if field, _ := FieldOf(v); field != nil {
		return true
	}
	return slices.ContainsFunc(*v.Referrers(), func(instr ssa.Instruction) bool {
		switch instr := instr.(type) {
		case *ssa.MakeInterface, *ssa.ChangeInterface:
			return isWrapped(instr.(ssa.Value))
		case *ssa.Call:
			return !instr.Call.IsInvoke() && slices.ContainsFunc(component(instr, 0), func(result ssa.Value) bool {
				closer, _, _ := types.LookupFieldOrMethod(result.Type(), true, nil, "Close")
				field, _ := FieldOf(result)
				return closer != nil && field != nil
			})
		}
		return false
	})
}

// isBorrowed reports whether v, which is put in s, is read from where it stays: a
// variable, a channel's sender, another field of the same holder, or another owner.
func (g *Graph) isBorrowed(v ssa.Value, s *Slot) bool {
	switch v := v.(type) {
	case *ssa.Extract:
		return g.isBorrowed(v.Tuple, s)
	case *ssa.Next:
		return g.isBorrowed(v.Iter.(*ssa.Range).X, s)
	case *ssa.Lookup:
		return g.isBorrowed(v.X, s)
	case *ssa.IndexAddr:
		return g.isBorrowed(v.X, s)
	case *ssa.TypeAssert:
		return g.isBorrowed(v.X, s)
	case *ssa.UnOp:
		return v.Op == token.ARROW || g.isBorrowed(v.X, s)
	case *ssa.Global, *ssa.Select, *ssa.FreeVar:
		return true
	case *ssa.FieldAddr:
		sibling, _, _ := types.LookupFieldOrMethod(v.X.Type(), true, s.Pkg(), s.Name())
		return slotOf(v) == nil || slotOf(v) != s.Var && (sibling != nil || slices.ContainsFunc(g.Reads(slotOf(v)), g.isClosed))
	}
	return false
}

// isShared reports whether v, which instr puts away, may be closed by way of
// any use but those in except.
func (g *Graph) isShared(v ssa.Value, instr ssa.Instruction, except []ssa.Instruction) bool {
	return slices.ContainsFunc(Origins(v), func(v ssa.Value) bool {
		p, isParam := v.(*ssa.Parameter)
		return g.MayBeClosed(v, instr, except...) || isParam && g.callersShare(p)
	})
}

// callersShare reports whether a caller may close what it passes as p.
func (g *Graph) callersShare(p *ssa.Parameter) bool {
	shared, ok := g.shared[p]
	if !ok {
		g.shared[p] = true // if it is recursive
		fn, i := p.Parent(), slices.Index(p.Parent().Params, p)
		shared = g.IsExported(fn) || g.index().values[fn] || slices.ContainsFunc(g.Callers(fn), func(call ssa.CallInstruction) bool {
			args := fate.Args(call.Common())
			return len(args) != len(fn.Params) || g.isShared(args[i], call, []ssa.Instruction{call})
		})
		g.shared[p] = shared
	}
	return shared
}

// fills yields what is put in s, and the instruction that does so.
func (g *Graph) fills(s *Slot) iter.Seq2[ssa.Value, ssa.Instruction] {
	return func(yield func(ssa.Value, ssa.Instruction) bool) {
		stores := s.Stores
		if s.IsContainer() {
			stores = nil
			for _, read := range g.Reads(s.Var) {
				for _, instr := range *read.Referrers() {
					if update, ok := instr.(*ssa.MapUpdate); ok && !yield(update.Value, update) {
						return
					}
					stores = append(stores, elementStores(instr)...)
				}
			}
		}
		for _, store := range stores {
			if !yield(store.Val, store) {
				return
			}
		}
	}
}

// elementStores returns the stores of the elements that instr sets or appends.
func elementStores(instr ssa.Instruction) (stores []*ssa.Store) {
	if elem, ok := instr.(*ssa.IndexAddr); ok {
		for _, user := range *elem.Referrers() {
			if store, ok := user.(*ssa.Store); ok {
				stores = append(stores, store)
			}
		}
	} else if call, ok := instr.(*ssa.Call); ok && Builtin(call) == "append" {
		if list, ok := call.Call.Args[1].(*ssa.Slice); ok && list.X.Referrers() != nil {
			for _, user := range *list.X.Referrers() {
				if _, ok := user.(*ssa.IndexAddr); ok {
					stores = append(stores, elementStores(user)...)
				}
			}
		}
	}
	return stores
}
