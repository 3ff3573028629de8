package purity

import (
	"fmt"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// checkAssignments reports an assignment to a field of a copy, such as a range
// variable, when nothing reads that field or the copy as a whole. The copies that
// a declared function has of its arguments are judged where it is called.
func (c *checker) checkAssignments(fn *ssa.Function) {
	for _, local := range fn.Locals {
		isArgument := slices.ContainsFunc(fn.Params, func(p *ssa.Parameter) bool { return spilled(p) == local })
		if !isStructCopy(local) || isArgument && fn.Parent() == nil || !local.Pos().IsValid() {
			continue
		}
		if store := unreadStore(local); store != nil {
			field := gotypes.FieldName(local.Type(), store.Addr.(*ssa.FieldAddr).Field)
			report.Report(c.pass, report.Finding{
				Diagnostic: analysis.Diagnostic{
					Pos: store.Pos(), Category: "lost",
					Message: fmt.Sprintf("assignment to %s.%s is lost: %[1]s is a copy, and nothing reads the field", local.Comment, field),
				},
				Steps: []report.Step{
					{Pos: local.Pos(), Text: local.Comment + " is a copy"},
					{Pos: store.Pos(), Text: field + " is set in the copy"},
				},
			})
		}
	}
}

// unreadStore returns the first store to a field of v that is never read, or nil.
func unreadStore(v *ssa.Alloc) *ssa.Store {
	var stores []*ssa.Store
	read := map[int]bool{}
	for _, instr := range *v.Referrers() {
		addr, ok := instr.(*ssa.FieldAddr)
		if !ok {
			if store, ok := instr.(*ssa.Store); !ok || store.Addr != v {
				return nil
			}
			continue
		}
		for _, use := range *addr.Referrers() {
			if store, ok := use.(*ssa.Store); ok && store.Addr == addr {
				stores = append(stores, store)
			} else {
				read[addr.Field] = true
			}
		}
	}
	for _, store := range stores {
		if !read[store.Addr.(*ssa.FieldAddr).Field] {
			return store
		}
	}
	return nil
}
