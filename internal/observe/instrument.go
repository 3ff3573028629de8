// Package observe tests the pointer analysis against execution.
//
// It instruments packages to record which function each call reaches and which
// dynamic types the operands of method calls and assertions have. After a run, a
// complete answer about the original source must hold all that was seen.
package observe

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"
)

// recorder is the source of the package that instrumented code imports. It
// joins the standard library, where every package can see it.
//
//go:embed testdata/recorder.go
var recorder []byte

const recorderPath = "aliasvet/recorder"

// A Build is some instrumented packages. The go command sees them by way of an overlay.
type Build struct {
	dir     string
	replace map[string]string
	probes  []token.Position // of the functions and operands, by their numbers
	mains   []string
}

// Instrument writes instrumented copies of pkgs into dir. Every line keeps its
// number. A command becomes a library, so that [Build.Link] can make one binary of many.
func Instrument(dir string, pkgs []*packages.Package) (*Build, error) {
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return nil, err
	}
	b := &Build{dir: dir, replace: make(map[string]string)}
	if err := b.overlay(filepath.Join(strings.TrimSpace(string(goroot)), "src", recorderPath, "recorder.go"), recorder); err != nil {
		return nil, err
	}
	for _, pkg := range pkgs {
		if pkg.Name == "main" {
			b.mains = append(b.mains, pkg.PkgPath)
			tests, _ := filepath.Glob(filepath.Join(pkg.Dir, "*_test.go")) // the pattern is valid
			for _, test := range tests {
				b.replace[test] = "" // its package is gone
			}
		}
		for _, file := range pkg.Syntax {
			if err := b.instrument(pkg, file); err != nil {
				return nil, err
			}
		}
	}
	return b, nil
}

func (b *Build) overlay(name string, text []byte) error {
	b.replace[name] = filepath.Join(b.dir, fmt.Sprintf("%d.go", len(b.replace)))
	return os.WriteFile(b.replace[name], text, 0o666)
}

// An insertion is text to add before an offset.
type insertion struct {
	offset int
	text   string
}

func (b *Build) instrument(pkg *packages.Package, file *ast.File) error {
	source := pkg.Fset.File(file.Pos())
	text, err := os.ReadFile(source.Name())
	if err != nil || b.replace[source.Name()] != "" { // a file may be in two variants of its package
		return err
	}
	var insertions []insertion
	insert := func(pos token.Pos, text string) { insertions = append(insertions, insertion{source.Offset(pos), text}) }
	probe := func(pos token.Pos) string {
		b.probes = append(b.probes, pkg.Fset.PositionFor(pos, false))
		return strconv.Itoa(len(b.probes) - 1)
	}
	entry := func(pos token.Pos, body *ast.BlockStmt) {
		if body != nil {
			insert(body.Lbrace+1, "_recorder.Enter("+probe(pos)+");")
		}
	}
	// An operand is known by the position of the SSA instruction that uses it.
	operand := func(x ast.Expr, pos token.Pos) {
		tv := pkg.TypesInfo.Types[x]
		if _, isParam := types.Unalias(tv.Type).(*types.TypeParam); tv.IsValue() && types.IsInterface(tv.Type) && !isParam {
			insert(x.Pos(), "_recorder.Operand("+probe(pos)+", ")
			insert(x.End(), ")")
		}
	}
	if pkg.Name == "main" {
		insert(file.Name.End(), "_")
	}
	insert(file.Name.End(), "; import _recorder "+strconv.Quote(recorderPath))
	text = append(text, "\nvar _ = _recorder.Enter\n"...)
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			entry(node.Name.Pos(), node.Body)
			if pkg.Name == "main" && node.Name.Name == "main" && node.Recv == nil {
				text = append(text, "func Main_() { main() }\n"...)
			}
		case *ast.FuncLit:
			entry(node.Pos(), node.Body)
		case *ast.CallExpr:
			if method, ok := node.Fun.(*ast.SelectorExpr); ok {
				operand(method.X, node.Lparen)
			}
		case *ast.TypeAssertExpr:
			if node.Type != nil {
				operand(node.X, node.Lparen)
			}
		case *ast.TypeSwitchStmt:
			if len(node.Body.List) > 0 {
				operand(switched(node), node.Body.List[0].Pos())
			}
		}
	}
	slices.SortStableFunc(insertions, func(x, y insertion) int { return cmp.Compare(x.offset, y.offset) })
	var out []byte
	done := 0
	for _, in := range insertions {
		out, done = append(append(out, text[done:in.offset]...), in.text...), in.offset
	}
	return b.overlay(source.Name(), append(out, text[done:]...))
}

// switched returns the operand of a type switch.
func switched(stmt *ast.TypeSwitchStmt) ast.Expr {
	var guard ast.Expr
	switch assign := stmt.Assign.(type) {
	case *ast.AssignStmt:
		guard = assign.Rhs[0]
	case *ast.ExprStmt:
		guard = assign.X
	}
	return ast.Unparen(guard).(*ast.TypeAssertExpr).X
}

// Go runs a subcommand of the go command in dir, on the instrumented packages.
func (b *Build) Go(dir, verb string, args ...string) error {
	overlay := filepath.Join(b.dir, "overlay.json")
	text, _ := json.Marshal(map[string]map[string]string{"Replace": b.replace})
	if err := os.WriteFile(overlay, text, 0o666); err != nil {
		return err
	}
	cmd := exec.Command("go", append([]string{verb, "-overlay=" + overlay, "-ldflags=-s -w"}, args...)...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("go %s: %v\n%s", verb, err, out)
	}
	return nil
}

// Link builds the commands, which lie in the module at dir, into one binary. It
// runs the one whose import path is in the environment variable COMMAND.
func (b *Build) Link(dir string) (binary string, err error) {
	var imports, table strings.Builder
	for i, path := range b.mains {
		fmt.Fprintf(&imports, "import p%d %q\n", i, path)
		fmt.Fprintf(&table, "%q: p%d.Main_,\n", path, i)
	}
	text := fmt.Appendf(nil, "package main\nimport \"os\"\n%s\nfunc main() { map[string]func(){\n%s}[os.Getenv(\"COMMAND\")]() }\n", &imports, &table)
	if dir, err = filepath.Abs(dir); err != nil {
		return "", err
	}
	if err := b.overlay(filepath.Join(dir, "all-commands", "main.go"), text); err != nil {
		return "", err
	}
	binary = filepath.Join(b.dir, "commands.exe")
	return binary, b.Go(dir, "build", "-o", binary, "./all-commands")
}
