package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

// TestAdopting follows docs/adopting.md in a module that has findings.
func TestAdopting(t *testing.T) {
	for _, program := range []string{"sh", "git"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip(err)
		}
	}
	page, err := os.ReadFile("../../docs/adopting.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := make(map[string][]string)
	for _, match := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		blocks[match[1]] = append(blocks[match[1]], match[2])
	}
	if len(blocks["sh"]) != 3 {
		t.Fatalf("the page has %d blocks of commands, and this test knows of 3", len(blocks["sh"]))
	}
	look, record, scan := blocks["sh"][0], blocks["sh"][1], blocks["sh"][2]

	var workflow struct {
		Jobs map[string]struct{ Steps []struct{ Run string } }
	}
	var editor struct {
		Tasks []struct {
			Command        string
			ProblemMatcher struct{ Pattern struct{ Regexp string } }
		}
	}
	if err := yaml.Unmarshal([]byte(blocks["yaml"][0]), &workflow); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal([]byte(blocks["json"][0]), &editor); err != nil {
		t.Fatal(err)
	}
	steps, task := workflow.Jobs["aliasvet"].Steps, editor.Tasks[0]
	job := strings.TrimPrefix(steps[len(steps)-1].Run, "go tool ") // the module in integration tests pinning

	dir := filepath.Join(t.TempDir(), "team")
	if err := os.CopyFS(dir, os.DirFS(module(t, "layers"))); err != nil {
		t.Fatal(err)
	}
	run := func(script string, status int, want string) {
		t.Helper()
		cmd := exec.Command("sh", "-ec", script)
		cmd.Dir = dir
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != status || !regexp.MustCompile("(?m)"+want).Match(out) {
			t.Fatalf("%s\n%v, want status %d and %q in:\n%s", script, cmd.ProcessState, status, want, out)
		}
	}
	run("git init", 0, "")
	run(look, 3, `^\t +\d+ \| `)
	run(record, 0, "^0 findings .* hidden by the baseline")
	run(job, 0, "^0 findings")

	run(`printf 'package left\n\nvar V = any("").(int)\n' > left/new.go`, 0, "")
	run(job, 3, `\A::error file=left/new.go,line=3,.*\n1 finding`)
	run(scan+"cat aliasvet.sarif", 0, `"uri": "left/new.go"`)
	run(task.Command, 3, task.ProblemMatcher.Pattern.Regexp)
}
