package htmlreport

import (
	"context"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/effect/modref"
	"github.com/aliasvet/aliasvet/internal/engine"
	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"
)

// An explorer marks the tokens that have an answer.
//
// One piece of syntax may have many copies in SSA: one for each instance of a
// generic function, and each variant of a package. Its answer covers them all.
type explorer struct {
	*engine.Solution
	*lister

	values   map[ast.Node][]value                // by expression
	params   map[token.Pos][]value               // by declaration
	calls    map[token.Pos][]ssa.CallInstruction // by left parenthesis
	funcs    map[token.Pos][]*callgraph.Node     // by name, or by keyword for a literal
	declared map[token.Pos]int                   // answers, likewise
	known    map[setKey][]*origin

	// own is set for a large program; see [maxFollowed].
	own map[*callgraph.Node]*modref.Effects
}

// A value is that of an expression, or its address.
type value struct {
	ssa.Value
	isAddr bool
}

func explore(ctx context.Context, s *engine.Solution, files *fileTable, pkgs []*packages.Package) answers {
	e := &explorer{
		Solution: s,
		lister:   newLister(s, files),
		values:   make(map[ast.Node][]value),
		params:   make(map[token.Pos][]value),
		calls:    make(map[token.Pos][]ssa.CallInstruction),
		funcs:    make(map[token.Pos][]*callgraph.Node),
		declared: make(map[token.Pos]int),
		known:    make(map[setKey][]*origin),
	}
	reachable := s.Reachable()
	if len(reachable) > maxFollowed {
		e.own = e.ownEffects()
	}
	for _, fn := range reachable {
		e.gather(fn)
	}
	for fn, node := range s.CallGraph().Nodes {
		if fn.Syntax() != nil {
			e.funcs[fn.Pos()] = append(e.funcs[fn.Pos()], node)
		}
	}
	seen := make(map[string]bool)
	for _, pkg := range pkgs {
		for _, file := range pkg.Syntax {
			if name := s.Fset.File(file.FileStart).Name(); !seen[name] && ctx.Err() == nil {
				seen[name] = true
				contain.Do("the rest of "+name, func() { e.markFile(pkg.TypesInfo, file) })
			}
		}
	}
	return e.answers
}

// gather notes the values and calls of a reachable function.
func (e *explorer) gather(fn *ssa.Function) {
	if f, _ := e.locate(fn.Pos()); f == nil && fn.Pos().IsValid() {
		return
	}
	seen := make(map[ast.Expr]bool) // a later reference is to the value after a conversion
	for node := range engine.Nodes(fn) {
		switch node := node.(type) {
		case *ssa.Parameter:
			e.params[node.Pos()] = append(e.params[node.Pos()], value{Value: node})
		case *ssa.DebugRef:
			if !seen[node.Expr] {
				seen[node.Expr] = true
				e.values[node.Expr] = append(e.values[node.Expr], value{node.X, node.IsAddr})
			}
		case ssa.CallInstruction:
			e.calls[node.Common().Pos()] = append(e.calls[node.Common().Pos()], node)
		}
	}
}

func (e *explorer) locate(pos token.Pos) (*file, token.Position) {
	return e.files.locate(positionOf(e.Fset, pos))
}

// markFile visits outer nodes first, so that in x.f() the call gets the token f.
func (e *explorer) markFile(info *types.Info, file *ast.File) {
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			e.markBody(node, node.Name.Pos(), node.Name.Name)
		case *ast.FuncLit:
			e.markBody(node, node.Type.Func, "func")
		case *ast.CallExpr:
			e.markCall(info, node)
		case *ast.SelectorExpr:
			e.markName(info, node.Sel, e.values[node])
		case *ast.Ident:
			if params := e.params[node.Pos()]; params != nil {
				e.markName(info, node, params)
			} else {
				e.markName(info, node, e.values[node])
			}
		}
	}
}

// mark gives an answer to the token at pos, unless it has one.
func (e *explorer) mark(pos token.Pos, text string, kind markKind, answer func(*file) int) {
	f, posn := e.locate(pos)
	if f == nil {
		return
	}
	offset, ok := f.offset(posn)
	if _, taken := f.marks[offset]; ok && !taken && strings.HasPrefix(f.Text[offset:], text) { // cgo adds tokens
		f.marks[offset] = mark{kind, answer(f)}
	}
}

func (e *explorer) markBody(node ast.Node, pos token.Pos, text string) {
	if e.funcs[pos] != nil {
		e.mark(pos, text, funcMark, func(*file) int { return e.function(pos) })
	} else if f, first := e.locate(node.Pos()); f != nil {
		_, last := e.locate(node.End())
		f.Unreached = append(f.Unreached, [2]int{first.Line, last.Line})
	}
}

func (e *explorer) markCall(info *types.Info, call *ast.CallExpr) {
	calls := e.calls[call.Lparen]
	if calls == nil || !isDynamic(info, call) {
		return
	}
	pos, text := call.Lparen, "("
	switch fun := ast.Unparen(call.Fun).(type) {
	case *ast.Ident:
		pos, text = fun.Pos(), fun.Name
	case *ast.SelectorExpr:
		pos, text = fun.Sel.Pos(), fun.Sel.Name
	}
	e.mark(pos, text, callMark, func(f *file) int {
		return e.addAnswer(item{Text: typeString(info.TypeOf(call.Fun))}, e.targets(f, calls))
	})
}

func (e *explorer) markName(info *types.Info, id *ast.Ident, values []value) {
	switch obj := info.ObjectOf(id).(type) {
	case *types.Func:
		pos := obj.Origin().Pos()
		if f, _ := e.locate(pos); f != nil && e.funcs[pos] != nil {
			e.mark(id.Pos(), id.Name, funcMark, func(*file) int { return e.function(pos) })
		}
	case *types.Var:
		if values != nil && id.Name != "_" && isPointerLike(obj.Type()) {
			e.mark(id.Pos(), id.Name, valueMark, func(f *file) int {
				return e.addAnswer(item{Text: typeString(obj.Type())}, e.origins(f, values)...)
			})
		}
	}
}

// isDynamic reports whether the source leaves open what a call calls.
func isDynamic(info *types.Info, call *ast.CallExpr) bool {
	if _, literal := ast.Unparen(call.Fun).(*ast.FuncLit); literal || info.Types[call.Fun].IsBuiltin() {
		return false
	}
	return !info.Types[call.Fun].IsType() && typeutil.StaticCallee(info, call) == nil
}

func isPointerLike(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() == types.UnsafePointer
	case *types.Struct, *types.Array:
		return false
	}
	return true
}

func typeString(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }
