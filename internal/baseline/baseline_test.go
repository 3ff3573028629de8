package baseline

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/google/go-cmp/cmp"
)

func leak(near string) finding.Identity {
	return finding.Identity{Package: "example.com/m", Function: "Store.Load", Check: "unclosed", Code: `f, err := os.Open("<ü>")`, Near: near}
}

var version1 = Baseline{
	leak("00000001"), leak("00000002"),
	{Package: "example.com/m/b_test", Check: "ignore", Code: "//aliasvet:ignore unclose", Near: "00000003"},
}

func text(t *testing.T, name string) string {
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func file(t *testing.T, text string) string {
	name := filepath.Join(t.TempDir(), "b.json")
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return name
}

func TestVersion1(t *testing.T) {
	v1 := text(t, "testdata/v1.json")
	for _, text := range []string{v1, "\uFEFF" + strings.ReplaceAll(v1, "\n", "\r\n")} {
		got, err := Read(file(t, text))
		if diff := cmp.Diff(version1, got); err != nil || diff != "" {
			t.Errorf("%v (-want +got):\n%s", err, diff)
		}
	}
}

func TestWrite(t *testing.T) {
	name, b := file(t, "old"), slices.Clone(version1)
	slices.Reverse(b)
	if err := b.Write(name); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(text(t, "testdata/v1.json"), text(t, name)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if err := Baseline(nil).Write(name); err != nil {
		t.Fatal(err)
	}
	if got, err := Read(name); err != nil || len(got) > 0 {
		t.Errorf("an empty baseline reads as %v, %v", got, err)
	}
}

func TestBadFiles(t *testing.T) {
	v1 := text(t, "testdata/v1.json")
	for _, test := range []struct {
		text, want  string
		replaceable bool
	}{
		{"", "damaged", true},
		{v1[:len(v1)/2], "damaged (line 5", true},
		{strings.Replace(v1, "    {", "<<<<<<< HEAD\n    {", 1), "damaged (line 4", true},
		{strings.Replace(v1, `"check":"ignore",`, "", 1), "entry 3 needs", true},
		{strings.Replace(v1, "findings", "finding", 1), "needs a version and findings", true},
		{`{"aliasvet-baseline": 2, "findings": {}}`, "version 2", false},
		{`{"name": "other"}`, "not a baseline", false},
	} {
		name := file(t, test.text)
		if _, err := Read(name); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, want %q", test.text, err, test.want)
		}
		if _, err := ReadToReplace(name); (err == nil) != test.replaceable {
			t.Errorf("%q: to replace it gives %v", test.text, err)
		}
	}
}

func TestNew(t *testing.T) {
	for _, test := range []struct{ nears, want string }{
		{"00000001 00000002", ""},
		{"moved edited", ""},
		{"new 00000002 00000001", "new"},
		{"moved new 00000001", "new"},
		{"ffffff02 ff000002 00000001", "ffffff02"},
		{"00000001 00000001 00000001", "00000001"},
	} {
		var findings []finding.Finding
		for near := range strings.FieldsSeq(test.nears) {
			findings = append(findings, finding.Finding{Identity: leak(near), Message: "reworded"})
		}
		var got []string
		for _, f := range version1.New(findings) {
			got = append(got, f.Near)
		}
		if strings.Join(got, " ") != test.want {
			t.Errorf("of %s, %v are new, want %q", test.nears, got, test.want)
		}
	}
}
