package output

import (
	"bytes"
	"flag"
	"go/token"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// example returns a report that has one of everything, with awkward text.
func example(t *testing.T) *Report {
	repo := t.TempDir()
	name := filepath.Join(repo, "a, b%.go")
	if err := os.WriteFile(name, []byte("package p\r\n\t/* 🙂é */ f := open()\r\n\treturn // \x1b[2J\r\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	at := func(line, column int) finding.Place {
		return finding.Place{Position: token.Position{Filename: name, Line: line, Column: column}}
	}
	elsewhere := finding.Place{Package: "example.com/lib", Position: token.Position{Filename: "lib.go", Line: 7}}
	findings := []finding.Finding{{
		Identity: finding.Identity{Package: "p", Check: "unclosed"}, Severity: finding.Warning, Category: "leak",
		Message: "fs[0](1) is 100% open\n::error::forged", Pos: at(2, 20), End: at(2, 26),
		Steps: []finding.Remark{{Pos: elsewhere, Text: "opened"}, {Pos: at(3, 2), Text: "returns"}},
		Fixes: []finding.Fix{{Message: "close it", Edits: []finding.Edit{{Pos: at(3, 1), End: at(3, 1), New: "\tf.Close()\n"}}}},
	}}
	return &Report{
		Result: finding.Result{
			Findings: findings,
			Notices:  []finding.Notice{{Package: "p", Remark: finding.Remark{Pos: at(1, 1), Text: "over the budget"}}},
			Failures: []finding.Failure{{Package: "q", Text: filepath.Join(repo, "q.go") + ":1:1: broken"}},
		},
		Checks:       []*analysis.Analyzer{{Name: "purity", Doc: "report\nnothing"}, {Name: "unclosed", Doc: "report leaks\n\nMore."}},
		Packages:     []*packages.Package{{ID: "p", PkgPath: "p"}, {ID: "q", PkgPath: "q"}},
		Fingerprints: finding.Fingerprints(findings),
		Dir:          repo, Repo: repo, Explain: true, Context: -1,
	}
}

// TestFormats compares each format with its file. The module in integration
// checks the one for SARIF against the schema.
func TestFormats(t *testing.T) {
	r := example(t)
	for name, write := range map[string]func(io.Writer) error{
		"report.txt": r.Text, "report.json": r.JSON, "report.sarif": r.SARIF, "github.txt": r.GitHub,
	} {
		var out bytes.Buffer
		if err := write(&out); err != nil {
			t.Fatal(err)
		}
		got, golden := strings.ReplaceAll(out.String(), r.Repo, "$REPO"), filepath.Join("testdata", name)
		if *update {
			if err := os.WriteFile(golden, []byte(got), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile(golden)
		if diff := cmp.Diff(string(want), got); err != nil || diff != "" {
			t.Errorf("%s: %v (-want +got):\n%s", name, err, diff)
		}
	}
}
