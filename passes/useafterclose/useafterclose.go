package useafterclose

import (
	_ "embed"
	"fmt"
	"go/ast"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/help"
	"github.com/aliasvet/aliasvet/passes/internal/locks"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/internal/typestate"
	"github.com/aliasvet/aliasvet/passes/useafterclose/internal/channels"
	"golang.org/x/tools/go/analysis"
)

//go:embed doc.go
var doc string

// Analyzer reports uses of closed resources.
var Analyzer = &analysis.Analyzer{
	Name:     "useafterclose",
	Doc:      help.Text(doc, "useafterclose"),
	Requires: []*analysis.Analyzer{typestate.Analyzer, channels.Analyzer, locks.Analyzer, explore.Analyzer, report.Analyzer},
	Run:      run,
}

func init() { explore.AddFlag(Analyzer) }

func run(pass *analysis.Pass) (any, error) {
	result := pass.ResultOf[typestate.Analyzer].(*typestate.Result)
	report.Malformed(pass, pass.ResultOf[explore.Analyzer].(*explore.Result).Problems)
	for _, m := range result.Findings().Misuses {
		op := explore.OperationAt(pass, m.Pos)
		f := report.Finding{Diagnostic: analysis.Diagnostic{Pos: op.Pos(), End: op.End(), Message: message(pass, m, op.Operand(m.Operand))}}
		f.Steps = steps(pass, m)
		if m.Use.Package != pass.Pkg.Path() {
			f.Fault = report.Fault{Package: m.Use.Package, File: m.Use.File, Line: m.Use.Line}
		}
		report.Report(pass, f)
	}
	checkChannels(pass)
	checkLocks(pass)
	return nil, nil
}

func message(pass *analysis.Pass, m typestate.Misuse, operand ast.Expr) string {
	subject, closed := "the "+m.Protocol.Name, "it"
	if operand != nil {
		subject = types.ExprString(operand)
		if !m.Direct && protocol.ForType(pass.TypesInfo.TypeOf(operand)) != m.Protocol {
			closed = "its " + m.Protocol.Name
		}
	}
	text := fmt.Sprintf("%s is used after %s was closed", subject, closed)
	switch {
	case m.Protocol == stdlib.Cancel:
		text = fmt.Sprintf("%s is used after %s was canceled", subject, closed)
	case m.Protocol == stdlib.Command && m.Direct:
		text = fmt.Sprintf("%s is used after it has run", subject)
	case m.Async:
		text = fmt.Sprintf("%s is used by a goroutine that is not waited for before %s is closed", subject, closed)
	case m.Protocol == protocol.Channel && m.Direct && m.Method == "send":
		text = fmt.Sprintf("send on %s after it was closed", subject)
	case m.Protocol == protocol.Channel && m.Direct:
		text = fmt.Sprintf("%s is closed again after it was closed", subject)
	}
	text += " (by " + m.Close.String()
	if m.CloseCall.Line != 0 {
		text += ", from " + m.CloseCall.String()
	}
	text += ")"
	if m.Use.Package != "" && m.Use.Pos != m.Pos {
		text += ": the call leads to " + m.Use.String()
	}
	return text
}

func steps(pass *analysis.Pass, m typestate.Misuse) (steps []report.Step) {
	if m.CloseCall.Line != 0 {
		steps = append(steps, explore.StepAt(pass, m.CloseCall, m.CloseCall.What+" leads to the close"))
	}
	if m.Close.Line != 0 {
		steps = append(steps, explore.StepAt(pass, m.Close, m.Close.What+" closes the "+m.Protocol.Name))
	}
	steps = append(steps, explore.Steps(pass, m.Branches)...)
	if m.Use.Line == 0 || m.Use.Pos == m.Pos {
		return append(steps, report.Step{Pos: m.Pos, Text: "the " + m.Protocol.Name + " is used"})
	}
	return append(steps, report.Step{Pos: m.Pos, Text: "this call leads to the use"}, explore.StepAt(pass, m.Use, m.Use.What+" uses the "+m.Protocol.Name))
}
