package unclosed_test

import (
	"os"
	"slices"
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/passes/unclosed"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/analysis/analysistest"
)

func Test(t *testing.T) {
	contain.Fatal = true
	results := analysistest.Run(t, analysistest.TestData(), unclosed.Analyzer, "./...")

	// RunWithSuggestedFixes would want a golden file for every fixture.
	i := slices.IndexFunc(results, func(r *analysistest.Result) bool { return r.Action.Package.PkgPath == "example.com/app/fix" })
	action, text := results[i].Action, read(t, "testdata/fix/fix.go")
	for _, d := range slices.Backward(action.Diagnostics) {
		for _, fix := range d.SuggestedFixes {
			at := action.Package.Fset.Position(fix.TextEdits[0].Pos).Offset
			text = text[:at] + string(fix.TextEdits[0].NewText) + text[at:]
		}
	}
	if diff := cmp.Diff(read(t, "testdata/fix/fix.go.golden"), text); diff != "" {
		t.Errorf("fixed file (-want +got):\n%s", diff)
	}
}

func read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
