package pointsto

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
)

// facts copies the layers module to a new directory and returns the facts of its packages.
func facts(t *testing.T) map[string][]byte {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("..", "..", "testdata", "layers"))); err != nil {
		t.Fatal(err)
	}
	pkgs, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.LoadAllSyntax | packages.NeedModule}, "./...", "encoding/json")
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("loading failed:", err)
	}
	graph, err := checker.Analyze([]*analysis.Analyzer{Analyzer}, pkgs, nil)
	if err != nil {
		t.Fatal(err)
	}
	byPath := make(map[string][]byte)
	for action := range graph.All() {
		var f packageFact
		if action.Analyzer == Analyzer && action.PackageFact(action.Package.Types, &f) {
			byPath[action.Package.PkgPath] = f.Data
		}
	}
	return byPath
}

// TestFactsAreDeterministic checks that facts depend on neither the directory nor the schedule.
func TestFactsAreDeterministic(t *testing.T) {
	first := facts(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	second := facts(t)
	if len(first["layers/middle"]) == 0 || len(first) != len(second) {
		t.Fatalf("got %d facts and then %d", len(first), len(second))
	}
	for path, data := range first {
		if !bytes.Equal(data, second[path]) {
			t.Errorf("the fact of %s differs between runs", path)
		}
	}
}
