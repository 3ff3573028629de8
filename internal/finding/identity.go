package finding

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"os"
	"sort"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// Baselines and fingerprints store what this file computes. To change it is to
// make a new version of both.

const (
	maxCode   = 200 // runes of a line that identify it
	nearLines = 2   // of code on either side
)

// sources holds the lines of the files that have been read, by name.
type sources map[string][][]byte

func (s sources) lines(name string) [][]byte {
	if s[name] == nil {
		text, _ := os.ReadFile(name) // without it, the function must do
		s[name] = bytes.Split(text, []byte("\n"))
	}
	return s[name]
}

// identify returns the identity of a finding of pass at pos.
func (s sources) identify(pass *analysis.Pass, pos token.Pos) Identity {
	id := Identity{Package: pass.Pkg.Path(), Check: pass.Analyzer.Name}
	for _, file := range pass.Files {
		if file.FileStart <= pos && pos <= file.FileEnd {
			id.Function = declarationAt(file, pos)
			posn := pass.Fset.PositionFor(pos, false)
			id.Code, id.Near = describeLine(s.lines(posn.Filename), posn.Line-1)
		}
	}
	return id
}

// declarationAt returns "F" or "T.M" for the function around pos, or the name of a variable.
func declarationAt(file *ast.File, pos token.Pos) string {
	within := func(n ast.Node) bool { return n.Pos() <= pos && pos < n.End() }
	if i := sort.Search(len(file.Decls), func(i int) bool { return file.Decls[i].End() > pos }); i < len(file.Decls) {
		switch decl := file.Decls[i].(type) {
		case *ast.FuncDecl:
			if within(decl) {
				return receiverPrefix(decl) + decl.Name.Name
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.ValueSpec); ok && within(spec) {
					return spec.Names[0].Name
				}
			}
		}
	}
	return ""
}

func receiverPrefix(decl *ast.FuncDecl) string {
	if decl.Recv.NumFields() > 0 {
		for n := range ast.Preorder(decl.Recv.List[0].Type) {
			if name, ok := n.(*ast.Ident); ok {
				return name.Name + "."
			}
		}
	}
	return ""
}

// describeLine returns the code of lines[i], or else its comment, and a digest of its neighbours.
func describeLine(lines [][]byte, i int) (code, near string) {
	if i >= len(lines) {
		return "", ""
	}
	var digest [2][nearLines]byte
	for side, step := range []int{-1, 1} {
		for j, n := i+step, 0; 0 <= j && j < len(lines) && n < nearLines; j += step {
			if code := codeOf(lines[j]); code != "" {
				digest[side][n] = sha256.Sum256([]byte(code))[0]
				n++
			}
		}
	}
	code = cmp.Or(codeOf(lines[i]), squeeze(string(lines[i])))
	return fmt.Sprintf("%.*s", maxCode, code), fmt.Sprintf("%x%x", digest[0], digest[1])
}

// MaxLikeness is the most that [Identity.Likeness] returns.
const MaxLikeness = 2 * nearLines

// Likeness returns how many of the lines around two findings are the same.
func (id Identity) Likeness(other Identity) (n int) {
	for i := 0; i+2 <= min(len(id.Near), len(other.Near)); i += 2 {
		if id.Near[i:i+2] == other.Near[i:i+2] {
			n++
		}
	}
	return n
}

// codeOf returns a line without its comments, and with single spaces.
func codeOf(line []byte) string {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(line))
	s.Init(file, line, nil, scanner.ScanComments)
	var code []byte
	from, inComment := 0, false
	for {
		pos, tok, _ := s.Scan()
		at := file.Offset(pos)
		if !inComment {
			code = append(code, line[from:at]...)
		}
		if from, inComment = at, tok == token.COMMENT; tok == token.EOF {
			return squeeze(string(code))
		}
	}
}

func squeeze(text string) string {
	return strings.Join(strings.Fields(strings.ToValidUTF8(text, "")), " ")
}
