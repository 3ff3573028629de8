package passes

import (
	"regexp"
	"slices"
	"testing"

	"github.com/aliasvet/aliasvet/passes/internal/report"
)

func TestChecksCanBeSilenced(t *testing.T) {
	var names []string
	for _, check := range All() {
		if check == report.Ignore {
			continue
		}
		names = append(names, check.Name)
		if !slices.Contains(check.Requires, report.Analyzer) {
			t.Errorf("%s does not require report.Analyzer", check)
		}
	}
	if !slices.Equal(report.Checks, names) {
		t.Errorf("report.Checks is %v, want %v", report.Checks, names)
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
