package unclosed

import (
	"fmt"

	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/locks"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
)

// checkLocks reports the mutexes that one exit forgets to unlock.
func checkLocks(pass *analysis.Pass) {
	for _, leak := range pass.ResultOf[locks.Analyzer].(*locks.Result).Findings().Leaks {
		op := explore.OperationAt(pass, leak.Lock.Pos)
		subject := leak.Lock.Subject(op)
		steps := []report.Step{{Pos: leak.Lock.Pos, Text: subject + " is locked"}}
		steps = append(steps, explore.Steps(pass, leak.Branches)...)
		steps = append(steps, report.Step{Pos: leak.Exit.Pos, Text: "it is still locked"})
		report.Report(pass, report.Finding{
			Diagnostic: analysis.Diagnostic{
				Pos:      op.Pos(),
				End:      op.End(),
				Category: "lock",
				Message:  fmt.Sprintf("%s is not unlocked before %s", subject, leak.Exit),
			},
			Severity: report.Error,
			Steps:    steps,
		})
	}
}
