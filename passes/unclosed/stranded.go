package unclosed

import (
	"cmp"
	"fmt"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/internal/typestate"
	"github.com/aliasvet/aliasvet/passes/unclosed/internal/owner"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// checkStranded reports the resources that are put away again and again where no
// close can reach them.
func (c *checker) checkStranded(forgetful []types.Type) {
	explained := map[*ssa.Function]bool{} // by a leak in a caller
	for _, leak := range c.found.Leaks {
		explained[leak.Call.Common().StaticCallee()] = true
	}
	for _, kept := range c.found.Kept {
		v := c.keptValue(kept)
		if v == nil || explained[kept.Call.Parent()] || !c.repeats(kept) || c.owners.MayBeClosed(v, kept.At) {
			continue
		}
		field, holder := owner.FieldOf(v)
		if isAmong(holder, forgetful) {
			continue
		}
		op := explore.OperationAt(c.pass, kept.Call.Common().Pos())
		what, at := subject(kept.Opening, op), cmp.Or(kept.At.Pos(), op.Pos())
		where := "it is put away at " + c.line(at)
		switch kept.At.(type) {
		case *ssa.Send, *ssa.Select:
			where = "it is sent at " + c.line(at)
		case *ssa.Go:
			where = "it goes to the goroutine started at " + c.line(at)
		default:
			if field != nil {
				where = "it is kept in field " + field.Name()
			}
		}
		c.report(report.Finding{
			Diagnostic: analysis.Diagnostic{Pos: op.Pos(), End: op.End(), Category: "stranded",
				Message: fmt.Sprintf("%s is never %s: %s, where no close can reach it, and the call repeats", what, finished(kept.Opening), where)},
			Severity: report.Warning,
			Steps:    []report.Step{{Pos: op.Pos(), Text: what + " is opened"}, {Pos: at, Text: "it is put where no close can reach it"}},
		})
	}
}

// keptValue returns the result that is or holds a kept resource, or nil. Tests have none.
func (c *checker) keptValue(kept typestate.Kept) ssa.Value {
	values := owner.ResultOf(kept.Call, kept.Result)
	if len(values) != 1 || kept.Result < 0 || len(c.owners.Funcs) == 0 || gotypes.InTestFile(c.pass.Fset, kept.Call.Pos()) {
		return nil
	}
	return values[0]
}

// repeats reports whether kept resources pile up. A loop over a list opens things
// once for the life of the process, unless they are jobs that are soon done with:
// sent down a channel that nothing is put back in, or files given to a goroutine.
func (c *checker) repeats(kept typestate.Kept) bool {
	switch min(c.owners.Frequency(kept.Call), c.owners.Frequency(kept.At)) {
	case owner.Endless:
		return true
	case owner.Counted:
		send, isSend := kept.At.(*ssa.Send)
		_, isGo := kept.At.(*ssa.Go)
		return isSend && !c.owners.HasOtherSender(send) || isGo && !kept.Protocol.Interruptible
	}
	return false
}
