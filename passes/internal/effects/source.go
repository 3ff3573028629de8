package effects

import (
	"go/ast"
	"go/build"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/directive"
	"github.com/aliasvet/aliasvet/internal/effect"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// A Directive is an //aliasvet:pure comment.
type Directive struct {
	Pos  token.Pos
	Func *types.Func // what it is attached to, or nil if it is misplaced
}

func isDirective(c *ast.Comment) bool {
	return slices.ContainsFunc(directive.Texts(c.Text), func(text string) bool {
		words := strings.Fields(text)
		return len(words) > 0 && words[0] == "pure"
	})
}

func directives(pass *analysis.Pass) (all []Directive) {
	for _, file := range pass.Files {
		var owners map[*ast.CommentGroup]*ast.Ident
		for _, group := range file.Comments {
			for _, c := range group.List {
				if !isDirective(c) {
					continue
				}
				if owners == nil {
					owners = commentOwners(file)
				}
				fn, _ := pass.TypesInfo.Defs[owners[group]].(*types.Func)
				all = append(all, Directive{c.Pos(), fn})
			}
		}
	}
	return all
}

// commentOwners maps the comments of functions and interface methods to their names.
func commentOwners(file *ast.File) map[*ast.CommentGroup]*ast.Ident {
	owners := make(map[*ast.CommentGroup]*ast.Ident)
	for n := range ast.Preorder(file) {
		switch n := n.(type) {
		case *ast.FuncDecl:
			owners[n.Doc] = n.Name
		case *ast.InterfaceType:
			for _, m := range n.Methods.List {
				if len(m.Names) == 1 {
					owners[m.Doc], owners[m.Comment] = m.Names[0], m.Names[0]
				}
			}
		}
	}
	return owners
}

// variants returns a test for the functions that another build may define
// otherwise. They are in files that some builds leave out. In the user's own
// code, a file that this build leaves out must also declare their name.
func variants(pass *analysis.Pass, own bool) func(*ssa.Function) bool {
	var files []*ast.File
	for _, file := range pass.Files {
		if hasBuildTags(file) || hasPlatformSuffix(pass.Fset.File(file.FileStart).Name()) {
			files = append(files, file)
		}
	}
	var elsewhere map[string]bool
	if own && len(files) > 0 {
		elsewhere = declaredElsewhere(pass)
	}
	return func(fn *ssa.Function) bool {
		if !slices.ContainsFunc(files, func(file *ast.File) bool { return file.FileStart <= fn.Pos() && fn.Pos() < file.FileEnd }) {
			return false
		}
		obj, ok := fn.Object().(*types.Func)
		if elsewhere == nil || !ok {
			return elsewhere == nil
		}
		recv := effect.Receiver(obj)
		return elsewhere[obj.Name()] || recv != nil && elsewhere[recv.Name()]
	}
}

// declaredElsewhere returns the names that the files left out of the build
// declare, or nil if it cannot tell.
func declaredElsewhere(pass *analysis.Pass) map[string]bool {
	names := make(map[string]bool)
	for _, name := range pass.IgnoredFiles {
		if !strings.HasSuffix(name, ".go") {
			continue
		}
		src, err := os.ReadFile(name)
		if err != nil {
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, src, parser.SkipObjectResolution)
		if err != nil {
			return nil
		}
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				names[n.Name.Name] = true
			case *ast.TypeSpec:
				names[n.Name.Name] = true
			case *ast.ValueSpec:
				for _, id := range n.Names {
					names[id.Name] = true
				}
			default:
				return true
			}
			return false
		})
	}
	return names
}

func hasBuildTags(file *ast.File) bool {
	for _, group := range file.Comments {
		if group.Pos() > file.Package {
			break
		}
		for _, c := range group.List {
			if constraint.IsGoBuild(c.Text) || constraint.IsPlusBuild(c.Text) {
				return true
			}
		}
	}
	return false
}

// hasPlatformSuffix reports whether a file name ends in a GOOS or GOARCH, by
// asking whether a platform that does not exist would build the file.
func hasPlatformSuffix(name string) bool {
	if name = filepath.Base(name); !strings.Contains(name, "_") || !strings.HasSuffix(name, ".go") {
		return false
	}
	nowhere := build.Context{
		GOOS: "none", GOARCH: "none",
		OpenFile: func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader("package p")), nil },
	}
	match, err := nowhere.MatchFile("", name)
	return err == nil && !match
}
