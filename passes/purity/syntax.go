package purity

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
)

// A syntax is what the check needs of the source, gathered in one walk. It
// leaves out the files in which nothing is reported.
type syntax struct {
	calls      map[token.Pos]*ast.CallExpr // by the position that SSA gives them
	statements map[*ast.CallExpr]ast.Stmt  // of the calls whose results are dropped
	next       map[ast.Stmt]ast.Stmt       // in the same block
	lastUse    map[*types.Var]token.Pos
	reslices   map[string][]token.Pos // where x[:n] occurs, by the text of x, sorted
}

func indexSyntax(pass *analysis.Pass) *syntax {
	s := &syntax{
		calls:      make(map[token.Pos]*ast.CallExpr),
		statements: make(map[*ast.CallExpr]ast.Stmt),
		next:       make(map[ast.Stmt]ast.Stmt),
		lastUse:    make(map[*types.Var]token.Pos),
		reslices:   make(map[string][]token.Pos),
	}
	for _, file := range pass.Files {
		if !report.Skips(pass, file.Package) {
			for n := range ast.Preorder(file) {
				s.add(n, pass.TypesInfo)
			}
		}
	}
	for _, list := range s.reslices {
		slices.Sort(list)
	}
	return s
}

func (s *syntax) add(n ast.Node, info *types.Info) {
	switch n := n.(type) {
	case *ast.CallExpr:
		s.calls[n.Lparen] = n
	case *ast.ExprStmt:
		if call, ok := ast.Unparen(n.X).(*ast.CallExpr); ok {
			s.statements[call] = n
		}
	case *ast.DeferStmt:
		s.statements[n.Call] = n
	case *ast.BlockStmt:
		s.link(n.List)
	case *ast.CaseClause:
		s.link(n.Body)
	case *ast.Ident:
		if v, ok := info.Uses[n].(*types.Var); ok {
			s.lastUse[v] = n.Pos()
		}
	case *ast.SliceExpr:
		if n.High != nil {
			x := types.ExprString(n.X)
			s.reslices[x] = append(s.reslices[x], n.Pos())
		}
	}
}

func (s *syntax) link(list []ast.Stmt) {
	for i := 1; i < len(list); i++ {
		s.next[list[i-1]] = list[i]
	}
}
