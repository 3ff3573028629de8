package dyncall

import (
	_ "embed"
	"fmt"
	"go/ast"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"github.com/aliasvet/aliasvet/passes/internal/help"
	"github.com/aliasvet/aliasvet/passes/internal/verdict"
	"golang.org/x/tools/go/analysis"
)

//go:embed doc.go
var doc string

// Analyzer reports calls of interfaces and func values that are nil.
var Analyzer = &analysis.Analyzer{
	Name:     "dyncall",
	Doc:      help.Text(doc, "dyncall"),
	Requires: verdict.Requires,
	Run:      run,
}

var all, anyOptional bool

func init() {
	Analyzer.Flags.BoolVar(&all, "all", false, "also report every dynamic call that does not have exactly one target")
	Analyzer.Flags.BoolVar(&anyOptional, "optional", false, "also report a missing nil test of an interface field whose results are used")
}

// The categories of findings.
const (
	catNil        = "nil"
	catOptional   = "optional"
	catSibling    = "sibling"
	catUnresolved = "unresolved"
)

type checker struct{ *verdict.Reporter }

// run reports the strongest finding at each site.
func run(pass *analysis.Pass) (any, error) {
	c := checker{verdict.NewReporter(pass)}
	for _, f := range verdict.Proved[finding](c.Reporter, catNil) {
		reason := c.Nil(f.Fault, f.origin, c.operand(f.Fault))
		if f.promoted {
			reason = "the method comes from an embedded interface, and " + reason
		}
		c.Report(f.Fault, c.subject(f.Fault)+" always panics", reason, verdict.NilStep(f.origin))
	}
	for _, f := range c.Paths().Faults {
		if f.Op.Kind.IsCall() {
			c.ReportConfirmed(f, c.subject(f.Fault), c.operand(f.Fault))
		}
	}
	contain.Do("package "+pass.Pkg.Path(), c.checkBeliefs)
	for _, f := range verdict.Proved[finding](c.Reporter, catUnresolved) {
		c.Report(f.Fault, c.subject(f.Fault)+" is not resolved", c.targets(f))
	}
	return nil, nil
}

func (c checker) subject(fault proof.Fault) string {
	if call := c.Call(fault); call != nil {
		return "call of " + verdict.Text(call.Fun)
	}
	switch fault.Op.Kind {
	case constraint.Call:
		return "call of " + c.Func(fault.Op.Name)
	case constraint.CallValue:
		return "call of a func value"
	}
	return "call of method " + symtype.ID(fault.Op.Name).Name()
}

// operand returns the name of the func or interface value that is called.
func (c checker) operand(fault proof.Fault) string {
	call := c.Call(fault)
	if call == nil {
		return verdict.Text(nil)
	}
	if fault.Op.Kind == constraint.Call { // a model that calls a method of its first argument
		return verdict.Text(call.Args[0])
	}
	if sel, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok && fault.Op.Kind != constraint.CallValue {
		return verdict.Text(sel.X)
	}
	return verdict.Text(call.Fun)
}

func (c checker) targets(f finding) string {
	var names []string
	for _, symbol := range f.targets {
		names = append(names, c.Func(symbol))
	}
	switch {
	case f.unknown == "" && len(names) == 0:
		return "it has no target"
	case f.unknown == "":
		return fmt.Sprintf("it has %d targets, %s", len(names), verdict.List(names, "and"))
	case len(names) == 0:
		return fmt.Sprintf("%s is unknown, as %s", c.operand(f.Fault), f.unknown)
	}
	return fmt.Sprintf("besides %s, %s is unknown, as %s", verdict.List(names, "and"), c.operand(f.Fault), f.unknown)
}
