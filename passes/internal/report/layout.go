package report

import (
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/analysis"
)

// An extent is a stretch of a file, both ends included.
type extent struct{ pos, end token.Pos }

func (e extent) contains(pos token.Pos) bool { return e.pos <= pos && pos <= e.end }

func wholeFile(file *ast.File) extent { return extent{file.FileStart, file.FileEnd} }

// A layout tells where the code of a file lies among its comments. Its line
// numbers are those of the file itself, whatever //line comments say.
type layout struct {
	file  *ast.File
	lines *token.File
	first map[int]token.Pos // where a line's code starts; for some closing brackets, ends
	last  map[int]token.Pos // where the code that starts on a line ends, bodies aside
	whole map[int]token.Pos // the same, with bodies
}

func newLayout(fset *token.FileSet, file *ast.File) *layout {
	l := &layout{file, fset.File(file.Package), make(map[int]token.Pos), make(map[int]token.Pos), make(map[int]token.Pos)}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n.(type) {
		case nil, *ast.CommentGroup:
			return false
		}
		for _, pos := range []token.Pos{n.Pos(), n.End() - 1} {
			if first, ok := l.first[l.line(pos)]; !ok || pos < first {
				l.first[l.line(pos)] = pos
			}
		}
		l.last[l.line(n.Pos())] = max(l.last[l.line(n.Pos())], headEnd(n))
		l.whole[l.line(n.Pos())] = max(l.whole[l.line(n.Pos())], n.End())
		return true
	})
	return l
}

func (l *layout) line(pos token.Pos) int { return l.lines.PositionFor(pos, false).Line }

// follows reports whether a comment shares its line with code.
func (l *layout) follows(comment *ast.Comment) bool {
	_, ok := l.first[l.line(comment.Pos())]
	return ok
}

// coveredBy returns the code that a directive covers, if there is any.
func (l *layout) coveredBy(comment *ast.Comment, withBodies bool) (extent, bool) {
	if comment.Pos() < l.file.Package {
		return wholeFile(l.file), true
	}
	line := l.line(comment.Pos())
	if l.follows(comment) {
		return extent{l.lines.LineStart(line), comment.Pos()}, true
	}
	for line++; line <= l.lines.LineCount(); line++ {
		if first, ok := l.first[line]; ok {
			last, starts := l.last[line]
			if withBodies {
				last = l.whole[line]
			}
			return extent{first, last}, starts
		}
	}
	return extent{}, false
}

// headEnd returns the end of n, or of its head if it is a statement with a body.
func headEnd(n ast.Node) token.Pos {
	switch n := n.(type) {
	case *ast.BlockStmt:
		return n.Lbrace
	case *ast.IfStmt:
		return n.Body.Lbrace
	case *ast.ForStmt:
		return n.Body.Lbrace
	case *ast.RangeStmt:
		return n.Body.Lbrace
	case *ast.SwitchStmt:
		return n.Body.Lbrace
	case *ast.TypeSwitchStmt:
		return n.Body.Lbrace
	case *ast.SelectStmt:
		return n.Body.Lbrace
	case *ast.CaseClause:
		return n.Colon
	case *ast.CommClause:
		return n.Colon
	case *ast.LabeledStmt:
		return headEnd(n.Stmt)
	}
	return n.End()
}

// fileOf returns the file of the package that holds pos, or nil.
func fileOf(pass *analysis.Pass, pos token.Pos) *ast.File {
	for _, file := range pass.Files {
		if wholeFile(file).contains(pos) {
			return file
		}
	}
	return nil
}
