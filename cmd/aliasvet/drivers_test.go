package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// A diagnostic is a finding as "file:line check", and its message.
type diagnostic struct{ Site, Message string }

// findings runs aliasvet on the module in dir, by itself or under go vet.
func findings(t *testing.T, dir string, vet bool, flags ...string) []diagnostic {
	t.Helper()
	tool, err := exec.LookPath("aliasvet")
	if err != nil {
		t.Fatal(err)
	}
	args := append(slices.Clip(flags), "-pointsto.debug", "-json", "./...")
	cmd := exec.Command(tool, args...)
	if vet {
		cmd = exec.Command("go", append([]string{"vet", "-vettool=" + tool}, args...)...)
	}
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, &stderr)
	}
	var list []diagnostic
	for dec := json.NewDecoder(bytes.NewReader(out)); dec.More(); {
		var tree map[string]map[string][]struct{ Posn, Message string }
		if err := dec.Decode(&tree); err != nil {
			t.Fatalf("%v: %v\n%s", cmd, err, out)
		}
		for _, checks := range tree {
			for check, diagnostics := range checks {
				for _, d := range diagnostics {
					line := d.Posn[:strings.LastIndexByte(d.Posn, ':')]
					list = append(list, diagnostic{site(t, dir, line, check), d.Message})
				}
			}
		}
	}
	slices.SortFunc(list, func(a, b diagnostic) int { return strings.Compare(a.Site+a.Message, b.Site+b.Message) })
	return slices.Compact(list)
}

func site(t *testing.T, dir, line, check string) string {
	rel, err := filepath.Rel(dir, line)
	if err != nil {
		t.Fatal(err)
	}
	return filepath.ToSlash(rel) + " " + check
}

// marked returns the sites of the "// want CHECK" or "// allow CHECK" comments below dir.
func marked(t *testing.T, dir, verb string) (sites []string) {
	marker := regexp.MustCompile(`// ` + verb + ` (\w+)`)
	err := filepath.WalkDir(dir, func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".go" {
			return err
		}
		text, err := os.ReadFile(name)
		for i, line := range strings.Split(string(text), "\n") {
			for _, match := range marker.FindAllStringSubmatch(line, -1) {
				sites = append(sites, site(t, dir, fmt.Sprintf("%s:%d", name, i+1), match[1]))
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(sites)
	return sites
}

func sites(list []diagnostic) (sites []string) {
	for _, f := range list {
		sites = append(sites, f.Site)
	}
	return sites
}

func module(t *testing.T, name string) string {
	dir, err := filepath.Abs(filepath.Join("../../testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// agreed returns the findings of go vet, and checks that the standalone driver has the same.
func agreed(t *testing.T, dir string) []diagnostic {
	vet := findings(t, dir, true)
	if diff := cmp.Diff(vet, findings(t, dir, false)); diff != "" {
		t.Errorf("the drivers disagree (-go vet +standalone):\n%s", diff)
	}
	return vet
}

// TestLayers checks programs that are three packages deep, with diamonds, a dependency and tests.
func TestLayers(t *testing.T) {
	dir := module(t, "layers")
	if diff := cmp.Diff(marked(t, dir, "want"), sites(agreed(t, dir))); diff != "" {
		t.Errorf("findings (-want +got):\n%s", diff)
	}
}

// TestLowerCap checks that own code falling back to summaries loses findings, and adds none.
func TestLowerCap(t *testing.T) {
	dir := module(t, "layers")
	full := marked(t, dir, "want")
	for _, limit := range []int{0, 1000, 1800} {
		got := sites(findings(t, dir, false, "-typeassert", "-dyncall", fmt.Sprint("-pointsto.cap=", limit)))
		for _, site := range got {
			if !slices.Contains(full, site) {
				t.Errorf("a cap of %d adds %s", limit, site)
			}
		}
		if limit == 0 && (len(got) == len(full) || !slices.Contains(got, "left/left.go:20 typeassert")) {
			t.Errorf("summaries alone should find some but not all: %v", got)
		}
	}
}

// TestPrograms checks that each example program gets its finding, on a fair line, and no other.
func TestPrograms(t *testing.T) {
	dir := module(t, "programs")
	falseAlarms, missed := score(t, dir, sites(agreed(t, dir)))
	if len(falseAlarms) > 0 || len(missed) > 0 {
		t.Errorf("false alarms: %q\nmissed: %q", falseAlarms, missed)
	}
}

// score compares the sites of findings with the comments of the programs in dir.
func score(t *testing.T, dir string, got []string) (falseAlarms, missed []string) {
	want := marked(t, dir, "want")
	fair := append(marked(t, dir, "allow"), want...)
	kind := func(site string) string {
		program, _, _ := strings.Cut(site, "/")
		return program + site[strings.LastIndexByte(site, ' '):]
	}
	// A bug in a library is reported at the call in the program that leads there.
	inLibrary := func(site string) bool {
		return slices.ContainsFunc(want, func(w string) bool { return kind(w) == kind(site) && strings.Count(w, "/") > 1 })
	}
	for _, site := range got {
		if !slices.Contains(fair, site) && !inLibrary(site) {
			falseAlarms = append(falseAlarms, site)
		}
	}
	for _, site := range want {
		if !slices.ContainsFunc(got, func(g string) bool { return kind(g) == kind(site) }) {
			missed = append(missed, site)
		}
	}
	return falseAlarms, missed
}
