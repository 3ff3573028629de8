package typestate

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/astutil"
)

// An Operation is the syntax of a call or send, from which messages take the
// user's own names.
type Operation struct {
	ast.Node
	Path []ast.Node // from the node to its file
	info *types.Info
}

// OperationAt returns the call or send whose parenthesis or arrow is at pos.
func OperationAt(pass *analysis.Pass, pos token.Pos) Operation {
	op := Operation{Node: &ast.BadExpr{From: pos, To: pos}, info: pass.TypesInfo}
	for _, file := range pass.Files {
		if file.FileStart <= pos && pos < file.FileEnd {
			op.Path, _ = astutil.PathEnclosingInterval(file, pos, pos+1)
			op.Node = op.Path[0]
		}
	}
	return op
}

// Operand returns the i'th operand, a receiver first, or nil.
func (op Operation) Operand(i int) ast.Expr {
	var operands []ast.Expr
	switch n := op.Node.(type) {
	case *ast.SendStmt:
		operands = []ast.Expr{n.Chan}
	case *ast.CallExpr:
		operands = n.Args
		if sel, ok := ast.Unparen(n.Fun).(*ast.SelectorExpr); ok {
			if s := op.info.Selections[sel]; s != nil && s.Kind() == types.MethodVal {
				operands = slices.Concat([]ast.Expr{sel.X}, operands)
			}
		}
	}
	if i < 0 || i >= len(operands) {
		return nil
	}
	return operands[i]
}

// Callee returns the text of the function that is called.
func (op Operation) Callee() string {
	if call, ok := op.Node.(*ast.CallExpr); ok {
		if _, literal := call.Fun.(*ast.FuncLit); !literal {
			return types.ExprString(call.Fun)
		}
	}
	return "this call"
}

// Assignee returns the variable that the i'th result is assigned to, or nil.
func (op Operation) Assignee(i int) ast.Expr {
	if len(op.Path) < 3 || i < 0 {
		return nil
	}
	var lhs, rhs []ast.Expr
	switch parent := op.Path[1].(type) {
	case *ast.AssignStmt:
		lhs, rhs = parent.Lhs, parent.Rhs
	case *ast.ValueSpec:
		for _, name := range parent.Names {
			lhs = append(lhs, name)
		}
		rhs = parent.Values
	}
	at := slices.IndexFunc(rhs, func(e ast.Expr) bool { return e == op.Node })
	if at < 0 || at+i >= len(lhs) || types.ExprString(lhs[at+i]) == "_" {
		return nil
	}
	return lhs[at+i]
}

// Loop returns the innermost loop around the operation, or nil.
func (op Operation) Loop() ast.Node {
	for _, n := range op.Path {
		switch n.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			return n
		case *ast.FuncLit:
			return nil
		}
	}
	return nil
}
