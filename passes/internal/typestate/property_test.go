package typestate_test

import (
	"flag"
	"fmt"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/passes/internal/typestate"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
)

var (
	seed      = flag.Uint64("seed", 1, "of the generated functions")
	functions = flag.Int("functions", 900, "how many to generate")
)

// A fault is a use after a close, or a leak, and a line on the stack of the use or the opening.
type fault struct {
	kind string
	line int
}

// TestAgainstExecution requires each finding in generated functions to show in
// some run, and logs the share of failing functions that have a finding.
func TestAgainstExecution(t *testing.T) {
	contain.Fatal = true
	source := generate(*seed, *functions)
	lines := strings.Split(source, "\n")
	seen, failing := execute(t, source)

	flagged := map[int]bool{} // by group, as a fault in a callee fails its callers too
	for _, f := range analyze(t, source) {
		first := f.line - 1
		for !strings.HasPrefix(lines[first], "func ") {
			first--
		}
		function, _ := strconv.Atoi(lines[first][len("func f"):strings.Index(lines[first], "(")])
		flagged[function/groupSize] = true
		if !seen[f] {
			t.Errorf("no run has the %s at line %d of f%d:\n%s", f.kind, f.line-first, function, group(source, function))
		}
	}
	t.Logf("found a fault in %d of %d failing programs", len(flagged), len(failing))
	if len(flagged) < len(failing)*3/4 {
		t.Error("that is under three quarters")
	}
}

// group returns the source of the group that a function is in.
func group(source string, function int) string {
	source = source[strings.Index(source, fmt.Sprintf("func f%d(", function-function%groupSize)):]
	source, _, _ = strings.Cut(source, fmt.Sprintf("func f%d(", function-function%groupSize+groupSize))
	return source
}

func module(t *testing.T, source, rest string) (dir string) {
	dir = t.TempDir()
	for name, text := range map[string]string{"go.mod": "module m\n\ngo 1.26\n", "generated.go": source, "rest.go": rest} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// execute returns the faults that runs show, and the groups that have any.
func execute(t *testing.T, source string) (seen map[fault]bool, failing map[int]bool) {
	cmd := exec.Command("go", "run", "-gcflags=-N -l", ".")
	cmd.Dir, cmd.Stderr = module(t, source, instrumented), t.Output()
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	seen, failing = map[fault]bool{}, map[int]bool{}
	for line := range strings.Lines(string(out)) {
		var f fault
		var function int
		if _, err := fmt.Sscan(line, &f.kind, &function, &f.line); err != nil {
			t.Fatal(err)
		}
		seen[f], failing[function/groupSize] = true, true
	}
	return seen, failing
}

func analyze(t *testing.T, source string) (faults []fault) {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Dir: module(t, source, declared)}, ".")
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("cannot load the program:", err)
	}
	graph, err := checker.Analyze([]*analysis.Analyzer{typestate.Analyzer}, pkgs, nil)
	if err != nil || graph.Roots[0].Err != nil {
		t.Fatal(err, graph.Roots[0].Err)
	}
	add := func(kind string, pos token.Pos) {
		faults = append(faults, fault{kind, pkgs[0].Fset.Position(pos).Line})
	}
	findings := graph.Roots[0].Result.(*typestate.Result).Findings()
	for _, m := range findings.Misuses {
		add("use", m.Pos)
	}
	for _, leak := range findings.Leaks {
		add("leak", leak.Call.Pos())
	}
	return faults
}
