// Package verdict turns what the shared pass has proved into diagnostics.
package verdict

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/astutil"
)

// Requires lists the analyzers that a user of this package must require.
var Requires = []*analysis.Analyzer{pointsto.Analyzer, report.Analyzer}

// A Reporter reports at most one finding for each site.
type Reporter struct {
	proof.Findings

	pass *analysis.Pass
	done map[*constraint.Op]bool
}

// NewReporter returns the findings for the package of pass.
func NewReporter(pass *analysis.Pass) *Reporter {
	result := (*engine.Result)(pass.ResultOf[pointsto.Analyzer].(*pointsto.Result).Pointer)
	return &Reporter{Findings: result.Findings(), pass: pass, done: make(map[*constraint.Op]bool)}
}

// Report reports a fault as "claim: reason". If the faulty line is in another
// package, the message names it.
func (r *Reporter) Report(fault proof.Fault, category, claim, reason string) {
	if r.done[fault.Op] {
		return
	}
	r.done[fault.Op] = true
	var finding report.Finding
	switch {
	case fault.At != fault.Site:
		finding.Fault = report.Fault{Package: fault.Site.Pkg, File: fault.Site.File, Line: fault.Site.Line}
		start := "this"
		if _, ok := r.nodeAt(fault.At.Pos).(*ast.CallExpr); ok {
			start = "this call"
		}
		claim = fmt.Sprintf("%s leads to %s, where a %s", start, fault.Site, claim)
	case fault.Caller.IsValid():
		claim = fmt.Sprintf("%s when reached from %s", claim, fault.Caller)
	}
	finding.Pos, finding.Category, finding.Message = fault.At.Pos, category, claim+": "+reason
	// In a chain of calls, the start of the expression may be lines away.
	if node := r.nodeAt(fault.At.Pos); node != nil && r.pass.Fset.Position(node.Pos()).Line == fault.At.Line {
		finding.Pos, finding.End = node.Pos(), node.End()
	}
	report.Report(r.pass, finding)
}

// enclosing returns the nodes around pos, the innermost first.
func (r *Reporter) enclosing(pos token.Pos) []ast.Node {
	for _, file := range r.pass.Files {
		if file.FileStart <= pos && pos < file.FileEnd {
			path, _ := astutil.PathEnclosingInterval(file, pos, pos+1)
			return path
		}
	}
	return nil
}

// nodeAt returns the call or assertion whose parenthesis is at pos, or nil.
func (r *Reporter) nodeAt(pos token.Pos) ast.Node {
	for _, node := range r.enclosing(pos) {
		switch node := node.(type) {
		case *ast.CallExpr:
			if node.Lparen == pos {
				return node
			}
		case *ast.TypeAssertExpr:
			if node.Lparen == pos {
				return node
			}
		}
	}
	return nil
}

// Call returns the call at the faulty site, or nil if that is in another package.
func (r *Reporter) Call(fault proof.Fault) *ast.CallExpr {
	call, _ := r.nodeAt(fault.Site.Pos).(*ast.CallExpr)
	return call
}

// Operand returns the name of the value whose type is asserted at the faulty
// site, and whether the site is a case of a type switch.
func (r *Reporter) Operand(fault proof.Fault) (name string, isCase bool) {
	if assert, ok := r.nodeAt(fault.Site.Pos).(*ast.TypeAssertExpr); ok {
		return Text(assert.X), false
	}
	for _, node := range r.enclosing(fault.Site.Pos) {
		if stmt, ok := node.(*ast.TypeSwitchStmt); ok {
			for n := range ast.Preorder(stmt.Assign) {
				if assert, ok := n.(*ast.TypeAssertExpr); ok && assert.Type == nil {
					return Text(assert.X), true
				}
			}
		}
	}
	return Text(nil), false
}

// Text returns an expression as the user wrote it, unless it is nil or long.
func Text(e ast.Expr) string {
	const limit = 48
	if e == nil || len(types.ExprString(e)) > limit {
		return "the value"
	}
	return types.ExprString(e)
}

// Type returns a type as the package would write it.
func (r *Reporter) Type(t *symtype.Type) string { return t.Relative(r.pass.Pkg.Path()) }

// Func returns the symbol of a function with its package named as in source.
func (r *Reporter) Func(symbol string) string {
	pkg := constraint.PkgOf(symbol)
	return strings.Replace(symbol, pkg+".", r.qualifier(pkg), 1)
}

func (r *Reporter) qualifier(pkg string) string {
	if name := symtype.Qualifier(pkg, r.pass.Pkg.Path()); name != "" {
		return name + "."
	}
	return ""
}

// Nil says why the value at a faulty site is always nil.
func (r *Reporter) Nil(fault proof.Fault, origin proof.Origin, value string) string {
	verb := "is never set"
	if origin.Empty {
		verb = "is a map whose elements are never set"
	} else if origin.Assigned {
		verb = "is only ever set to nil"
	}
	switch {
	case origin.Empty && origin.Name == "":
		return "the map's elements are never set"
	case origin.Key:
		return "nothing is stored in a context under this key"
	case origin.Struct != nil && origin.Place.IsValid():
		return fmt.Sprintf("field %s of the %s made at %s %s", origin.Name, r.structName(origin.Struct), origin.Place, verb)
	case origin.Struct != nil:
		return fmt.Sprintf("field %s of %s %s", origin.Name, r.structName(origin.Struct), verb)
	case origin.Name != "":
		return fmt.Sprintf("variable %s%s %s", r.qualifier(origin.Pkg), origin.Name, verb)
	case origin.Place.IsValid() && origin.Place != fault.Site: // go/ssa puts the nil of an unassigned variable at its use
		return fmt.Sprintf("%s is never set to anything but the nil at %s", value, origin.Place)
	}
	return value + " is never set"
}

func (r *Reporter) structName(t *symtype.Type) string {
	if t.Kind != symtype.Named {
		return "struct"
	}
	return r.Type(t)
}

// List joins items with commas and a last word.
func List(items []string, last string) string {
	if n := len(items); n > 1 {
		return strings.Join(items[:n-1], ", ") + " " + last + " " + items[n-1]
	}
	return strings.Join(items, "")
}
