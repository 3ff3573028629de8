package main

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/types/typeutil"
)

// printComplete prints the share of single-result assertions and of dynamic calls
// that the tool does not call unknown, and its reasons for the rest.
func printComplete(dirs []string) error {
	sites, reasons := make(map[string]int), make(map[string]map[string]int)
	for _, dir := range dirs {
		pkgs, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.LoadSyntax}, "./...")
		if err != nil {
			return err
		}
		for _, pkg := range pkgs {
			for _, file := range slices.DeleteFunc(pkg.Syntax, ast.IsGenerated) {
				for n := range ast.Preorder(file) {
					sites[checkOf(pkg.TypesInfo, n)]++
				}
			}
		}
		findings, err := run(dir, "-typeassert", "-typeassert.mayfail", "-dyncall", "-dyncall.all")
		if err != nil {
			return err
		}
		for _, f := range findings {
			if _, reason, ok := strings.Cut(f.message, "unknown, as "); ok {
				if reasons[f.check] == nil {
					reasons[f.check] = make(map[string]int)
				}
				reasons[f.check][reason]++
			}
		}
	}
	for _, check := range []string{"typeassert", "dyncall"} {
		complete := sites[check]
		for _, reason := range slices.Sorted(maps.Keys(reasons[check])) {
			fmt.Printf("%s: %d unknown, as %s\n", check, reasons[check][reason], reason)
			complete -= reasons[check][reason]
		}
		fmt.Printf("%s: %d of %d complete (%.0f%%)\n", check, complete, sites[check], 100*float64(complete)/float64(max(1, sites[check])))
	}
	return nil
}

// checkOf returns the check that judges n, or "".
func checkOf(info *types.Info, n ast.Node) string {
	switch n := n.(type) {
	case *ast.TypeAssertExpr:
		if _, commaOK := info.TypeOf(n).(*types.Tuple); n.Type != nil && !commaOK {
			return "typeassert"
		}
	case *ast.CallExpr:
		_, literal := ast.Unparen(n.Fun).(*ast.FuncLit)
		if fun := info.Types[n.Fun]; !literal && !fun.IsType() && !fun.IsBuiltin() && typeutil.StaticCallee(info, n) == nil {
			return "dyncall"
		}
	}
	return ""
}
