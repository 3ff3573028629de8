package purity

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// assignment returns the fix x = x.F(…) or x = F(x, …), if nothing else can
// have been meant: x alone has the type of the result, and the new value
// would be seen.
func (c *checker) assignment(d *dropped) []analysis.SuggestedFix {
	call, ok := d.instr.(*ssa.Call)
	if !ok || call.Call.Signature().Results().Len() != 1 {
		return nil
	}
	x := c.subject(d.expr)
	if x == nil || !types.Identical(c.pass.TypesInfo.TypeOf(x), call.Type()) || !c.seenLater(x, d) {
		return nil
	}
	if len(d.expr.Args) == 0 && isReference(call.Type()) {
		return nil // n.Parent() and p.Clone() are as likely meant for another variable
	}
	return c.assignTo(x, d)
}

// assignTo returns the fix that assigns the result of d to x.
func (c *checker) assignTo(x ast.Expr, d *dropped) []analysis.SuggestedFix {
	pos, name := c.syntax.statements[d.expr].Pos(), types.ExprString(x)
	return []analysis.SuggestedFix{{
		Message:   "Assign the result to " + name,
		TextEdits: []analysis.TextEdit{{Pos: pos, End: pos, NewText: []byte(name + " = ")}},
	}}
}

// subject returns the receiver of a call, or its first argument if no other
// variable of that type is passed.
func (c *checker) subject(call *ast.CallExpr) ast.Expr {
	info := c.pass.TypesInfo
	if sel, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		if s := info.Selections[sel]; s != nil && s.Kind() == types.MethodVal {
			return sel.X
		}
	}
	if len(call.Args) == 0 || slices.ContainsFunc(call.Args[1:], func(arg ast.Expr) bool {
		return info.Types[arg].Value == nil && types.Identical(info.TypeOf(arg), info.TypeOf(call.Args[0]))
	}) {
		return nil
	}
	return call.Args[0]
}

// seenLater reports whether x is a local variable, or a field reached from
// one, that can be assigned and that code after d could read.
func (c *checker) seenLater(x ast.Expr, d *dropped) bool {
	info := c.pass.TypesInfo
	shared := false
	for {
		sel, ok := x.(*ast.SelectorExpr)
		if !ok || info.Selections[sel] == nil {
			break
		}
		shared = shared || info.Selections[sel].Indirect()
		x = sel.X
	}
	id, ok := x.(*ast.Ident)
	if !ok {
		return false
	}
	v, ok := info.Uses[id].(*types.Var)
	if !ok || v.Kind() == types.PackageVar || v.Kind() == types.RecvVar && isReference(v.Type()) && x == c.subject(d.expr) {
		return false
	}
	fn := d.instr.Parent()
	for fn.Synthetic != "" && fn.Parent() != nil { // the body of a range-over-func loop
		fn = fn.Parent()
	}
	if fn.Syntax() == nil || !shared && v.Pos() < fn.Syntax().Pos() {
		return false // to assign a captured variable may be a race
	}
	return c.syntax.lastUse[v] > d.expr.End() || shared || v.Kind() == types.ResultVar
}

func isReference(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Interface, *types.Map:
		return true
	}
	return false
}
