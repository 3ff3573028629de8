package useafterclose

import (
	"fmt"

	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/locks"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
)

// checkLocks reports unlocks of mutexes that are not locked.
func checkLocks(pass *analysis.Pass) {
	for _, m := range pass.ResultOf[locks.Analyzer].(*locks.Result).Findings().Misuses {
		op := explore.OperationAt(pass, m.Unlock.Pos)
		subject := m.Unlock.Subject(op)
		fault, before := "is unlocked again after it was unlocked", "is unlocked"
		switch {
		case m.Unlock.Shared && !m.Before.Shared:
			fault, before = "is unlocked for reading, but was locked for writing", "is locked for writing"
		case !m.Unlock.Shared && m.Before.Shared:
			fault, before = "is unlocked for writing, but was locked for reading", "is locked for reading"
		}
		steps := []report.Step{{Pos: m.Before.Pos, Text: subject + " " + before}}
		steps = append(steps, explore.Steps(pass, m.Branches)...)
		steps = append(steps, report.Step{Pos: m.Unlock.Pos, Text: m.Unlock.What + " unlocks it"})
		report.Report(pass, report.Finding{
			Diagnostic: analysis.Diagnostic{
				Pos:      op.Pos(),
				End:      op.End(),
				Category: "unlock",
				Message:  fmt.Sprintf("%s %s (by %s)", subject, fault, m.Before),
			},
			Severity: report.Error,
			Steps:    steps,
		})
	}
}
