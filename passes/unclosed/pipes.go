package unclosed

import (
	"fmt"

	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
)

// checkPipes reports the readers that are abandoned while a goroutine writes.
func (c *checker) checkPipes() {
	for _, pipe := range c.found.Abandoned {
		op := explore.OperationAt(c.pass, pipe.Call.Common().Pos())
		reader, consumer := subject(pipe.Opening, op), explore.OperationAt(c.pass, pipe.Consumer).Callee()
		c.report(report.Finding{
			Diagnostic: analysis.Diagnostic{
				Pos:      op.Pos(),
				End:      op.End(),
				Category: "pipe",
				Message: fmt.Sprintf("%s is not closed before the return at %s: if %s fails, the goroutine started at %s blocks in its write",
					reader, c.line(pipe.Exit), consumer, c.line(pipe.Start)),
			},
			Severity: c.severity(pipe.Call),
			Steps: []report.Step{
				{Pos: pipe.Start, Text: "a goroutine starts to write to the pipe"},
				{Pos: pipe.Consumer, Text: consumer + " fails before it has read everything"},
				{Pos: pipe.Exit, Text: "the function returns and leaves " + reader + " open"},
			},
		})
	}
}
