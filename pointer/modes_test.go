package pointer_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

var (
	allModes = strings.Fields(`default field-insensitive field-based field-sensitive 1-object 2-object 3-object 1H-object
		1-call 2-call 1H-call 2H1-call zcwl objsens1 objsens2 objsens fullobjsens`)

	objectLabel = regexp.MustCompile(`// @(\w+)`)
	modeAnswer  = regexp.MustCompile(`\[([^\]]*)\] in ([^;]*)`)
)

// TestModes runs the examples of the papers. A line that makes an object names it
// with "// @name", and a call of probe says what its argument points to:
//
//	probe(p) // [a] in 1-call zcwl; [a b] in field-sensitive
//
// In every mode the answer must contain the smallest one listed, which is exact.
func TestModes(t *testing.T) {
	files, _ := filepath.Glob("testdata/modes/*.go")
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			pkg, lines := buildAlone(t, string(text), 0), strings.Split("\n"+string(text), "\n")
			probes := 0
			for _, call := range nodesOf[*ssa.Call](sortedFuncs(pkg.Prog)...) {
				if call.Call.StaticCallee() == pkg.Func("probe") {
					probes++
					checkProbe(t, pkg, lines, call)
				}
			}
			if probes == 0 {
				t.Error("no probes")
			}
		})
	}
}

func checkProbe(t *testing.T, pkg *ssa.Package, lines []string, call *ssa.Call) {
	answer := func(mode string) (names []string) {
		result := analyze(t, mode, pkg)
		set := result.PointsTo(call.Call.Args[0])
		for _, o := range set.Objects {
			names = append(names, objectLabel.FindStringSubmatch(lines[o.Position().Line])[1])
			if why := result.Why(call.Call.Args[0], o); len(why) == 0 || why[0].Position != o.Position() {
				t.Errorf("in mode %s, the way from %s is %v", mode, o.Position(), why)
			}
		}
		if !set.Complete {
			t.Errorf("the answer is incomplete in mode %s", mode)
		}
		slices.Sort(names)
		return slices.Compact(names)
	}
	line := pkg.Prog.Fset.Position(call.Pos()).Line
	wants := modeAnswer.FindAllStringSubmatch(lines[line], -1)
	for _, want := range wants {
		for mode := range strings.FieldsSeq(want[2]) {
			if got := strings.Join(answer(mode), " "); got != want[1] {
				t.Errorf("line %d in mode %s: got [%s], want [%s]", line, mode, got, want[1])
			}
		}
	}
	for _, mode := range allModes {
		got := answer(mode)
		for name := range strings.FieldsSeq(wants[0][1]) {
			if !slices.Contains(got, name) {
				t.Errorf("line %d in mode %s: got %v, which lacks %s", line, mode, got, name)
			}
		}
	}
}

func analyze(t testing.TB, mode string, packages ...*ssa.Package) *pointer.Result {
	t.Helper()
	result, err := pointer.Analyze(t.Context(), pointer.Config{Packages: packages, Mode: mode})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// doubling returns a program with 2ⁿ call strings.
func doubling(n int) string {
	src := "package main\nfunc main() { f0(new(int)) }\n"
	for i := range n {
		src += fmt.Sprintf("func f%d(p *int) *int { return f%d(f%[2]d(p)) }\n", i, i+1)
	}
	return src + fmt.Sprintf("func f%d(p *int) *int { return p }\n", n)
}

func TestCostlyModeStops(t *testing.T) {
	config := pointer.Config{Packages: []*ssa.Package{buildAlone(t, doubling(60), 0)}, Budget: 2_000_000}
	if _, err := pointer.Analyze(t.Context(), config); err != nil {
		t.Errorf("default mode: %v", err)
	}
	config.Mode = "zcwl"
	if _, err := pointer.Analyze(t.Context(), config); !errors.Is(err, pointer.ErrBudget) || !strings.Contains(err.Error(), "zcwl") {
		t.Errorf("got %v, want zcwl to be over budget", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	config.Budget, config.Progress = 0, func(steps int64) {
		if steps > 100_000 {
			cancel()
		}
	}
	if _, err := pointer.Analyze(ctx, config); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the analysis to be canceled", err)
	}
}

func TestMemoryLimitStops(t *testing.T) {
	config := pointer.Config{Packages: []*ssa.Package{buildAlone(t, doubling(60), 0)}}
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(int64(stats.HeapAlloc) + 32<<20))

	if _, err := pointer.Analyze(t.Context(), config); err != nil {
		t.Errorf("default mode: %v", err)
	}
	config.Mode = "zcwl"
	if _, err := pointer.Analyze(t.Context(), config); !errors.Is(err, pointer.ErrBudget) || !strings.Contains(err.Error(), "MB of memory") {
		t.Errorf("got %v, want zcwl to run out of memory", err)
	}
}

func TestHugeTypeStops(t *testing.T) {
	src := "package main\nfunc main() { println(new(t15)) }\ntype t0 struct{ a, b *int }\n"
	for i := range 15 {
		src += fmt.Sprintf("type t%d struct{ a, b t%d }\n", i+1, i)
	}
	_, err := pointer.Analyze(t.Context(), pointer.Config{Packages: []*ssa.Package{buildAlone(t, src, 0)}})
	if !errors.Is(err, pointer.ErrBudget) || !strings.Contains(err.Error(), "main.t15") {
		t.Errorf("got %v, want t15 to be over budget", err)
	}
}

func TestBadConfig(t *testing.T) {
	pkg, other := buildAlone(t, doubling(1), 0), buildAlone(t, doubling(1), 0)
	one := []*ssa.Package{pkg}
	for want, config := range map[string]pointer.Config{
		"no packages":        {},
		"is nil":             {Packages: []*ssa.Package{nil}},
		"different programs": {Packages: []*ssa.Package{pkg, other}},
		"negative":           {Packages: one, Budget: -1},
		"unknown mode":       {Packages: one, Mode: "0-call"},
		"heap depth":         {Packages: one, Mode: "1H2-object"},
		"takes no options":   {Packages: one, Mode: "zcwl+depth=2"},
		"bad option":         {Packages: one, Mode: "objsens1+depth=0"},
	} {
		if _, err := pointer.Analyze(t.Context(), config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
