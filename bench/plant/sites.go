package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

var checks = []string{"typeassert", "dyncall", "purity", "useafterclose", "unclosed"}

// A site is a place where replacing some text plants a bug.
type site struct {
	check       string
	file        string
	line        int
	first, last int // lines of the enclosing declaration
	start, end  int // offsets of the text to replace
	text        string
	field       string // that is no longer set
}

// A finder lists the sites in one declaration.
type finder struct {
	pkg   *packages.Package
	src   []byte
	file  *ast.File
	decl  ast.Decl
	sites []site
}

func findSites(dir string) (sites []site, err error) {
	pkgs, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.LoadAllSyntax}, "./...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(pkgs) > 0 {
		return nil, errors.New("the module does not compile")
	}
	for _, pkg := range pkgs {
		for _, file := range pkg.Syntax {
			name := pkg.Fset.File(file.Pos()).Name()
			if ast.IsGenerated(file) || !strings.HasPrefix(name, dir) {
				continue
			}
			src, err := os.ReadFile(name)
			if err != nil {
				return nil, err
			}
			for _, decl := range file.Decls {
				f := &finder{pkg: pkg, src: src, file: file, decl: decl}
				ast.PreorderStack(decl, nil, f.visit)
				sites = append(sites, f.sites...)
			}
		}
	}
	return sites, nil
}

func (f *finder) visit(n ast.Node, stack []ast.Node) bool {
	switch n := n.(type) {
	case *ast.DeferStmt:
		if v := f.closed(n.Call); v != nil {
			f.add("unclosed", n, "_ = "+v.Name())
			if f.usedAfter(v, n.End()) {
				f.add("useafterclose", n, f.text(n.Call))
			}
		}
	case *ast.ExprStmt:
		if v := f.closed(n.X); v != nil {
			f.add("unclosed", n, "_ = "+v.Name())
		}
	case *ast.TypeAssertExpr:
		f.changeType(n)
	case *ast.CompositeLit:
		f.dropInitializers(n)
	case *ast.AssignStmt:
		f.dropResult(n, stack[len(stack)-1])
	}
	return true
}

func (f *finder) offset(pos token.Pos) int { return f.pkg.Fset.File(pos).Offset(pos) }

func (f *finder) text(n ast.Node) string { return string(f.src[f.offset(n.Pos()):f.offset(n.End())]) }

func (f *finder) add(check string, n ast.Node, text string) *site {
	file := f.pkg.Fset.File(n.Pos())
	f.sites = append(f.sites, site{
		check: check, file: file.Name(), line: file.Line(n.Pos()),
		first: file.Line(f.decl.Pos()), last: file.Line(f.decl.End()),
		start: f.offset(n.Pos()), end: f.offset(n.End()), text: text,
	})
	return &f.sites[len(f.sites)-1]
}

// closed returns v if e is v.Close() or v.Body.Close() for a variable declared in the function's body.
func (f *finder) closed(e ast.Expr) *types.Var {
	fn, inFunc := f.decl.(*ast.FuncDecl)
	call, ok := e.(*ast.CallExpr)
	if !inFunc || !ok || len(call.Args) > 0 {
		return nil
	}
	sel, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || sel.Sel.Name != "Close" {
		return nil
	}
	x := sel.X
	if body, ok := x.(*ast.SelectorExpr); ok && body.Sel.Name == "Body" {
		x = body.X
	}
	id, _ := x.(*ast.Ident)
	if v, ok := f.pkg.TypesInfo.Uses[id].(*types.Var); ok && fn.Body.Pos() < v.Pos() && v.Pos() < fn.Body.End() {
		return v
	}
	return nil
}

// uses returns the identifiers in n that refer to obj.
func (f *finder) uses(n ast.Node, obj types.Object) (ids []*ast.Ident) {
	for n := range ast.Preorder(n) {
		if id, ok := n.(*ast.Ident); ok && f.pkg.TypesInfo.Uses[id] == obj {
			ids = append(ids, id)
		}
	}
	return ids
}

func (f *finder) usedAfter(v *types.Var, pos token.Pos) bool {
	return slices.ContainsFunc(f.uses(f.decl, v), func(id *ast.Ident) bool { return id.Pos() > pos })
}

// changeType asserts T for *T, or *T for T, and converts the result back.
func (f *finder) changeType(e *ast.TypeAssertExpr) {
	if e.Type == nil || types.IsInterface(f.pkg.TypesInfo.TypeOf(e.Type)) || strings.Contains(f.text(e.Type), "\n") {
		return
	}
	t := f.text(e.Type)
	other, back := "*"+t, "*v"
	if star, ok := e.Type.(*ast.StarExpr); ok {
		other, back = f.text(star.X), "&v"
	}
	assertion := fmt.Sprintf("interface{}(%s).(%s)", f.text(e.X), other)
	if _, commaOK := f.pkg.TypesInfo.TypeOf(e).(*types.Tuple); commaOK {
		// No name may be in scope at the assertion, where it could hide one of the operand's.
		f.add("typeassert", e, fmt.Sprintf("func(v %s, ok bool) (zero %s, _ bool) { if ok { return %s, ok }; return }(func() (%[1]s, bool) { v, ok := %[4]s; return v, ok }())", other, t, back, assertion))
	} else {
		f.add("typeassert", e, fmt.Sprintf("func(v %s) %s { return %s }(%s)", other, t, back, assertion))
	}
}

// dropInitializers leaves out a field of func or interface type that the package declares and calls.
func (f *finder) dropInitializers(lit *ast.CompositeLit) {
	for _, elem := range lit.Elts {
		kv, ok := elem.(*ast.KeyValueExpr)
		if !ok {
			continue
		}
		key, _ := kv.Key.(*ast.Ident)
		field, ok := f.pkg.TypesInfo.Uses[key].(*types.Var)
		if !ok || !field.IsField() || field.Pkg() != f.pkg.Types || !f.isCalled(field) || !f.canDrop(kv.Value) {
			continue
		}
		s := f.add("dyncall", kv, "")
		s.field = field.Name()
		if f.src[s.end] == ',' {
			s.end++
		}
	}
}

// isCalled reports whether the package calls a func or interface field.
func (f *finder) isCalled(field *types.Var) bool {
	for _, file := range f.pkg.Syntax {
		for n := range ast.Preorder(file) {
			call, ok := n.(*ast.CallExpr)
			if !ok {
				continue
			}
			sel, ok := call.Fun.(*ast.SelectorExpr)
			if ok && types.IsInterface(field.Type()) {
				sel, ok = sel.X.(*ast.SelectorExpr)
			}
			if ok && f.pkg.TypesInfo.Uses[sel.Sel] == field {
				return true
			}
		}
	}
	return false
}

// canDrop reports whether the local variables and imports in e are used elsewhere too.
func (f *finder) canDrop(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		id, _ := n.(*ast.Ident)
		obj := f.pkg.TypesInfo.Uses[id]
		v, isVar := obj.(*types.Var)
		_, isImport := obj.(*types.PkgName)
		local := isVar && v.Kind() == types.LocalVar && (v.Pos() < e.Pos() || v.Pos() > e.End())
		if (local || isImport) && f.reads(f.file, obj) == f.reads(e, obj) {
			return false
		}
	}
	return true
}

// reads counts the uses of obj in n that are not assignments to it.
func (f *finder) reads(n ast.Node, obj types.Object) int {
	count := len(f.uses(n, obj))
	for n := range ast.Preorder(n) {
		if assign, ok := n.(*ast.AssignStmt); ok {
			for _, lhs := range assign.Lhs {
				if id, ok := lhs.(*ast.Ident); ok && f.pkg.TypesInfo.Uses[id] == obj {
					count--
				}
			}
		}
	}
	return count
}

// dropResult turns x = x.F(…) or x = F(x, …) into the bare call.
func (f *finder) dropResult(assign *ast.AssignStmt, parent ast.Node) {
	call, ok := assign.Rhs[0].(*ast.CallExpr)
	if _, inBlock := parent.(*ast.BlockStmt); !ok || !inBlock || assign.Tok != token.ASSIGN || len(assign.Lhs) != 1 {
		return
	}
	if fun := f.pkg.TypesInfo.Types[call.Fun]; fun.IsType() || fun.IsBuiltin() {
		return
	}
	operands := slices.Clone(call.Args)
	if sel, ok := call.Fun.(*ast.SelectorExpr); ok {
		operands = append(operands, sel.X)
	}
	if slices.ContainsFunc(operands, func(e ast.Expr) bool { return f.text(e) == f.text(assign.Lhs[0]) }) {
		f.add("purity", assign, f.text(call))
	}
}
