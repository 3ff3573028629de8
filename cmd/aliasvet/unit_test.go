package main

import (
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"golang.org/x/tools/go/analysis"
)

type fact struct{}

func (*fact) AFact() {}

func TestFactsOnly(t *testing.T) {
	var (
		maker  = &analysis.Analyzer{Name: "maker", FactTypes: []analysis.Fact{new(fact)}}
		solver = &analysis.Analyzer{Name: "solver", Requires: []*analysis.Analyzer{maker}}
		check  = &analysis.Analyzer{Name: "check", Requires: []*analysis.Analyzer{solver, maker}}
	)
	check.Flags.Bool("all", false, "")
	check.Run = func(*analysis.Pass) (any, error) {
		t.Error("the check ran")
		return nil, nil
	}

	got := factsOnly([]*analysis.Analyzer{check, maker})
	standIn := got[0]
	standIn.Run(nil)
	if standIn.Name != "check" || standIn.Flags.Lookup("all") == nil {
		t.Errorf("stand-in %s lacks the check's name or flag", standIn)
	}
	if !slices.Equal(standIn.Requires, []*analysis.Analyzer{maker}) {
		t.Errorf("stand-in requires %v, want only %v", standIn.Requires, maker)
	}
	if got[1] != maker {
		t.Errorf("%v was replaced", maker)
	}
}

func TestHasTests(t *testing.T) {
	for _, test := range []struct {
		name, text string
		want       bool
	}{
		{"p_test.go", "package p", true},
		{"p.go", "package p", false},
		{"p_test.go", "package p_test", false},
		{"_p_test.go", "package p", false},
		{"p_windows_test.go", "package p", false},
		{"p_test.go", "//go:build slow\n\npackage p", false},
		{"p_test.go", "//go:build !quick\n\npackage p", false},
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, test.name), []byte(test.text), 0o666); err != nil {
			t.Fatal(err)
		}
		if got := hasTests(dir); got != test.want {
			t.Errorf("hasTests(%s holding %q) = %v, want %v", test.name, test.text, got, test.want)
		}
	}
}

func TestRelaxGC(t *testing.T) {
	limit := func() int64 { return debug.SetMemoryLimit(-1) }
	t.Setenv("GOMEMLIMIT", "")

	t.Setenv("GOGC", "50")
	if relaxGC(); limit() == gcFloor {
		t.Fatal("relaxGC overrode GOGC")
	}

	t.Setenv("GOGC", "")
	runtime.GC() // so that no collection is under way
	if relaxGC(); limit() != gcFloor {
		t.Fatalf("memory limit is %d, want %d", limit(), gcFloor)
	}
	// If the limit stayed, a large package would do nothing but collect.
	runtime.GC()
	for start := time.Now(); limit() == gcFloor; time.Sleep(time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("the memory limit outlived the first collection")
		}
	}
}
