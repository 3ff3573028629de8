package unclosed

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/internal/typestate"
	"github.com/aliasvet/aliasvet/passes/unclosed/internal/owner"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// checkUnfinished reports the functions that close what they are given when they
// succeed but not when they fail, if nobody else closes it.
func (c *checker) checkUnfinished() {
	for _, u := range c.found.Unfinished {
		name, source := describeInput(u.Input)
		if len(c.owners.Funcs) == 0 || gotypes.InTestFile(c.pass.Fset, u.Return) || source == nil || c.othersMayClose(u, source) {
			continue
		}
		c.report(report.Finding{
			Diagnostic: analysis.Diagnostic{Pos: u.Return, Category: "unfinished",
				Message: fmt.Sprintf("%s is left open by this return, but closed when %s succeeds (by %s)", name, u.Func.Name(), u.Close)},
			Severity: report.Warning,
			Steps:    append(explore.Steps(c.pass, u.Branches), report.Step{Pos: u.Return, Text: "the function returns an error and leaves " + name + " open"}),
		})
	}
}

// describeInput returns the name of a parameter or of a field of one, and that parameter.
func describeInput(v ssa.Value) (string, *ssa.Parameter) {
	switch v := v.(type) {
	case *ssa.Parameter:
		return v.Name(), v
	case *ssa.UnOp:
		if addr, ok := v.X.(*ssa.FieldAddr); ok && gotypes.Field(addr.X.Type(), addr.Field) != nil {
			base, p := describeInput(addr.X)
			return base + "." + gotypes.Field(addr.X.Type(), addr.Field).Name(), p
		}
	}
	return "", nil
}

// othersMayClose reports whether other code may close the input of u, which is or
// lies in p. If a caller is reported for leaking it, that finding is enough.
func (c *checker) othersMayClose(u typestate.Unfinished, p *ssa.Parameter) bool {
	if slot := c.owners.SlotRead(u.Input); slot != nil {
		return !slot.Exclusive && !slot.Exported() ||
			slices.ContainsFunc(slot.Closes, func(read ssa.Instruction) bool { return read.Parent() != u.Func })
	}
	callers, i := c.owners.Callers(u.Func), slices.Index(u.Func.Params, p)
	// To ask for an interface with a Close method is to tell unseen callers that it is taken over.
	takesOver := c.owners.IsExported(u.Func) && types.IsInterface(u.Input.Type())
	return len(callers) == 0 && !takesOver || slices.ContainsFunc(callers, func(call ssa.CallInstruction) bool {
		args := fate.Args(call.Common())
		if len(args) != len(u.Func.Params) {
			return true
		}
		return slices.ContainsFunc(owner.Origins(args[i]), func(arg ssa.Value) bool {
			source := arg
			if extract, ok := arg.(*ssa.Extract); ok {
				source = extract.Tuple
			}
			_, isResult := source.(*ssa.Call)
			return !isResult || c.leaked[arg] || c.owners.MayBeClosed(arg, call, call)
		})
	})
}
