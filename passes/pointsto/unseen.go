package pointsto

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/lazy"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// This file finds the ways into a package that its SSA does not show. Code that
// is not type-checked is matched by name, which errs towards "unknown".

// mentions collects what such code names.
type mentions struct {
	names     map[string]bool    // unqualified
	qualified map[[2]string]bool // assigned, as x.y
	fields    map[string]bool    // assigned
	linked    []string
}

func findUnseen(pass *analysis.Pass, pkg *ssa.Package) engine.Unseen {
	m := &mentions{names: make(map[string]bool), qualified: make(map[[2]string]bool), fields: make(map[string]bool)}
	for _, file := range pass.Files {
		m.directives(file)
	}
	for _, name := range slices.Concat(pass.IgnoredFiles, pass.OtherFiles) {
		if ext := filepath.Ext(name); ext != ".go" && ext != ".s" || strings.HasSuffix(name, "_test.go") {
			continue
		}
		text, err := pass.ReadFile(name)
		if err != nil {
			continue // the build does not need the file, so it is not ours to complain about
		}
		if strings.HasSuffix(name, ".s") {
			for _, match := range assemblySymbol().FindAllSubmatch(text, -1) {
				m.names[string(match[1])] = true
			}
		} else if file := parse(name, text, pass.Pkg.Name()); file != nil {
			m.leftOut(file)
		}
	}
	return engine.Unseen{Members: m.members(pkg), Linked: m.linked, Fields: m.fields}
}

var assemblySymbol = lazy.Regexp(`·([\pL\pN_]+)`)

// parse returns as much of a file as parses, or nil if it is of another package.
func parse(name string, text []byte, pkg string) *ast.File {
	file, _ := parser.ParseFile(token.NewFileSet(), name, text, parser.SkipObjectResolution)
	if file == nil || file.Name.Name != pkg {
		return nil
	}
	return file
}

// directives notes the names in //export and //go:linkname comments.
func (m *mentions) directives(file *ast.File) {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if !strings.HasPrefix(comment.Text, "//export ") && !strings.HasPrefix(comment.Text, "//go:linkname ") {
				continue
			}
			if words := strings.Fields(comment.Text); len(words) > 1 {
				m.names[words[1]] = true
				m.linked = append(m.linked, words[2:]...)
			}
		}
	}
}

// leftOut notes what a file of another build configuration uses and assigns.
func (m *mentions) leftOut(file *ast.File) {
	declared := make(map[*ast.Ident]bool)
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			declared[n.Name] = true
		case *ast.Field:
			for _, name := range n.Names {
				declared[name] = true
			}
		case *ast.SelectorExpr:
			declared[n.Sel] = true
		case *ast.Ident:
			m.names[n.Name] = m.names[n.Name] || !declared[n]
		case *ast.KeyValueExpr:
			if key, ok := n.Key.(*ast.Ident); ok {
				m.fields[key.Name] = true
			}
		}
		for _, target := range assigned(n) {
			if sel, ok := target.(*ast.SelectorExpr); ok {
				m.fields[sel.Sel.Name] = true
				m.qualified[[2]string{rootName(sel.X), sel.Sel.Name}] = true
			}
		}
		return true
	})
}

// members returns the mentioned members of pkg, and the assigned variables of its imports.
func (m *mentions) members(pkg *ssa.Package) (members []ssa.Member) {
	for _, name := range slices.Sorted(maps.Keys(m.names)) {
		if member := pkg.Members[name]; m.names[name] && member != nil && !gotypes.InTestFile(pkg.Prog.Fset, member.Pos()) {
			members = append(members, member)
		}
	}
	for _, imported := range pkg.Pkg.Imports() {
		for _, name := range slices.Sorted(maps.Keys(m.fields)) {
			if g := pkg.Prog.Package(imported).Var(name); g != nil && m.qualified[[2]string{imported.Name(), name}] {
				members = append(members, g)
			}
		}
	}
	return members
}

// assigned returns the expressions that n assigns or takes the address of.
func assigned(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		if n.Tok != token.DEFINE {
			return n.Lhs
		}
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			return []ast.Expr{n.X}
		}
	}
	return nil
}

// rootName returns the x of an expression such as x.f[i].g, or "".
func rootName(e ast.Expr) string {
	for {
		switch x := ast.Unparen(e).(type) {
		case *ast.Ident:
			return x.Name
		case *ast.SelectorExpr:
			e = x.X
		case *ast.IndexExpr:
			e = x.X
		case *ast.StarExpr:
			e = x.X
		default:
			return ""
		}
	}
}

// testVars returns the names that the package's tests assign. It reads the
// directory, as some drivers check a package without showing the pass its tests
// and must find no more for that. Facts do not depend on the answer.
func testVars(pass *analysis.Pass) []string {
	if len(pass.Files) == 0 || !importable(pass) && pass.Pkg.Name() != "main" {
		return nil
	}
	// The position follows //line directives, which lead from cgo's output back to the source.
	dir := filepath.Dir(pass.Fset.Position(pass.Files[0].Package).Filename)
	entries, _ := os.ReadDir(dir)
	names := make(map[string]bool)
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), "_test.go") {
			continue
		}
		text, _ := os.ReadFile(filepath.Join(dir, entry.Name()))
		if file := parse(entry.Name(), text, pass.Pkg.Name()); file != nil {
			for n := range ast.Preorder(file) {
				for _, target := range assigned(n) {
					names[rootName(target)] = true
				}
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}
