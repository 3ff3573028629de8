package owner

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Slot is a field or package-level variable that owns what it holds.
type Slot struct {
	*types.Var
	Elem   types.Type        // of what it holds, itself or as elements
	Closes []ssa.Instruction // the reads of it whose value is closed
	Stores []*ssa.Store

	// Exclusive is set if the slot is the only one to close what is put in it.
	Exclusive bool

	// AlwaysSet is set if every holder is made with something in it, which is never taken away.
	AlwaysSet bool

	takers map[*ssa.Function]bool
}

// IsContainer reports whether the slot owns elements.
func (s *Slot) IsContainer() bool { return s.Elem != s.Type() }

// Slots returns the owning slots of the package.
func (g *Graph) Slots() (slots []*Slot) {
	if len(g.Funcs) == 0 {
		return nil
	}
	for _, v := range g.index().slots {
		if s := g.SlotNamed(v); s != nil {
			slots = append(slots, s)
		}
	}
	return slots
}

// SlotAt returns the owning slot whose address is addr, or nil.
func (g *Graph) SlotAt(addr ssa.Value) *Slot {
	if v := slotOf(addr); v != nil && v.Pkg() == g.pass.Pkg {
		return g.SlotNamed(v)
	}
	return nil
}

// SlotRead returns the owning slot that v is read from, or nil.
func (g *Graph) SlotRead(v ssa.Value) *Slot {
	switch v := v.(type) {
	case *ssa.UnOp:
		return g.SlotAt(v.X)
	case *ssa.Field:
		return g.SlotAt(v)
	}
	return nil
}

// SlotNamed returns v as a slot, or nil if it owns nothing.
func (g *Graph) SlotNamed(v *types.Var) *Slot {
	s, ok := g.slots[v]
	if !ok {
		s = g.newSlot(v)
		g.slots[v] = s
	}
	return s
}

func (g *Graph) newSlot(v *types.Var) *Slot {
	s := &Slot{Var: v, Elem: v.Type()}
	switch t := v.Type().Underlying().(type) {
	case *types.Map:
		s.Elem = t.Elem()
	case *types.Slice:
		s.Elem = t.Elem()
	}
	if _, isPointer := s.Elem.Underlying().(*types.Pointer); !isPointer && !types.IsInterface(s.Elem) || !g.CanHold(s.Elem) {
		return nil
	}
	for _, read := range g.Reads(v) {
		if g.isClosed(read) {
			s.Closes = append(s.Closes, read.(ssa.Instruction))
		}
	}
	if len(s.Closes) == 0 {
		return nil
	}
	for _, addr := range g.mentions(v) {
		for _, instr := range g.referrers(addr) {
			if store, ok := instr.(*ssa.Store); ok && store.Addr == addr {
				s.Stores = append(s.Stores, store)
			}
		}
	}
	s.Exclusive, s.AlwaysSet = g.isExclusive(s), g.isAlwaysSet(s)
	return s
}

func (g *Graph) isAlwaysSet(s *Slot) bool {
	var filled []*ssa.Alloc
	for _, store := range s.Stores {
		if _, isNil := store.Val.(*ssa.Const); isNil {
			return false
		}
		if holder := NewHolder(store); holder != nil && !slices.Contains(filled, holder) {
			filled = append(filled, holder)
		}
	}
	return len(filled) > 0 && len(filled) == g.index().made[namedOf(filled[0])]
}

// NewHolder returns the variable whose field a store sets, if its function has made it.
func NewHolder(store *ssa.Store) *ssa.Alloc {
	if field, ok := store.Addr.(*ssa.FieldAddr); ok {
		holder, _ := field.X.(*ssa.Alloc)
		return holder
	}
	return nil
}

// Reads returns the values that the package reads from a slot.
func (g *Graph) Reads(slot *types.Var) (reads []ssa.Value) {
	for _, v := range g.mentions(slot) {
		if _, isValue := v.(*ssa.Field); isValue {
			reads = append(reads, v)
			continue
		}
		for _, instr := range g.referrers(v) {
			if load, ok := instr.(*ssa.UnOp); ok {
				reads = append(reads, load)
			}
		}
	}
	return reads
}

func (g *Graph) isClosed(read ssa.Value) bool { return g.reachesClose(node{value: read}, directly) }

// IsTaken reports whether what is read from s is kept in hand, and so could be closed later.
func (g *Graph) IsTaken(s *Slot, read ssa.Value) bool {
	if s.IsContainer() {
		return looksInside(read)
	}
	return g.reachesClose(node{value: read}, anyWay)
}

// looksInside reports whether v, or an element of it, is used for more than a test or an addition.
func looksInside(v ssa.Value) bool {
	return slices.ContainsFunc(*v.Referrers(), func(instr ssa.Instruction) bool {
		switch instr := instr.(type) {
		case *ssa.BinOp, *ssa.MapUpdate, *ssa.If:
			return false
		case *ssa.Slice:
			return !IsEmptied(instr)
		case *ssa.Lookup:
			return looksInside(instr)
		case *ssa.Extract:
			return instr.Index == 0 && looksInside(instr)
		case *ssa.Call:
			name := Builtin(instr)
			return name == "" || name == "copy" || name == "append" && instr.Call.Args[0] != v
		}
		return true
	})
}

// IsEmptied reports whether v is a slice expression that leaves no elements.
func IsEmptied(v ssa.Value) bool {
	slice, _ := v.(*ssa.Slice)
	if slice == nil {
		return false
	}
	high, ok := slice.High.(*ssa.Const)
	return ok && high.Int64() == 0
}

// Takers returns the functions that take from s, or call or make one that does.
func (g *Graph) Takers(s *Slot) map[*ssa.Function]bool {
	if s.takers == nil {
		var direct []*ssa.Function
		for _, read := range g.Reads(s.Var) {
			if g.IsTaken(s, read) {
				direct = append(direct, read.Parent())
			}
		}
		s.takers = g.WithCallers(direct)
	}
	return s.takers
}

// Takes reports whether fn is among the takers of s.
func (g *Graph) Takes(fn *ssa.Function, s *Slot) bool { return g.Takers(s)[declared(fn)] }

// WithCallers returns funcs, and all the functions that call or make them.
func (g *Graph) WithCallers(funcs []*ssa.Function) map[*ssa.Function]bool {
	all := map[*ssa.Function]bool{}
	for ; len(funcs) > 0; funcs = funcs[1:] {
		if fn := funcs[0]; fn != nil && !all[fn] {
			all[fn], funcs = true, append(funcs, fn.Parent())
			for _, call := range g.Callers(fn) {
				funcs = append(funcs, call.Parent())
			}
		}
	}
	return all
}

// IsClosedInBackground reports whether a goroutine, or a callback, may close what s holds.
func (g *Graph) IsClosedInBackground(s *Slot) bool {
	var closers []*ssa.Function
	for _, read := range s.Closes {
		closers = append(closers, read.Parent())
	}
	for fn := range g.WithCallers(closers) {
		if slices.ContainsFunc(g.Callers(fn), func(call ssa.CallInstruction) bool { _, ok := call.(*ssa.Go); return ok }) {
			return true
		}
	}
	return false
}

// FieldOf returns the field that the function stores v in, and the type that has it, or nil.
func FieldOf(v ssa.Value) (*types.Var, types.Type) {
	for _, instr := range *v.Referrers() {
		switch instr := instr.(type) {
		case *ssa.MakeInterface, *ssa.ChangeInterface:
			if field, holder := FieldOf(instr.(ssa.Value)); field != nil {
				return field, holder
			}
		case *ssa.Store:
			if addr, ok := instr.Addr.(*ssa.FieldAddr); ok && instr.Val == v {
				return slotOf(addr), addr.X.Type()
			}
		}
	}
	return nil, nil
}
