package integration

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestLibraries runs go vet, with no configuration, on code that uses real
// modules, and compares the findings with its "want" comments.
func TestLibraries(t *testing.T) {
	dir, err := filepath.Abs("testdata/libraries")
	check(t, err)
	tool := filepath.Join(t.TempDir(), "aliasvet")
	run(t, "..", nil, "go", "build", "-o", tool, "./cmd/aliasvet")

	var found map[string]map[string][]struct{ Posn, Message string } // by package and check
	out := run(t, dir, nil, "go", "vet", "-vettool="+tool, "-json", "-unclosed", "-useafterclose", "-pointsto.debug", ".")
	check(t, json.Unmarshal([]byte(out), &found))

	wants := readWants(t, dir)
	for _, findings := range found["example.com/libraries"] {
		for _, f := range findings {
			line := filepath.Base(f.Posn[:strings.LastIndexByte(f.Posn, ':')])
			if want, ok := wants[line]; !ok || !strings.Contains(f.Message, want) {
				t.Errorf("%s: got %q, want %q", line, f.Message, want)
			}
			delete(wants, line)
		}
	}
	for line, want := range wants {
		t.Errorf("%s: got nothing, want %q", line, want)
	}
}

// readWants returns the text of each "want" comment in dir, by file and line.
func readWants(t *testing.T, dir string) map[string]string {
	names, err := filepath.Glob(filepath.Join(dir, "*.go"))
	check(t, err)
	wants, comment := map[string]string{}, regexp.MustCompile("// want `(.*)`")
	for _, name := range names {
		text, err := os.ReadFile(name)
		check(t, err)
		for i, line := range strings.Split(string(text), "\n") {
			if m := comment.FindStringSubmatch(line); m != nil {
				wants[fmt.Sprintf("%s:%d", filepath.Base(name), i+1)] = m[1]
			}
		}
	}
	return wants
}
