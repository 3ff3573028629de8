package unclosed

import (
	_ "embed"
	"fmt"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/help"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/internal/typestate"
	"golang.org/x/tools/go/analysis"
)

//go:embed doc.go
var doc string

// Analyzer reports resources that are never closed.
var Analyzer = &analysis.Analyzer{
	Name:     "unclosed",
	Doc:      help.Text(doc, "unclosed"),
	Requires: []*analysis.Analyzer{typestate.Analyzer, report.Analyzer},
	Run:      run,
}

func init() { explore.AddFlag(Analyzer) }

func run(pass *analysis.Pass) (any, error) {
	for _, leak := range pass.ResultOf[typestate.Analyzer].(*typestate.Result).Findings().Leaks {
		op := explore.OperationAt(pass, leak.Call)
		report.Report(pass, report.Finding{Diagnostic: analysis.Diagnostic{
			Pos:            op.Pos(),
			End:            op.End(),
			Message:        fmt.Sprintf("%s is not %s before %s", subject(leak, op), finished(leak), exit(pass, leak, op)),
			SuggestedFixes: deferFix(pass, leak, op),
		}})
	}
	return nil, nil
}

// subject names the leaked resource.
func subject(leak typestate.Leak, op explore.Operation) string {
	variable := op.Assignee(leak.Result)
	switch {
	case variable == nil && leak.Direct && leak.Protocol == protocol.Iterator:
		return "the stop function from " + op.Callee()
	case variable == nil:
		return fmt.Sprintf("the %s from %s", leak.Protocol.Name, op.Callee())
	case !leak.Direct:
		return fmt.Sprintf("the %s in %s", leak.Protocol.Name, types.ExprString(variable))
	case leak.Field != "":
		return types.ExprString(variable) + "." + leak.Field
	}
	return types.ExprString(variable)
}

func finished(leak typestate.Leak) string {
	switch leak.Protocol.Finish {
	case "Rollback":
		return "committed or rolled back"
	case "Flush":
		return "flushed"
	case "Scan":
		return "scanned"
	case "stop":
		if leak.Direct {
			return "called"
		}
		return "stopped"
	}
	return "closed"
}

func exit(pass *analysis.Pass, leak typestate.Leak, op explore.Operation) string {
	switch leak.Exit {
	case typestate.FunctionEnd:
		return "the function ends at " + report.Line(pass.Fset.Position(leak.ExitPos))
	case typestate.NextIteration:
		if loop := op.Loop(); loop != nil {
			return "the next iteration of the loop at " + report.Line(pass.Fset.Position(loop.Pos()))
		}
		return "a goto repeats the call"
	}
	return "the return at " + report.Line(pass.Fset.Position(leak.ExitPos))
}
