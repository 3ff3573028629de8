package pointer_test

import (
	"os"
	"os/exec"
	"slices"
	"testing"

	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/txtar"
)

// buildArchive builds the root package of the module in a txtar file.
func buildArchive(t *testing.T, name string) *ssa.Package {
	t.Helper()
	archive, err := txtar.ParseFile(name)
	if err != nil {
		t.Fatal(err)
	}
	files, err := txtar.FS(archive)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	return buildReal(t, ".")
}

// checkReachable checks which of the package's functions are in the call graph.
func checkReachable(t *testing.T, result *pointer.Result, pkg *ssa.Package, want map[string]bool) {
	t.Helper()
	for name, want := range want {
		if got := result.CallGraph().Nodes[pkg.Func(name)] != nil; got != want {
			t.Errorf("%s is reachable: %t, want %t", name, got, want)
		}
	}
}

// checkComplete checks which of the package's functions have a first parameter that is fully known.
func checkComplete(t *testing.T, result *pointer.Result, pkg *ssa.Package, want map[string]bool) {
	t.Helper()
	for name, want := range want {
		if got := result.PointsTo(pkg.Func(name).Params[0]).Complete; got != want {
			t.Errorf("the parameter of %s is complete: %t, want %t", name, got, want)
		}
	}
}

func TestAssembly(t *testing.T) {
	pkg := buildArchive(t, "testdata/foreign/assembly.txtar")
	result := analyze(t, "", pkg)
	checkReachable(t, result, pkg, map[string]bool{
		"called": true, "second": true, "inTable": true, "qualified": true, "inMacro": true, "passed": true, "dead": false,
	})
	checkComplete(t, result, pkg, map[string]bool{
		"called": false, "useResult": false, "useNamed": false, "useOffset": false, "useFilled": false, "useReturned": false, "useUnnamed": true,
	})
}

func TestCgo(t *testing.T) {
	if _, err := exec.LookPath("gcc"); err != nil {
		t.Skip(err)
	}
	t.Setenv("CGO_ENABLED", "1")
	pkg := buildArchive(t, "testdata/foreign/cgo.txtar")
	result := analyze(t, "", pkg)
	checkReachable(t, result, pkg, map[string]bool{"Exported": true, "Dead": false})
	checkComplete(t, result, pkg, map[string]bool{
		"Exported": false, "useResult": false, "useFilled": false, "useField": false, "useCopied": false, "useSet": false, "useKept": true,
	})
}

func TestPlugins(t *testing.T) {
	pkg := buildArchive(t, "testdata/foreign/plugin.txtar")
	imports := pkg.Prog.AllPackages()
	host := imports[slices.IndexFunc(imports, func(p *ssa.Package) bool { return p.Pkg.Name() == "host" })]
	result := analyze(t, "", pkg)
	checkReachable(t, result, host, map[string]bool{"Register": true, "dead": false})
	checkComplete(t, result, host, map[string]bool{"Register": false, "useExported": false, "useHidden": true})
	checkComplete(t, result, pkg, map[string]bool{"useSymbol": false})
}
