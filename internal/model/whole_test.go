package model

import (
	"go/types"
	"testing"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/packages"
)

// TestWholeModelsAreCurrent builds each model of a whole program for its real function.
func TestWholeModelsAreCurrent(t *testing.T) {
	paths := []string{"reflect"}
	for symbol := range wholeModels {
		paths = append(paths, constraint.PkgOf(symbol))
	}
	config := &packages.Config{Mode: packages.LoadSyntax}
	loaded, err := packages.Load(config, paths...)
	if err != nil {
		t.Fatal(err)
	}
	conv, funcs := symtype.NewConverter(loaded[0].Fset), make(map[string]*types.Func)
	reflective := make(map[string]bool)
	for _, pkg := range loaded {
		for _, obj := range pkg.TypesInfo.Defs {
			if fn, ok := obj.(*types.Func); ok && (fn.Signature().Recv() == nil || !types.IsInterface(fn.Signature().Recv().Type())) {
				funcs[conv.Func(fn)] = fn
				if isReflection(fn) && Whole(conv, conv.Func(fn), fn) != nil {
					reflective[fn.Name()] = true
				}
			}
		}
	}
	for symbol := range wholeModels {
		if fn := funcs[Base(symbol)]; fn == nil || !IsInlined(Whole(conv, symbol, fn)) {
			t.Errorf("%s is not a function, or its model does not call it", symbol)
		}
	}
	for name := range operations {
		if !reflective[name] {
			t.Errorf("package reflect has no %s", name)
		}
	}
}
