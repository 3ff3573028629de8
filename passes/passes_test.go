package passes

import (
	"regexp"
	"slices"
	"testing"

	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
)

func checks() []*analysis.Analyzer {
	return slices.DeleteFunc(All(), func(a *analysis.Analyzer) bool { return a == report.Analyzer })
}

func TestChecksCanBeSilenced(t *testing.T) {
	for _, check := range checks() {
		if !slices.Contains(report.Checks, check.Name) {
			t.Errorf("report.Checks lacks %s", check)
		}
		if !slices.Contains(check.Requires, report.Analyzer) {
			t.Errorf("%s does not require report.Analyzer", check)
		}
	}
}

func TestHelpShowsFaultAndCorrection(t *testing.T) {
	codeBlock := regexp.MustCompile(`(?m)^\S.*\n\n\t`)
	for _, a := range All() {
		if n := len(codeBlock.FindAllString(a.Doc, -1)); n < 2 {
			t.Errorf("the help of %s has %d examples, want a faulty and a corrected one", a, n)
		}
	}
}
