package purity_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/passes/purity"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/analysis/analysistest"
)

func TestMain(m *testing.M) {
	contain.Fatal = true
	os.Exit(m.Run())
}

// The packages are checked in one run, which summarizes the standard library once.
func TestFindings(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), purity.Analyzer,
		"./results", "./resized", "./copies", "./effects", "./deliberate/...", "./interfaces/...", "./promises/...")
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

// Under go vet a package sees fewer facts than under the other drivers.
func TestGoVetAgrees(t *testing.T) {
	if testing.Short() {
		t.Skip("builds the command")
	}
	tool := filepath.Join(t.TempDir(), "aliasvet.exe")
	if out, err := exec.Command("go", "build", "-o", tool, "../../cmd/aliasvet").CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	finding := regexp.MustCompile(`\w+\.go:\d+:\d+: .*`)
	findings := func(command ...string) []string {
		cmd := exec.Command(command[0], append(command[1:], "-purity", "./copies", "./interfaces/...", "./promises/...")...)
		cmd.Dir = analysistest.TestData()
		out, _ := cmd.CombinedOutput() // findings make it fail
		return slices.Sorted(slices.Values(finding.FindAllString(string(out), -1)))
	}
	want := findings(tool)
	if !slices.ContainsFunc(want, func(line string) bool { return strings.Contains(line, "r.URL.Query().Set") }) {
		t.Errorf("no finding about a method of an indirect import in %q", want)
	}
	if diff := cmp.Diff(want, findings("go", "vet", "-vettool="+tool)); diff != "" {
		t.Errorf("findings differ (-standalone +go vet):\n%s", diff)
	}
}
