package stdlib

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/gotypes"
)

func TestEffectsNameRealFunctions(t *testing.T) {
	declared := map[string]map[string]bool{}
	for name := range effects {
		path := gotypes.PackageOf(name)
		if declared[path] == nil {
			declared[path] = declaredFuncs(t, path)
		}
		prefix, isPrefix := strings.CutSuffix(name, "*")
		found := false
		for fn, hasBody := range declared[path] {
			found = found || fn == name || isPrefix && !hasBody && strings.HasPrefix(fn, prefix)
		}
		if !found {
			t.Errorf("there is no function %s", name)
		}
	}
}

// declaredFuncs returns the functions of a standard package on any platform,
// and whether they always have a body.
func declaredFuncs(t *testing.T, path string) map[string]bool {
	names, _ := filepath.Glob(filepath.Join(build.Default.GOROOT, "src", path, "*.go"))
	funcs := make(map[string]bool)
	for _, name := range names {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				name := path + "." + decl.Name.Name
				if decl.Recv != nil {
					recv := types.ExprString(decl.Recv.List[0].Type)
					base := strings.TrimPrefix(recv, "*")
					name = "(" + strings.TrimSuffix(recv, base) + path + "." + base + ")." + decl.Name.Name
				}
				always, seen := funcs[name]
				funcs[name] = decl.Body != nil && (always || !seen)
			}
		}
	}
	return funcs
}
