package key

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// maxSearch bounds the instructions examined for one load.
const maxSearch = 2000

// A search looks backward from a load for what its variable holds.
type search struct {
	*Numbering
	load   *ssa.UnOp
	addr   *Key
	found  *Key
	seen   map[*ssa.BasicBlock]bool
	budget int
}

// loaded returns the key that every path leaves in the variable that load
// reads, or nil.
func (a *Numbering) loaded(load *ssa.UnOp) *Key {
	s := search{Numbering: a, load: load, addr: a.Of(load.X), seen: map[*ssa.BasicBlock]bool{}, budget: maxSearch}
	b := load.Block()
	if !s.before(b, slices.Index(b.Instrs, ssa.Instruction(load))) {
		return nil
	}
	return s.found
}

// before reports whether all paths to the i'th instruction of b leave s.found in the variable.
func (s *search) before(b *ssa.BasicBlock, i int) bool {
	for _, instr := range slices.Backward(b.Instrs[:i]) {
		if n := s.held(instr); n != nil {
			if s.found == nil {
				s.found = n
			}
			return s.found == n
		}
		if s.budget--; s.budget < 0 || s.addr.definedBy(instr) || s.mayWrite(instr) {
			return false
		}
	}
	for _, pred := range b.Preds {
		if !s.seen[pred] {
			s.seen[pred] = true
			if !s.before(pred, len(pred.Instrs)) {
				return false
			}
		}
	}
	return len(b.Preds) > 0
}

// held returns the key that the variable is known to hold after instr, or nil.
// Instructions further round a loop have no keys yet, and so tell nothing.
func (s *search) held(instr ssa.Instruction) *Key {
	switch instr := instr.(type) {
	case *ssa.Store:
		if s.known(instr.Addr) == s.addr {
			return s.known(instr.Val)
		}
	case *ssa.UnOp:
		if instr.Op == token.MUL && s.known(instr.X) == s.addr {
			return s.numbers[instr]
		}
	}
	return nil
}

// known returns the key of v, or nil if numbering has not reached it.
func (a *Numbering) known(v ssa.Value) *Key {
	if instr, ok := v.(ssa.Instruction); ok && a.numbered[instr.Parent()] {
		return a.numbers[v]
	}
	return a.Of(v)
}

// mayWrite reports whether the variable can change while instr executes.
func (s *search) mayWrite(instr ssa.Instruction) bool {
	if store, ok := instr.(*ssa.Store); ok {
		return s.mayOverlap(store.Addr)
	}
	if s.IsPrivate(s.addr.Variable().Value) {
		return false
	}
	return s.MayWrite(instr, s.load.X)
}

// MayWrite reports whether the variable at addr can change while instr executes,
// in any run. It does not number anything.
func (a *Numbering) MayWrite(instr ssa.Instruction, addr ssa.Value) bool {
	switch instr := instr.(type) {
	case *ssa.Store:
		return typesOverlap(instr.Addr, addr) && !(sameType(pointee(instr.Addr), pointee(addr)) && a.Disjoint(instr.Addr, addr))
	case *ssa.Call:
		return a.callMayWrite(instr, addr)
	}
	return yields(instr)
}

// yields reports whether instr lets other code run, other than by being a call.
func yields(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Go, *ssa.Send, *ssa.Select, *ssa.RunDefers:
		return true
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	}
	return false
}

// mayOverlap reports whether a store to addr, in the same function, can change the variable.
func (s *search) mayOverlap(addr ssa.Value) bool {
	if !typesOverlap(addr, s.load.X) {
		return false
	}
	if root := s.addr.Variable().Value; s.IsPrivate(root) && allocOf(s.load.X) == root {
		// Only a pointer computed from the variable itself can reach it.
		if allocOf(addr) != root {
			return false
		}
	}
	n := s.known(addr)
	if n == nil {
		return true
	}
	if sameType(pointee(addr), pointee(s.load.X)) {
		return !s.distinctSoFar(n, s.addr)
	}
	return !s.distinctOriginsSoFar(n, s.addr)
}

// distinctSoFar is Distinct for use during numbering, when φ-nodes may have
// edges that are not numbered yet.
func (a *Numbering) distinctSoFar(m, n *Key) bool {
	return !isPhi(m.Variable()) && !isPhi(n.Variable()) && a.Distinct(m, n)
}

func (a *Numbering) distinctOriginsSoFar(m, n *Key) bool {
	return !isPhi(m.Variable()) && !isPhi(n.Variable()) && a.distinctOrigins(m, n)
}

func isPhi(n *Key) bool {
	_, ok := n.Value.(*ssa.Phi)
	return ok
}

// allocOf returns the pointer that addr is computed from by selections alone.
func allocOf(addr ssa.Value) ssa.Value {
	for {
		switch v := addr.(type) {
		case *ssa.FieldAddr:
			addr = v.X
		case *ssa.IndexAddr:
			addr = v.X
		default:
			return addr
		}
	}
}

// IsPrivate reports whether v is a local variable that only its own function's
// stores can write: its address goes nowhere but to closures that read it.
func (a *Numbering) IsPrivate(v ssa.Value) bool {
	if _, ok := v.(*ssa.Alloc); !ok {
		return false
	}
	private, ok := a.private[v]
	if !ok {
		private = onlyAccessed(v, true)
		a.private[v] = private
	}
	return private
}

func onlyAccessed(addr ssa.Value, allowStores bool) bool {
	for _, user := range *addr.Referrers() {
		ok := false
		switch user := user.(type) {
		case *ssa.UnOp, *ssa.DebugRef:
			ok = true
		case *ssa.Store:
			ok = allowStores && user.Val != addr
		case *ssa.FieldAddr, *ssa.IndexAddr:
			ok = onlyAccessed(user.(ssa.Value), allowStores)
		case *ssa.MakeClosure:
			ok = true
			for i, binding := range user.Bindings {
				ok = ok && (binding != addr || onlyAccessed(user.Fn.(*ssa.Function).FreeVars[i], false))
			}
		}
		if !ok {
			return false
		}
	}
	return true
}

// typesOverlap reports whether types and field names allow the variables at
// two addresses to share memory.
func typesOverlap(p, q ssa.Value) bool {
	s, t := pointee(p), pointee(q)
	f, pIsField := p.(*ssa.FieldAddr)
	g, qIsField := q.(*ssa.FieldAddr)
	if pIsField && qIsField && f.Field != g.Field && isScalar(s) && isScalar(t) {
		return false
	}
	return contains(s, t) || contains(t, s)
}

func isScalar(t types.Type) bool {
	if t == nil || gotypes.IsTypeParam(t) {
		return false
	}
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		return false
	}
	return true
}

// contains reports whether a variable of type outer may be or contain one of type inner.
func contains(outer, inner types.Type) bool {
	if outer == nil || inner == nil || mayBeSame(outer, inner) {
		return true
	}
	switch outer := outer.Underlying().(type) {
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(outer.Fields()), func(f *types.Var) bool { return contains(f.Type(), inner) })
	case *types.Array:
		return contains(outer.Elem(), inner)
	}
	return false
}

// sameType reports whether a pointer to s converts to a pointer to t.
func sameType(s, t types.Type) bool {
	return s != nil && t != nil && types.IdenticalIgnoreTags(s.Underlying(), t.Underlying())
}

// mayBeSame is sameType, allowing for any instantiation of type parameters.
func mayBeSame(s, t types.Type) bool { return sameType(s, t) || isGeneric(s, 0) || isGeneric(t, 0) }

// isGeneric reports whether t may mention a type parameter.
func isGeneric(t types.Type, depth int) bool {
	generic := func(t types.Type) bool { return depth > 8 || isGeneric(t, depth+1) }
	anyVar := func(vars []*types.Var) bool {
		return slices.ContainsFunc(vars, func(v *types.Var) bool { return generic(v.Type()) })
	}
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return false
	case *types.Named:
		local := t.Obj().Pkg() != nil && t.Obj().Parent() != t.Obj().Pkg().Scope()
		return local && generic(t.Underlying()) || slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), generic)
	case *types.Map:
		return generic(t.Key()) || generic(t.Elem())
	case interface{ Elem() types.Type }:
		return generic(t.Elem())
	case *types.Struct:
		return anyVar(slices.Collect(t.Fields()))
	case *types.Signature:
		return anyVar(slices.Collect(t.Params().Variables())) || anyVar(slices.Collect(t.Results().Variables()))
	case *types.Interface:
		return !t.Empty()
	}
	return true
}
