package model

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/packages"
)

// TestModelsNameRealFunctions keeps the models from going stale with a Go release.
func TestModelsNameRealFunctions(t *testing.T) {
	// The decoders of other modules are tested with stand-ins, by package typeassert.
	symbols := slices.DeleteFunc(Symbols(), func(symbol string) bool {
		host, _, _ := strings.Cut(constraint.PkgOf(symbol), "/")
		return strings.Contains(host, ".")
	})
	var paths []string
	for _, symbol := range symbols {
		paths = append(paths, constraint.PkgOf(symbol))
	}
	fset := token.NewFileSet()
	mode := packages.NeedName | packages.NeedTypes | packages.NeedSyntax // syntax, for the unexported types
	pkgs, err := packages.Load(&packages.Config{Fset: fset, Mode: mode}, paths...)
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("loading failed:", err)
	}
	conv := symtype.NewConverter(fset)
	funcs := make(map[string]*types.Func)
	for _, pkg := range pkgs {
		for _, name := range pkg.Types.Scope().Names() {
			obj := pkg.Types.Scope().Lookup(name)
			if fn, ok := obj.(*types.Func); ok {
				funcs[conv.Func(fn)] = fn
			} else if named, ok := obj.Type().(*types.Named); ok {
				for method := range named.Methods() {
					funcs[conv.Func(method)] = method
				}
			}
		}
	}
	for _, symbol := range symbols {
		obj := funcs[Base(symbol)]
		if obj == nil {
			t.Errorf("%s has a model but does not exist", symbol)
			continue
		}
		fn := Func(conv, symbol, obj)
		for i, v := range fn.Results {
			if v != 0 && len(fn.Definitions()[v]) == 0 {
				t.Errorf("the model of %s says nothing of result %d", symbol, i)
			}
		}
	}
}

func TestCountWraps(t *testing.T) {
	for format, want := range map[string][2]int{
		"": {}, "%": {}, "%v": {}, "100%%wrong": {}, "a: %w": {1, 1}, "%*d%% %w %s": {1, 3}, "%[2]w %+w %d": {2, -1},
	} {
		if wraps, needed := countWraps(format); [2]int{wraps, needed} != want {
			t.Errorf("countWraps(%q) = %d, %d, want %d", format, wraps, needed, want)
		}
	}
}

func TestOperandVerbs(t *testing.T) {
	for format, want := range map[string]string{
		"": "[[] []]", "%T%%%#v": "[[T] [#v]]", "%-*d %s": "[[*] [d]]", "%[2]T %[1]p %6.2f": "[[p] [T f]]",
		"%T %": "[]", "%[3]T": "[]", "%[1]2T": "[]", "%99999999T": "[]",
	} {
		if got := fmt.Sprint(operandVerbs(format, 2)); got != want {
			t.Errorf("operandVerbs(%q) = %s, want %s", format, got, want)
		}
	}
}
