package unclosed

import (
	_ "embed"
	"fmt"
	"go/token"
	"go/types"
	"strings"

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
	if leak.Result == protocol.Receiver && leak.Direct {
		variable = op.Operand(0)
	}
	switch {
	case variable == nil && leak.Direct && isFunc(leak.Protocol):
		return "the " + leak.Protocol.Finish + " function from " + op.Callee()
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
	switch p := leak.Protocol; {
	case p.IsTransaction() && p.Finish == "Rollback":
		return "committed or rolled back"
	case p.IsTransaction():
		return "committed or " + participle(p.Finish)
	case isFunc(p) && leak.Direct:
		return "called"
	case p.Single:
		return "stopped"
	}
	return participle(leak.Protocol.Finish)
}

// isFunc reports whether a resource is closed by calling it.
func isFunc(p *protocol.Protocol) bool { return !token.IsExported(p.Finish) }

// participle says what the named method has done to its receiver.
func participle(method string) string {
	switch verb := strings.ToLower(method); verb {
	case "rollback":
		return "rolled back"
	case "shutdown":
		return "shut down"
	case "cleanup":
		return "cleaned up"
	case "wait":
		return "waited for"
	case "quit":
		return verb
	case "scan", "stop", "commit":
		return verb + verb[len(verb)-1:] + "ed"
	default:
		return strings.TrimSuffix(verb, "e") + "ed"
	}
}

func exit(pass *analysis.Pass, leak typestate.Leak, op explore.Operation) string {
	switch leak.Exit {
	case typestate.FunctionEnd:
		return "the function ends at " + report.Line(pass.Fset.Position(leak.ExitPos))
	case typestate.Taken:
		return "its output is taken at " + report.Line(pass.Fset.Position(leak.ExitPos))
	case typestate.PileUp:
		return "the function returns: the defer at " + report.Line(pass.Fset.Position(leak.ExitPos)) + " is in a loop that has no bound"
	case typestate.NextIteration:
		if loop := op.Loop(); loop != nil {
			return "the next iteration of the loop at " + report.Line(pass.Fset.Position(loop.Pos()))
		}
		return "a goto repeats the call"
	}
	return "the return at " + report.Line(pass.Fset.Position(leak.ExitPos))
}
