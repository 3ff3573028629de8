package useafterclose

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"

	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/internal/typestate"
	"github.com/aliasvet/aliasvet/passes/useafterclose/internal/channels"
	"golang.org/x/tools/go/analysis"
)

var anyOrder bool

func init() {
	Analyzer.Flags.BoolVar(&anyOrder, "anyorder", false,
		"also report channels that panic if exported methods are called in the wrong order, or twice")
}

// checkChannels reports the closes that conflict with another goroutine or method.
func checkChannels(pass *analysis.Pass) {
	settled := map[token.Pos]bool{} // one bug gets one finding
	for _, m := range pass.ResultOf[typestate.Analyzer].(*typestate.Result).Findings().Misuses {
		if m.Close.Package == pass.Pkg.Path() {
			settled[m.Close.Pos], settled[m.Use.Pos] = true, true
		}
	}
	conflicts, spent := pass.ResultOf[channels.Analyzer].(*channels.Result).Conflicts(channels.Options{Settled: settled, AnyOrder: anyOrder})
	for _, c := range conflicts {
		report.Report(pass, channelFinding(pass, c))
	}
	for _, pos := range spent {
		report.Budget(pass, pos, "what this close waits for is over the budget, so it is not compared with the channel's sends")
	}
}

func channelFinding(pass *analysis.Pass, c channels.Conflict) report.Finding {
	line := func(pos token.Pos) string { return report.Line(pass.Fset.Position(pos)) }
	where := func(o channels.Occurrence) string {
		switch {
		case o.Timer:
			return "by the timer set at " + line(o.Start)
		case o.Start.IsValid():
			return "in the goroutine started at " + line(o.Start)
		}
		return "in " + functionName(o)
	}
	at := c.Other
	if c.Kind == channels.LeftClosed || c.Other.Sender != nil {
		at = c.Close
	}
	node, channel := operationAt(pass, at.Pos)
	f := report.Finding{Diagnostic: analysis.Diagnostic{Pos: node.Pos(), End: node.End()}, Severity: report.Error}
	last := "the send panics"
	if !c.Other.IsSend {
		last = "the second close panics"
	}
	switch {
	case c.Kind == channels.LeftClosed && c.Close.Pos == c.Other.Pos:
		f.Category = "leftclosed"
		f.Message = fmt.Sprintf("%s is closed but not set to nil, so a second call of %s closes it again", channel, functionName(c.Other))
	case c.Kind == channels.LeftClosed:
		verb := "close"
		if c.Other.IsSend {
			verb = "send"
		}
		f.Category = "leftclosed"
		f.Message = fmt.Sprintf("%s is closed but not set to nil, so the %s at %s, %s, takes it to be open", channel, verb, line(c.Other.Pos), where(c.Other))
	case c.Other.Sender != nil:
		f.Category = "latesend"
		f.Message = fmt.Sprintf("%s is closed while %s at %s may still send on it", channel, explore.OperationAt(pass, c.Other.Pos).Callee(), line(c.Other.Pos))
		if s := c.Other.Sender; s.Send.Line != 0 {
			f.Message += fmt.Sprintf(" (by the %s, in the %s)", s.Send, s.Start)
		}
	case c.Kind == channels.LateSend:
		f.Category = "latesend"
		f.Message = fmt.Sprintf("send on %s, %s, may come after the close at %s, %s", channel, where(c.Other), line(c.Close.Pos), where(c.Close))
	case c.Close == c.Other:
		f.Category = "doubleclose"
		f.Message = fmt.Sprintf("%s is closed again by a second call of %s", channel, functionName(c.Other))
	case c.Close.Pos == c.Other.Pos:
		f.Category = "doubleclose"
		f.Message = fmt.Sprintf("%s may be closed twice: %s, and %s", channel, where(c.Close), where(c.Other))
	default:
		f.Category = "doubleclose"
		f.Message = fmt.Sprintf("%s may be closed twice: here, %s, and at %s, %s", channel, where(c.Other), line(c.Close.Pos), where(c.Close))
	}
	for _, o := range []channels.Occurrence{c.Other, c.Close} {
		if o.Timer {
			f.Steps = append(f.Steps, report.Step{Pos: o.Start, Text: "a timer is set"})
		} else if o.Start.IsValid() {
			f.Steps = append(f.Steps, report.Step{Pos: o.Start, Text: "a goroutine is started"})
		}
	}
	closed := report.Step{Pos: c.Close.Pos, Text: "the channel is closed"}
	if c.Other.Sender != nil {
		f.Steps = append(f.Steps, report.Step{Pos: c.Other.Pos, Text: "the channel is handed to a sender"}, closed)
	} else {
		f.Steps = append(f.Steps, closed, report.Step{Pos: c.Other.Pos, Text: last})
	}
	return f
}

// operationAt returns the send or close at pos, and the text of its channel.
func operationAt(pass *analysis.Pass, pos token.Pos) (ast.Node, string) {
	op := explore.OperationAt(pass, pos)
	if operand := op.Operand(0); operand != nil {
		return op.Node, types.ExprString(operand)
	}
	return op.Node, "the channel"
}

// functionName returns the name of the declared function in which o's goroutine is first seen.
func functionName(o channels.Occurrence) string {
	fn := o.Entry
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	if fn != o.Entry {
		return "a callback of " + fn.Name()
	}
	return fn.Name()
}
