package effect

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// This file recognizes the ways in which Go code copies a value before it
// changes it. Without them a flow-insensitive analysis would take the change
// for one to the original.

// stores returns the pointers that a store leaves in its variable. After
//
//	c := *p
//	c.tags = maps.Clone(c.tags)
//
// only the load in between sees the old tags, so they are kept out of c.
func (f *frame) stores(store *ssa.Store) value {
	v := f.get(store.Val)
	alloc, ok := store.Addr.(*ssa.Alloc)
	if !ok || len(v) == 0 {
		return v
	}
	fields, ok := store.Val.Type().Underlying().(*types.Struct)
	if !ok || fields.NumFields() > 255 {
		return v
	}
	replaced, early := replacedFields(alloc, store)
	if len(replaced) == 0 {
		return v
	}
	for _, load := range early {
		f.set(load, f.part(v, step(load.X.(*ssa.FieldAddr).Field)))
	}
	var kept value
	for i := range fields.NumFields() {
		if !slices.Contains(replaced, i) && f.in.holdsPointers(fields.Field(i).Type()) {
			kept = append(kept, f.part(v, step(i)).under(step(i))...)
		}
	}
	return kept
}

// replacedFields returns the fields of a new variable that are assigned after
// init and before anything but a load of a field can see it, and those loads.
func replacedFields(alloc *ssa.Alloc, init *ssa.Store) (replaced []int, early []*ssa.UnOp) {
	uses := *alloc.Referrers()
	if alloc.Block() != init.Block() || len(uses) > 64 {
		return nil, nil
	}
	field := func(addr ssa.Value) (int, bool) {
		fa, ok := addr.(*ssa.FieldAddr)
		if !ok || fa.X != alloc {
			return 0, false
		}
		return fa.Field, true
	}
	instrs := init.Block().Instrs
	instrs = instrs[slices.Index(instrs, ssa.Instruction(alloc))+1:]
	started := false
	for _, instr := range instrs[:min(len(instrs), 200)] {
		switch instr := instr.(type) {
		case *ssa.FieldAddr:
			if instr.X == alloc && onlyLoadedOrStored(instr) {
				continue
			}
		case *ssa.UnOp:
			if i, ok := field(instr.X); ok && started && !slices.Contains(replaced, i) {
				early = append(early, instr)
			}
		case *ssa.Store:
			if instr == init {
				started = true
				continue
			}
			if i, ok := field(instr.Addr); ok && started {
				replaced = append(replaced, i)
			}
		}
		if slices.Contains(uses, instr) {
			break
		}
	}
	return replaced, early
}

func onlyLoadedOrStored(addr ssa.Value) bool {
	return !slices.ContainsFunc(*addr.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.UnOp:
			return use.Op != token.MUL
		case *ssa.Store:
			return use.Val == addr
		}
		return true
	})
}

// justStored returns the value that a load must yield because its block has
// stored it a moment ago, or nil.
func justStored(load *ssa.UnOp) ssa.Value {
	instrs := load.Block().Instrs
	if len(instrs) > 200 {
		return nil
	}
	for _, instr := range slices.Backward(instrs[:slices.Index(instrs, ssa.Instruction(load))]) {
		switch instr := instr.(type) {
		case *ssa.Store:
			if sameAddress(instr.Addr, load.X) {
				return instr.Val
			}
			return nil
		case *ssa.FieldAddr, *ssa.Alloc, *ssa.MakeInterface, *ssa.MakeClosure:
		case *ssa.UnOp:
			if instr.Op == token.ARROW {
				return nil
			}
		default:
			return nil
		}
	}
	return nil
}

func sameAddress(x, y ssa.Value) bool {
	if x, ok := x.(*ssa.FieldAddr); ok {
		y, ok := y.(*ssa.FieldAddr)
		return ok && x.Field == y.Field && sameAddress(x.X, y.X)
	}
	return x == y
}

// MovesEnd reports whether s may end elsewhere than its operand does.
func MovesEnd(s *ssa.Slice) bool {
	if alloc, ok := s.X.(*ssa.Alloc); ok && alloc.Comment == "makeslice" {
		return false
	}
	return s.High != nil
}

// sameLength reports whether the bounds of s[:high:max] are equal, so that
// appending to it makes a copy.
func sameLength(high, max ssa.Value) bool {
	if high == max {
		return true
	}
	switch high := high.(type) {
	case *ssa.Const:
		max, ok := max.(*ssa.Const)
		return ok && high.Int64() == max.Int64()
	case *ssa.Call:
		max, ok := max.(*ssa.Call)
		return ok && isBuiltin(high, "len") && isBuiltin(max, "len") && sameLoad(high.Call.Args[0], max.Call.Args[0])
	}
	return false
}

// sameLoad reports whether two operands of one expression name the same variable or field.
func sameLoad(x, y ssa.Value) bool {
	switch x := x.(type) {
	case *ssa.UnOp:
		if y, ok := y.(*ssa.UnOp); ok && x != y {
			return x.Op == token.MUL && y.Op == token.MUL && x.Block() == y.Block() && sameLoad(x.X, y.X)
		}
	case *ssa.FieldAddr:
		y, ok := y.(*ssa.FieldAddr)
		return ok && x.Field == y.Field && sameLoad(x.X, y.X)
	}
	return x == y
}

// onlyAppendedTo reports whether all that becomes of s is that append extends it.
func onlyAppendedTo(s *ssa.Slice) bool {
	return !slices.ContainsFunc(*s.Referrers(), func(use ssa.Instruction) bool {
		call, ok := use.(*ssa.Call)
		if !ok || !isBuiltin(call, "append") {
			return true
		}
		// Appending nothing returns the operand itself.
		if high, ok := s.High.(*ssa.Const); ok && high.Int64() == 0 {
			return false
		}
		more, ok := call.Call.Args[1].(*ssa.Slice)
		if !ok {
			return true
		}
		listed, ok := more.X.(*ssa.Alloc)
		return !ok || listed.Comment != "varargs"
	})
}

func isBuiltin(call ssa.CallInstruction, name string) bool {
	b, ok := call.Common().Value.(*ssa.Builtin)
	return ok && b.Name() == name
}
