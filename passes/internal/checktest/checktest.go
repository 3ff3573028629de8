// Package checktest runs a check on its fixtures.
package checktest

import (
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"
)

// Run checks the packages in testdata that match pattern against their "want"
// comments, with the named boolean flags on and internal errors fatal.
func Run(t *testing.T, a *analysis.Analyzer, pattern string, flags ...string) {
	contain.Fatal = true
	for _, name := range flags {
		if err := a.Flags.Set(name, "true"); err != nil {
			t.Fatal(err)
		}
		defer a.Flags.Set(name, "false")
	}
	analysistest.Run(t, analysistest.TestData(), a, pattern)
}
