package unclosed

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/unclosed/internal/owner"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// checkClosers reports the methods like Close that forget a resource which their
// type has opened, and returns those types.
func (c *checker) checkClosers() (forgetful []types.Type) {
	for _, kept := range c.found.Kept {
		v := c.keptValue(kept)
		if v == nil {
			continue
		}
		field, holder := owner.FieldOf(v)
		closer := c.closerOf(holder)
		if field == nil || closer == nil || c.owners.MayBeClosed(v, kept.At) && !c.isOnlyClosedToReplace(field, closer) {
			continue
		}
		forgetful = append(forgetful, holder)
		what := fmt.Sprintf("the %s in field %s", kept.Protocol.Name, field.Name())
		c.report(report.Finding{
			Diagnostic: analysis.Diagnostic{Pos: closer.Pos(), Category: "forgotten",
				Message: fmt.Sprintf("%s does not close %s, which is opened at %s", closer.Name(), what, c.line(kept.Call.Pos()))},
			Severity: c.severity(kept.Call),
			Steps: []report.Step{
				{Pos: kept.Call.Pos(), Text: what + " is opened"},
				{Pos: closer.Pos(), Text: closer.Name() + " leaves it open"},
			},
		})
	}
	return forgetful
}

// closerOf returns the method that ends the life of a holder, if the package declares one.
func (c *checker) closerOf(holder types.Type) *ssa.Function {
	if holder == nil {
		return nil
	}
	for _, name := range owner.CloserNames {
		obj, path, _ := types.LookupFieldOrMethod(holder, true, c.pass.Pkg, name)
		if method, ok := obj.(*types.Func); ok && len(path) == 1 && method.Pkg() == c.pass.Pkg && !gotypes.InTestFile(c.pass.Fset, method.Pos()) {
			return c.owners.Funcs[0].Prog.FuncValue(method.Origin())
		}
	}
	return nil
}

// isOnlyClosedToReplace reports whether a field is closed only
// to make room for its next value, which leaves the last one to the closer.
func (c *checker) isOnlyClosedToReplace(field *types.Var, closer *ssa.Function) bool {
	slot := c.owners.SlotNamed(field)
	if slot == nil || !slot.Exclusive || c.owners.Takes(closer, slot) {
		return false
	}
	return !slices.ContainsFunc(c.owners.Reads(field), func(read ssa.Value) bool {
		return c.owners.IsTaken(slot, read) && !slices.ContainsFunc(slot.Stores, func(store *ssa.Store) bool {
			return store.Parent() == read.Parent() && store.Pos() > read.Pos() && !gotypes.IsNil(store.Val)
		})
	}) && !c.owners.IsClosedInBackground(slot)
}
