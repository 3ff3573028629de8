package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/txtar"
)

// TestDeterminism compares the files that go vet gets from aliasvet, facts and
// findings, in runs with empty caches and different numbers of threads.
func TestDeterminism(t *testing.T) {
	tool, err := exec.LookPath("aliasvet")
	if err != nil {
		t.Fatal(err)
	}
	// It has every kind of fact. As a library it needs no runtime, which would be slow to compile.
	archive, err := txtar.ParseFile("../../passes/testdata/facts.txtar")
	if err != nil {
		t.Fatal(err)
	}
	archive.Files[0].Name, archive.Files[1].Name = "lib.go", "app/app.go"
	archive.Files[1].Data = bytes.Replace(archive.Files[1].Data, []byte("package main"), []byte("package app"), 1)
	archive.Files[1].Data = append(archive.Files[1].Data, "func Run() { main() }\n"...)
	archive.Files = append(archive.Files, txtar.File{Name: "go.mod", Data: []byte("module lib\ngo 1.26\n")})
	files, err := txtar.FS(archive)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}

	outputs := func(procs string) (texts []string) {
		work := t.TempDir()
		cmd := exec.Command("go", "vet", "-work", "-json", "-vettool="+tool, "-pointsto.debug", "./...")
		cmd.Dir = dir
		cmd.Env = append(cmd.Environ(), "GOMAXPROCS="+procs, "GOCACHE="+t.TempDir(), "GOCACHEPROG=", "GOFLAGS=", "GOTMPDIR="+work)
		if out, err := cmd.CombinedOutput(); err != nil || !bytes.Contains(out, []byte("always panics")) {
			t.Fatalf("%v: %v\n%s", cmd, err, out)
		}
		names, _ := filepath.Glob(filepath.Join(work, "*", "*", "vet.*out")) // the pattern is valid
		for _, name := range names {
			text, err := os.ReadFile(name)
			if err != nil {
				t.Fatal(err)
			}
			texts = append(texts, string(text))
		}
		return texts
	}
	first := outputs("1")
	if len(first) != 4 {
		t.Fatalf("go vet left %d files, want facts and findings for two packages", len(first))
	}
	for _, procs := range []string{"1", "2", "16"} {
		if diff := cmp.Diff(first, outputs(procs)); diff != "" {
			t.Errorf("GOMAXPROCS=%s (-first +now):\n%s", procs, diff)
		}
	}
}
