package report

import (
	"go/ast"
	"go/build"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/scripttest"
	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"
	"golang.org/x/tools/go/analysis/multichecker"
)

// marker stands in for a check. It reports each call bug(), and each call
// blame("package", "file.go", line) as a fault in that place.
var marker = &analysis.Analyzer{
	Name:     "typeassert",
	Doc:      "report marked calls",
	Requires: []*analysis.Analyzer{Analyzer},
	Run: func(pass *analysis.Pass) (any, error) {
		for _, file := range pass.Files {
			for n := range ast.Preorder(file) {
				if call, ok := n.(*ast.CallExpr); ok {
					reportMarked(pass, call)
				}
			}
		}
		return nil, nil
	},
}

func reportMarked(pass *analysis.Pass, call *ast.CallExpr) {
	name, ok := call.Fun.(*ast.Ident)
	if !ok || name.Name != "bug" && name.Name != "blame" {
		return
	}
	f := Finding{Diagnostic: analysis.Diagnostic{Pos: call.Pos(), Message: name.Name}}
	if name.Name == "blame" {
		arg := func(i int) string { return strings.Trim(call.Args[i].(*ast.BasicLit).Value, `"`) }
		line, _ := strconv.Atoi(arg(2))
		f.Fault = Fault{arg(0), arg(1), line}
	}
	Report(pass, f)
}

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"marker": func() { multichecker.Main(marker) }})
}

func TestDirectives(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), marker, "scopes", "neighbours", "wholefile", "generated")
}

func TestCgoFilesAreNotGenerated(t *testing.T) {
	if !build.Default.CgoEnabled {
		t.Skip("needs cgo")
	}
	analysistest.Run(t, analysistest.TestData(), marker, "cgo")
}

func TestSkipTestsButNotGenerated(t *testing.T) {
	ignoreTests, ignoreGenerated = true, false
	defer func() { ignoreTests, ignoreGenerated = false, true }()
	analysistest.Run(t, analysistest.TestData(), marker, "testfiles")
}

func TestMalformedDirectives(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), Ignore, "malformed")
}

// TestImporters needs the real go vet, which unlike analysistest gives a package
// the facts of its direct imports only.
func TestImporters(t *testing.T) {
	tool, err := exec.LookPath("marker")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, scripttest.Params(t, "testdata", "MARKER="+tool))
}

func TestParseComment(t *testing.T) {
	for _, test := range []struct{ text, checks, problem string }{
		{"// plain", "", ""},
		{"/**/", "", ""},
		{"// aliasvet: a tool", "", ""},
		{"//\t//aliasvet:ignore purity example", "", ""},
		{"//aliasvet:pure", "", ""},
		{"//aliasvet:ignore purity why", "purity", ""},
		{"//aliasvet:ignore\tpurity\u00a0why\r", "purity", ""},
		{"//aliasvet:ignore purity: why", "purity", ""},
		{"//aliasvet:ignore purity,dyncall why", "purity dyncall", ""},
		{"//aliasvet:ignore purity, dyncall why", "purity dyncall", ""},
		{"//aliasvet:ignore purity, why not", "purity", `unknown check "why"`},
		{"//aliasvet:ignore purity", "purity", "needs a reason"},
		{"//aliasvet:ignore", "", "needs a check and a reason"},
		{"//aliasvet:ignore Purity why", "", `unknown check "Purity"`},
		{"//aliasvet:ignore ,purity why", "purity", `unknown check ""`},
		{"//aliasvet:ignored purity why", "", `unknown directive "//aliasvet:ignored"`},
		{"//aliasvet:close l", "", `unknown directive "//aliasvet:close"`},
		{"//aliasvet:closes l", "", ""},
		{"//aliasvet:", "", "unknown directive"},
		{"//aliasvet: ignore purity why", "", "no effect"},
		{"// aliasvet:ignore purity why", "", "no effect"},
		{"/*aliasvet:ignore purity why*/", "", "no effect"},
		{"//Aliasvet:ignore purity why", "", "no effect"},
		{"//aliasvet ignore purity why", "", "no effect"},
		{"//alaisvet:ignore purity why", "", "no effect"},
		{"//alias-vet:disable purity", "", "no effect"},
		{"//lint:ignore purity why", "", "no effect"},
		{"// aliasvet:opens", "", "exactly //aliasvet:opens"},
		{"// Aliasvet ignores this file.", "", ""},
		{"// aliasvet uses a pointer analysis", "", ""},
		{"//lint:ignore SA4017 why", "", ""},
		{"//nolint:gosec", "", ""},
		{"//nolint:gosec,purity // why", "purity", ""},
		{"//nolint:aliasvte", "", "write //nolint:aliasvet"},
	} {
		checks, problem := parseComment(test.text)
		if diff := cmp.Diff(test.checks, strings.Join(checks, " ")); diff != "" {
			t.Errorf("%q: checks (-want +got):\n%s", test.text, diff)
		}
		if !strings.Contains(problem, test.problem) || test.problem == "" && problem != "" {
			t.Errorf("%q: problem is %q, want %q", test.text, problem, test.problem)
		}
	}
}

func FuzzParseComment(f *testing.F) {
	f.Add("aliasvet:ignore purity, dyncall why")
	f.Fuzz(func(t *testing.T, text string) {
		checks, _ := parseComment("//" + text)
		if len(checks) > 0 && !strings.HasPrefix(text, "aliasvet:ignore") && !nolint().MatchString("//"+text) {
			t.Errorf("%q is no directive, yet silences %v", text, checks)
		}
	})
}
