package unclosed

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/unclosed/internal/owner"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// checkDropped reports the elements that are taken out of the map or slice that
// owns them by code that never looks at them.
func (c *checker) checkDropped() {
	for _, slot := range c.owners.Slots() {
		if !slot.IsContainer() || !slot.Exclusive {
			continue
		}
		for _, store := range slot.Stores {
			if c.empties(slot, store) {
				c.checkDrop(slot, store, "the elements of %s are dropped")
			}
		}
		for _, read := range c.owners.Reads(slot.Var) {
			for _, instr := range *read.Referrers() {
				switch owner.Builtin(instr) {
				case "delete":
					c.checkDrop(slot, instr, "an element of %s is deleted")
				case "clear":
					c.checkDrop(slot, instr, "the elements of %s are cleared")
				}
			}
		}
	}
}

// empties reports whether a store empties a slot that is in use. A new container
// may be its first, unless every holder is made with one.
func (c *checker) empties(slot *owner.Slot, store *ssa.Store) bool {
	_, isNewMap := store.Val.(*ssa.MakeMap)
	return owner.NewHolder(store) == nil &&
		(gotypes.IsNil(store.Val) || owner.IsEmptied(store.Val) && c.owners.SlotRead(store.Val.(*ssa.Slice).X) == slot || isNewMap && slot.AlwaysSet)
}

func (c *checker) checkDrop(slot *owner.Slot, instr ssa.Instruction, what string) {
	if c.hasHandle(slot, instr, map[ssa.Instruction]bool{}) {
		return
	}
	what, closed := fmt.Sprintf(what, slot.Name()), slot.Closes[0].Pos()
	c.report(report.Finding{
		Diagnostic: analysis.Diagnostic{Pos: instr.Pos(), Category: "dropped",
			Message: fmt.Sprintf("%s without being closed, though %s owns its elements (they are closed at %s)", what, slot.Name(), c.line(closed))},
		Severity: c.severity(instr),
		Steps:    []report.Step{{Pos: closed, Text: "what " + slot.Name() + " holds is closed here, so it owns it"}, {Pos: instr.Pos(), Text: what}},
	})
}

// maxCalls bounds the calls that are searched for another handle on an element.
const maxCalls = 32

// hasHandle reports whether the function of instr, or a caller, may have an element
// of slot in a variable when instr runs, or closes something of that type later. The
// callers of an entry point need have none.
func (c *checker) hasHandle(slot *owner.Slot, instr ssa.Instruction, seen map[ssa.Instruction]bool) bool {
	if seen[instr] {
		return false
	}
	if len(seen) == maxCalls {
		return true
	}
	seen[instr] = true
	fn, isCaller := instr.Parent(), len(seen) > 1
	_, isLate := instr.(*ssa.Defer)
	isElem := func(v ssa.Value) bool { return mayBeSame(v.Type(), slot.Elem) }
	if slices.ContainsFunc(fate.Inputs(fn), isElem) {
		return true
	}
	for other := range gotypes.Instructions(fn) {
		call, _ := other.(ssa.CallInstruction)
		if call != nil && c.owners.ClosesReceiver(call.Common()) && isCaller && isElem(fate.Args(call.Common())[0]) {
			return true
		}
		if _, deferred := other.(*ssa.Defer); !isLate && isCaller && (deferred || other.Pos() > instr.Pos()) && c.owners.InLoop(other) == owner.Once {
			continue
		}
		if call != nil && call != instr && call.Common().StaticCallee() != nil && c.owners.Takes(call.Common().StaticCallee(), slot) {
			return true
		}
		if v, ok := other.(ssa.Value); ok && (c.owners.SlotRead(v) == slot && c.owners.IsTaken(slot, v) || isCaller && other.Pos().IsValid() && isElem(v)) {
			return true
		}
	}
	for _, lit := range fn.AnonFuncs {
		if c.owners.Takes(lit, slot) {
			return true
		}
	}
	if fn.Parent() != nil {
		for other := range gotypes.Instructions(fn.Parent()) {
			if v, ok := other.(ssa.Value); ok && isElem(v) {
				return true
			}
		}
	}
	return !c.owners.IsEntry(fn) && slices.ContainsFunc(c.owners.Callers(fn), func(call ssa.CallInstruction) bool {
		return c.hasHandle(slot, call, seen)
	})
}

// mayBeSame reports whether a value of type t may be one of type elem, or a variable that holds one.
func mayBeSame(t, elem types.Type) bool {
	if ptr, ok := t.(*types.Pointer); ok && types.Identical(ptr.Elem(), elem) {
		return true
	}
	if iface, ok := t.Underlying().(*types.Interface); ok && iface.Empty() {
		return false
	}
	_, isTuple := t.(*types.Tuple)
	return !isTuple && (types.AssignableTo(t, elem) || types.IsInterface(t) && types.AssignableTo(elem, t))
}
