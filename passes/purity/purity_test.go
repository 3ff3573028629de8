package purity_test

import (
	"os"
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/passes/purity"
	"golang.org/x/tools/go/analysis/analysistest"
)

func TestMain(m *testing.M) {
	contain.Fatal = true
	os.Exit(m.Run())
}

// The packages are checked in one run, which summarizes the standard library once.
func TestFindings(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), purity.Analyzer,
		"./results", "./copies", "./effects", "./deliberate/...", "./interfaces/...", "./promises/...")
}

func TestFixes(t *testing.T) {
	analysistest.RunWithSuggestedFixes(t, analysistest.TestData(), purity.Analyzer, "./fixes")
}

func TestList(t *testing.T) {
	setList := func(value string) {
		if err := purity.Analyzer.Flags.Set("list", value); err != nil {
			t.Fatal(err)
		}
	}
	setList("true")
	defer setList("false")
	analysistest.Run(t, analysistest.TestData(), purity.Analyzer, "./list")
}
