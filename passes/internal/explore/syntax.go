package explore

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"

	"golang.org/x/tools/go/analysis"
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
	if op.Path = pathTo(pass, pos); op.Path != nil {
		op.Node = op.Path[0]
	}
	return op
}

// pathTo returns the nodes around pos, the innermost first. It bisects lists of
// declarations and statements, so that its cost does not grow with them.
func pathTo(pass *analysis.Pass, pos token.Pos) (path []ast.Node) {
	var visit func(ast.Node) bool
	visit = func(n ast.Node) bool {
		if n == nil || pos < n.Pos() || n.End() <= pos {
			return false
		}
		path = append(path, n)
		switch n := n.(type) {
		case *ast.File:
			return inspectAround(n.Decls, pos, visit)
		case *ast.BlockStmt:
			return inspectAround(n.List, pos, visit)
		}
		return true
	}
	for _, file := range pass.Files {
		ast.Inspect(file, visit)
	}
	slices.Reverse(path)
	return path
}

func inspectAround[N ast.Node](list []N, pos token.Pos, visit func(ast.Node) bool) bool {
	if i := sort.Search(len(list), func(i int) bool { return list[i].End() > pos }); i < len(list) {
		ast.Inspect(list[i], visit)
	}
	return false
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
