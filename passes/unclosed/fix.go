package unclosed

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/typestate"
	"golang.org/x/tools/go/analysis"
)

// deferFix offers to defer the Close where that is certainly right: the
// resource never leaves the function, closing it twice does no harm, and the
// next statement returns if opening it failed. Writers get no fix, because the
// error from their Close must be checked.
func deferFix(pass *analysis.Pass, leak typestate.Leak, op explore.Operation) []analysis.SuggestedFix {
	p := leak.Protocol
	variable, ok := op.Assignee(leak.Result).(*ast.Ident)
	if !ok || !leak.Local || !leak.Direct || p.Duty != protocol.Release || p == protocol.Declared || p.IsInferred() ||
		p.Finish == "Scan" || leak.Exit == typestate.PileUp {
		return nil
	}
	assign, _ := op.Path[1].(*ast.AssignStmt)
	block, _ := op.Path[2].(*ast.BlockStmt)
	if assign == nil || block == nil {
		return nil
	}
	next := slices.Index(block.List, ast.Stmt(assign)) + 1
	if next == len(block.List) || !returnsOnError(pass.TypesInfo, block.List[next], assign.Lhs[len(assign.Lhs)-1]) {
		return nil
	}
	if method, _, _ := types.LookupFieldOrMethod(pass.TypesInfo.TypeOf(variable), true, nil, p.Finish); method == nil && leak.Field == "" {
		return nil
	}
	file := pass.Fset.File(assign.Pos())
	nextLine := file.PositionFor(block.List[next].End(), false).Line + 1
	if file.PositionFor(block.Rbrace, false).Line < nextLine ||
		next+1 < len(block.List) && file.PositionFor(block.List[next+1].Pos(), false).Line < nextLine {
		return nil
	}
	stmt := "defer " + strings.TrimSuffix(variable.Name+"."+leak.Field, ".") + "." + p.Finish + "()"
	indent := strings.Repeat("\t", file.PositionFor(assign.Pos(), false).Column-1)
	at := file.LineStart(nextLine)
	return []analysis.SuggestedFix{{
		Message:   "Add " + stmt,
		TextEdits: []analysis.TextEdit{{Pos: at, End: at, NewText: []byte(indent + stmt + "\n")}},
	}}
}

// returnsOnError reports whether stmt is "if err != nil { ...; return }".
func returnsOnError(info *types.Info, stmt ast.Stmt, err ast.Expr) bool {
	check, ok := stmt.(*ast.IfStmt)
	if !ok || check.Init != nil || check.Else != nil || len(check.Body.List) == 0 {
		return false
	}
	cond, ok := check.Cond.(*ast.BinaryExpr)
	if !ok || cond.Op != token.NEQ || !info.Types[cond.Y].IsNil() || types.ExprString(cond.X) != types.ExprString(err) {
		return false
	}
	_, returns := check.Body.List[len(check.Body.List)-1].(*ast.ReturnStmt)
	return returns && protocol.IsError(info.TypeOf(cond.X))
}
