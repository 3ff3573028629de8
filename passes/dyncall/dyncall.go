package dyncall

import (
	_ "embed"
	"fmt"
	"go/ast"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"github.com/aliasvet/aliasvet/passes/internal/help"
	"github.com/aliasvet/aliasvet/passes/internal/verdict"
	"golang.org/x/tools/go/analysis"
)

//go:embed doc.go
var doc string

// Analyzer reports calls of interfaces and func values that are always nil.
var Analyzer = &analysis.Analyzer{
	Name:     "dyncall",
	Doc:      help.Text(doc, "dyncall"),
	Requires: verdict.Requires,
	Run:      run,
}

var all bool

func init() {
	Analyzer.Flags.BoolVar(&all, "all", false, "also report every dynamic call that does not have exactly one target")
}

func run(pass *analysis.Pass) (any, error) {
	r := reporter{verdict.NewReporter(pass)}
	for _, c := range r.NilCalls {
		reason := r.Nil(c.Fault, c.Nil, r.operand(c))
		if c.Promoted {
			reason = "the method comes from an embedded interface, and " + reason
		}
		r.Report(c.Fault, "nil", r.subject(c)+" always panics", reason)
	}
	if all {
		for _, c := range r.Unresolved {
			r.Report(c.Fault, "unresolved", r.subject(c)+" is not resolved", r.targets(c))
		}
	}
	return nil, nil
}

type reporter struct{ *verdict.Reporter }

func (r reporter) subject(c proof.Call) string {
	if call := r.Call(c.Fault); call != nil {
		return "call of " + verdict.Text(call.Fun)
	}
	switch c.Op.Kind {
	case constraint.Call:
		return "call of " + r.Func(c.Op.Name)
	case constraint.CallValue:
		return "call of a func value"
	}
	return "call of method " + symtype.ID(c.Op.Name).Name()
}

// operand returns the name of the func or interface value that is called.
func (r reporter) operand(c proof.Call) string {
	call := r.Call(c.Fault)
	if call == nil {
		return verdict.Text(nil)
	}
	if c.Op.Kind == constraint.Call { // a model that calls a method of its first argument
		return verdict.Text(call.Args[0])
	}
	if sel, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok && c.Op.Kind != constraint.CallValue {
		return verdict.Text(sel.X)
	}
	return verdict.Text(call.Fun)
}

func (r reporter) targets(c proof.Call) string {
	var names []string
	for _, symbol := range c.Targets {
		names = append(names, r.Func(symbol))
	}
	switch {
	case c.Unknown == "" && len(names) == 0:
		return "it has no target"
	case c.Unknown == "":
		return fmt.Sprintf("it has %d targets, %s", len(names), verdict.List(names, "and"))
	case len(names) == 0:
		return fmt.Sprintf("%s is unknown, as %s", r.operand(c), c.Unknown)
	}
	return fmt.Sprintf("besides %s, %s is unknown, as %s", verdict.List(names, "and"), r.operand(c), c.Unknown)
}
