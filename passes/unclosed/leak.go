package unclosed

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/internal/typestate"
	"github.com/aliasvet/aliasvet/passes/unclosed/internal/owner"
	"golang.org/x/tools/go/analysis"
)

// checkLeaks reports the resources that some path neither closes nor hands on. It
// leaves out those in holders whose closer has been reported as forgetful.
func (c *checker) checkLeaks(forgetful []types.Type) {
	for _, leak := range c.found.Leaks {
		if !leak.Direct && isAmong(resultType(leak.Opening), forgetful) ||
			leak.NoCloser && (len(c.owners.Funcs) == 0 || c.owners.Frequency(leak.Call) < owner.Counted) {
			continue
		}
		for _, v := range owner.ResultOf(leak.Call, leak.Result) {
			c.leaked[v] = true
		}
		op := explore.OperationAt(c.pass, leak.Call.Common().Pos())
		severity := c.severity(leak.Call)
		if leak.Protocol.Duty == protocol.Complete {
			severity = report.Error // what it has buffered is lost
		}
		c.reported[op.Pos()] = true // one call may leak several results
		report.Report(c.pass, report.Finding{
			Diagnostic: analysis.Diagnostic{Pos: op.Pos(), End: op.End(), Message: c.leakMessage(leak, op), SuggestedFixes: deferFix(c.pass, leak, op)},
			Severity:   severity,
			Steps:      c.leakSteps(leak, op),
		})
	}
}

// resultType returns the type of the result that holds what o opens, or nil.
func resultType(o typestate.Opening) types.Type {
	if o.Result < 0 || o.Result >= o.Call.Common().Signature().Results().Len() {
		return nil
	}
	return o.Call.Common().Signature().Results().At(o.Result).Type()
}

// isAmong reports whether t is in list, whatever its type arguments.
func isAmong(t types.Type, list []types.Type) bool {
	name := func(t types.Type) string { return gotypes.WithoutTypeArgs(t.String()) }
	return t != nil && slices.ContainsFunc(list, func(u types.Type) bool { return name(t) == name(u) })
}

func (c *checker) leakMessage(leak typestate.Leak, op explore.Operation) string {
	what, done := subject(leak.Opening, op), finished(leak.Opening)
	switch {
	case leak.NoCloser && resultType(leak.Opening) != nil:
		holder := types.TypeString(resultType(leak.Opening), types.RelativeTo(c.pass.Pkg))
		return fmt.Sprintf("%s is never %s: this call repeats, and %s has no method that closes it", what, done, holder)
	case leak.Never:
		return fmt.Sprintf("%s is never %s", what, done)
	case leak.Beside.Line != 0:
		return fmt.Sprintf("%s is not %s before %s: %s gives it beside an error", what, done, c.exit(leak, op), leak.Beside)
	}
	return fmt.Sprintf("%s is not %s before %s", what, done, c.exit(leak, op))
}

func (c *checker) leakSteps(leak typestate.Leak, op explore.Operation) []report.Step {
	what := subject(leak.Opening, op)
	steps := []report.Step{{Pos: op.Pos(), Text: what + " is opened"}}
	if leak.Why != "" {
		steps[0].Text += ": " + leak.Why
	}
	if leak.Beside.Line != 0 {
		steps = append(steps, explore.StepAt(c.pass, leak.Beside, "it is returned beside an error"))
	}
	steps = append(steps, explore.Steps(c.pass, leak.Branches)...)
	switch leak.Exit {
	case typestate.NextIteration:
		return append(steps, report.Step{Pos: op.Pos(), Text: "the next iteration leaves " + what + " behind"})
	case typestate.Taken:
		return append(steps, report.Step{Pos: leak.ExitPos, Text: "its output is taken"})
	case typestate.PileUp:
		return append(steps, report.Step{Pos: leak.ExitPos, Text: "the defer waits for the function to return"})
	}
	return append(steps, report.Step{Pos: leak.ExitPos, Text: "the function returns and leaves " + what + " behind"})
}

func (c *checker) exit(leak typestate.Leak, op explore.Operation) string {
	switch leak.Exit {
	case typestate.FunctionEnd:
		return "the function ends at " + c.line(leak.ExitPos)
	case typestate.Taken:
		return "its output is taken at " + c.line(leak.ExitPos)
	case typestate.PileUp:
		return "the function returns: the defer at " + c.line(leak.ExitPos) + " is in a loop that has no bound"
	case typestate.NextIteration:
		if loop := op.Loop(); loop != nil {
			return "the next iteration of the loop at " + c.line(loop.Pos())
		}
		return "a goto repeats the call"
	}
	return "the return at " + c.line(leak.ExitPos)
}
