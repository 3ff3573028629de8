package purity

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// checkResized reports d if it drops the new length of a slice that is used
// later. The callee may have moved the elements, but only its result says how
// many there are.
func (c *checker) checkResized(d *dropped) {
	call, ok := d.instr.(*ssa.Call)
	if !ok || call.Call.StaticCallee() == nil || c.effects.Of(call.Call.StaticCallee()).Traits&effect.Resizes == 0 {
		return
	}
	// The operands are those of the source, whose last may be a variadic list.
	operands := d.expr.Args
	if sel, ok := ast.Unparen(d.expr.Fun).(*ast.SelectorExpr); ok {
		if s := c.pass.TypesInfo.Selections[sel]; s != nil && s.Kind() == types.MethodVal {
			operands = append([]ast.Expr{sel.X}, operands...)
		}
	}
	i := effect.SliceParam(call.Call.StaticCallee().Signature)
	if i < 0 || i >= len(operands) || !types.Identical(c.pass.TypesInfo.TypeOf(operands[i]), call.Type()) {
		return
	}
	if view, ok := call.Call.Args[i].(*ssa.Slice); ok && effect.MovesEnd(view) {
		return // as for buf[:0], the longer slice shows what is appended
	}
	if !c.seenLater(operands[i], d) || c.isReslicedAfter(operands[i], d) ||
		c.exercises(call) || c.purposeOf(call.Parent())&(measuring|recovering) != 0 {
		return
	}
	name := types.ExprString(operands[i])
	report.Report(c.pass, report.Finding{Diagnostic: analysis.Diagnostic{
		Pos: d.expr.Pos(), End: d.expr.End(), Category: "resized",
		Message:        fmt.Sprintf("result of %s is dropped: it is %s with its new length, and the old %[2]s is used later", calleeName(d), name),
		SuggestedFixes: c.assignTo(operands[i], d),
	}})
}

// isReslicedAfter reports whether the function goes on to set the end of x by hand.
func (c *checker) isReslicedAfter(x ast.Expr, d *dropped) bool {
	reslices := c.syntax.reslices[types.ExprString(x)]
	i, _ := slices.BinarySearch(reslices, d.expr.End())
	return i < len(reslices) && reslices[i] < d.instr.Parent().Syntax().End()
}
