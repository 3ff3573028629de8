package unclosed_test

import (
	"path/filepath"
	"testing"

	"github.com/aliasvet/aliasvet/passes/unclosed"
	"golang.org/x/tools/go/analysis/analysistest"
)

func TestInferredFlag(t *testing.T) {
	if err := unclosed.Analyzer.Flags.Set("inferred", "("); err == nil {
		t.Error("a malformed pattern was accepted")
	}
	if err := unclosed.Analyzer.Flags.Set("inferred", `\.[A-Z]\w*$`); err != nil {
		t.Fatal(err)
	}
	defer unclosed.Analyzer.Flags.Set("inferred", "")
	analysistest.Run(t, filepath.Join(analysistest.TestData(), "shown"), unclosed.Analyzer, "./...")
}
