package main

import (
	"context"
	"fmt"
	"go/ast"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/astutil"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
)

// A place is a position given on the command line.
type place struct {
	file      string
	info      os.FileInfo
	line, col int
}

var placeSyntax = regexp.MustCompile(`^(.+):([1-9]\d{0,8}):([1-9]\d{0,8})$`)

func parsePlace(arg string) (*place, error) {
	m := placeSyntax.FindStringSubmatch(arg)
	if m == nil {
		return nil, usageError(fmt.Sprintf("%q is not a position of the form file.go:line:col", arg))
	}
	at := &place{file: m[1]}
	at.line, _ = strconv.Atoi(m[2]) // the pattern admits only numbers that fit
	at.col, _ = strconv.Atoi(m[3])
	var err error
	at.info, err = os.Stat(at.file)
	return at, err
}

func (at *place) String() string { return fmt.Sprintf("%s:%d:%d", at.file, at.line, at.col) }

// in returns the file of pkg that holds the place, or nil.
func (at *place) in(pkg *packages.Package) *ast.File {
	for _, file := range pkg.Syntax {
		name := pkg.Fset.File(file.FileStart).Name()
		if filepath.Base(name) != filepath.Base(at.file) {
			continue
		}
		if info, err := os.Stat(name); err == nil && os.SameFile(info, at.info) {
			return file
		}
	}
	return nil
}

// A selection is the expression at a place.
type selection struct {
	expr  ast.Expr
	fn    *ssa.Function       // that holds it, or nil
	value ssa.Value           // nil for a call without a value
	addr  bool                // value is the address of the expression
	call  ssa.CallInstruction // if the expression is a call, or what one calls
}

// loadAt loads the packages that match patterns, by default the one that holds
// the place, and finds the expression there.
func (s *session) loadAt(ctx context.Context, at *place, patterns []string) (*program, *selection, error) {
	p, pkg, err := s.loadHolder(ctx, at, patterns)
	if err != nil {
		return nil, nil, err
	}
	sel, err := at.find(pkg, p.Package(pkg.Types))
	return p, sel, err
}

// loadFunctionAt is like loadAt for the function around a position.
func (s *session) loadFunctionAt(ctx context.Context, arg string, patterns []string) (*program, *ssa.Function, error) {
	at, err := parsePlace(arg)
	if err != nil {
		return nil, nil, err
	}
	p, pkg, err := s.loadHolder(ctx, at, patterns)
	if err != nil {
		return nil, nil, err
	}
	path, err := at.path(pkg)
	if err != nil {
		return nil, nil, err
	}
	if fn := ssa.EnclosingFunction(p.Package(pkg.Types), path); fn != nil {
		return p, fn, nil
	}
	return nil, nil, fmt.Errorf("%s is not in a function", at)
}

// loadHolder loads a program and returns the package that holds the place.
func (s *session) loadHolder(ctx context.Context, at *place, patterns []string) (*program, *packages.Package, error) {
	if len(patterns) == 0 {
		patterns = []string{"file=" + at.file}
		if dir, err := filepath.Abs(filepath.Dir(at.file)); err == nil && (s.test || strings.HasSuffix(at.file, "_test.go")) {
			s.test, patterns = true, []string{dir} // a file alone would not bring the test's main package
		}
	}
	var holders []*packages.Package
	p, err := s.load(ctx, patterns, func(pkg *packages.Package) bool {
		if at.in(pkg) == nil {
			return false
		}
		holders = append(holders, pkg)
		return true
	})
	if err != nil {
		return nil, nil, err
	}
	if len(holders) == 0 {
		return nil, nil, fmt.Errorf("%s is not part of the program", at.file)
	}
	// The variant of a package that has its tests is the one with the most files.
	return p, slices.MaxFunc(holders, func(a, b *packages.Package) int { return len(a.Syntax) - len(b.Syntax) }), nil
}

// path returns the syntax around the place, innermost first.
func (at *place) path(pkg *packages.Package) ([]ast.Node, error) {
	file := at.in(pkg)
	lines := pkg.Fset.File(file.FileStart)
	if at.line > lines.LineCount() {
		return nil, fmt.Errorf("%s: the file has only %d lines", at, lines.LineCount())
	}
	offset := lines.Offset(lines.LineStart(at.line)) + at.col - 1
	if offset >= lines.Size() || lines.PositionFor(lines.Pos(offset), false).Line != at.line {
		return nil, fmt.Errorf("%s: the line is not that long", at)
	}
	path, _ := astutil.PathEnclosingInterval(file, lines.Pos(offset), lines.Pos(offset+1))
	return path, nil
}

// find returns the innermost expression at the place that has a value.
func (at *place) find(pkg *packages.Package, built *ssa.Package) (*selection, error) {
	path, err := at.path(pkg)
	if err != nil {
		return nil, err
	}
	if len(path) > 1 {
		if outer, ok := path[1].(*ast.SelectorExpr); ok && outer.Sel == path[0] {
			path = path[1:]
		}
	}
	for ; len(path) > 1; path = path[1:] {
		expr, ok := path[0].(ast.Expr)
		if !ok {
			break
		}
		if sel := selectExpr(pkg.TypesInfo, built, expr, path); sel != nil {
			return sel, nil
		}
	}
	return nil, fmt.Errorf("%s: no expression with a value here", at)
}

// selectExpr returns the selection of expr, which is path[0], or nil.
func selectExpr(info *types.Info, pkg *ssa.Package, expr ast.Expr, path []ast.Node) *selection {
	sel := &selection{expr: expr}
	if id, ok := expr.(*ast.Ident); ok {
		if v, ok := info.ObjectOf(id).(*types.Var); ok {
			sel.value, sel.addr = pkg.Prog.VarValue(v, pkg, path)
		}
	}
	if fn := ssa.EnclosingFunction(pkg, path[1:]); fn != nil {
		sel.fn = fn
		if call, ok := expr.(*ast.CallExpr); ok {
			sel.call = callAt(fn, call)
		} else if call, ok := path[1].(*ast.CallExpr); ok && call.Fun == expr {
			sel.call = callAt(fn, call)
			if sel.call != nil {
				return sel
			}
		}
		if sel.value == nil {
			sel.value, sel.addr = fn.ValueForExpr(expr)
		}
	}
	if sel.value == nil && sel.call == nil {
		return nil
	}
	return sel
}

// callAt returns the instruction for a call in fn, or nil if it is a conversion or built in.
func callAt(fn *ssa.Function, call *ast.CallExpr) ssa.CallInstruction {
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if c, ok := instr.(ssa.CallInstruction); ok && c.Common().Pos() == call.Lparen {
				if _, builtin := c.Common().Value.(*ssa.Builtin); !builtin {
					return c
				}
			}
		}
	}
	return nil
}
