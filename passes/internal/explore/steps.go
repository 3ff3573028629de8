package explore

import (
	"fmt"
	"go/ast"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// maxBranches bounds the branches shown between two events. The last are kept.
const maxBranches = 8

// Steps returns the steps that show which way a path took at branches.
func Steps(pass *analysis.Pass, branches []paths.Branch) (steps []report.Step) {
	for _, b := range branches[max(0, len(branches)-maxBranches):] {
		if test := testOf(pass, b.If.Cond); test != nil {
			steps = append(steps, report.Step{Pos: test.Pos(), Text: fmt.Sprintf("%s is %t", types.ExprString(test), b.Holds)})
		}
	}
	return steps
}

// testOf returns the expression whose value is cond, or nil if the source has none.
func testOf(pass *analysis.Pass, cond ssa.Value) ast.Expr {
	for _, n := range pathTo(pass, cond.Pos()) {
		switch n := n.(type) {
		case *ast.BinaryExpr:
			if n.OpPos == cond.Pos() {
				return n
			}
		case *ast.CallExpr:
			if n.Lparen == cond.Pos() {
				return n
			}
		case *ast.SelectorExpr:
			if n.Sel.Pos() == cond.Pos() {
				return n
			}
		}
	}
	return nil
}

// StepAt returns the step that text describes, at a site in any package.
func StepAt(pass *analysis.Pass, site paths.Site, text string) report.Step {
	if site.Package == pass.Pkg.Path() && site.Pos.IsValid() {
		return report.Step{Pos: site.Pos, Text: text}
	}
	return report.Step{Line: report.Fault{Package: site.Package, File: site.File, Line: site.Line}, Text: text}
}
