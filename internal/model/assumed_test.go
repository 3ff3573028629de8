package model

import (
	"go/token"
	"go/types"
	"maps"
	"slices"
	"testing"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/packages"
)

// TestAssumedModelsFitTheLibrary holds the assumed functions and types against the real ones.
func TestAssumedModelsFitTheLibrary(t *testing.T) {
	fset := token.NewFileSet()
	mode := packages.NeedName | packages.NeedTypes | packages.NeedSyntax // syntax, for the unexported types
	pkgs, err := packages.Load(&packages.Config{Fset: fset, Mode: mode}, "container/list", "errors", "fmt")
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("loading failed:", err)
	}
	conv := symtype.NewConverter(fset)
	funcs, named := make(map[string]*types.Func), make(map[string]*types.Named)
	for _, pkg := range pkgs {
		for _, name := range pkg.Types.Scope().Names() {
			obj := pkg.Types.Scope().Lookup(name)
			if fn, ok := obj.(*types.Func); ok {
				funcs[fn.FullName()] = fn
			} else if typ, ok := obj.Type().(*types.Named); ok {
				named[typ.String()] = typ
				for method := range typ.Methods() {
					funcs[method.FullName()] = method
				}
			}
		}
	}

	// Only now may conv meet the real error types: the first declaration stands.
	for _, e := range errorTypes {
		written, actual := declareError(conv, e.name).Decl(), named[e.pkg+"."+e.name]
		if actual == nil || written.Underlying != conv.Type(actual.Underlying()) || len(written.Methods) != actual.NumMethods() {
			t.Errorf("%s.%s is not as written down", e.pkg, e.name)
			continue
		}
		for method := range actual.Methods() {
			if !slices.Contains(written.Methods, symtype.Method{ID: conv.ID(method), Pointer: true, Sig: conv.Type(method.Type())}) ||
				Assumed(conv, conv.Func(method), nil) == nil {
				t.Errorf("%s is not as written down", method.FullName())
			}
		}
	}
	for _, symbol := range slices.Sorted(maps.Keys(assumed)) {
		if funcs[symbol] == nil {
			t.Errorf("%s has a model but does not exist", symbol)
			continue
		}
		fn := Assumed(conv, symbol, funcs[symbol])
		if slices.ContainsFunc(fn.Ops, func(op constraint.Op) bool { return op.Kind == constraint.Escape }) {
			t.Errorf("the model of %s lacks a field that it needs", symbol)
		}
		for i, v := range fn.Results {
			if v != 0 && len(fn.Definitions()[v]) == 0 {
				t.Errorf("the model of %s says nothing of result %d", symbol, i)
			}
		}
	}
}
