package unclosed

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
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
			if empties(store) {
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

// empties reports whether a store sets to nil a slot that is in use.
func empties(store *ssa.Store) bool {
	_, isNil := store.Val.(*ssa.Const)
	return isNil && owner.NewHolder(store) == nil
}

func (c *checker) checkDrop(slot *owner.Slot, instr ssa.Instruction, what string) {
	if c.hasInHand(slot, instr, 0) {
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

// maxCallers bounds how far up the calls another handle on an element is looked for.
const maxCallers = 4

// hasInHand reports whether the function of instr, or a caller, may have an element
// of slot at hand when instr runs, or closes something of that type later. The
// callers of an entry point need have none.
func (c *checker) hasInHand(slot *owner.Slot, instr ssa.Instruction, depth int) bool {
	fn := instr.Parent()
	_, isLate := instr.(*ssa.Defer)
	isElem := func(v ssa.Value) bool { return mayBeSame(v.Type(), slot.Elem) }
	if slices.ContainsFunc(fate.Inputs(fn), isElem) {
		return true
	}
	for other := range owner.Instrs(fn) {
		call, _ := other.(ssa.CallInstruction)
		if call != nil && c.owners.ClosesReceiver(call.Common()) && depth > 0 && isElem(fate.Args(call.Common())[0]) {
			return true
		}
		if _, deferred := other.(*ssa.Defer); !isLate && depth > 0 && (deferred || other.Pos() > instr.Pos()) && c.owners.InLoop(other) == owner.Once {
			continue
		}
		if call != nil && call != instr && call.Common().StaticCallee() != nil && c.owners.Takes(call.Common().StaticCallee(), slot) {
			return true
		}
		if v, ok := other.(ssa.Value); ok && (c.owners.SlotRead(v) == slot && c.owners.IsTaken(slot, v) || depth > 0 && other.Pos().IsValid() && isElem(v)) {
			return true
		}
	}
	for _, lit := range fn.AnonFuncs {
		if c.owners.Takes(lit, slot) {
			return true
		}
	}
	if fn.Parent() != nil {
		for other := range owner.Instrs(fn.Parent()) {
			if v, ok := other.(ssa.Value); ok && isElem(v) {
				return true
			}
		}
	}
	return !c.owners.IsEntry(fn) && slices.ContainsFunc(c.owners.Callers(fn), func(call ssa.CallInstruction) bool {
		return depth == maxCallers || c.hasInHand(slot, call, depth+1)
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
