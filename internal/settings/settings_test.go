package settings_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/settings"
	"github.com/google/go-cmp/cmp"
)

// read returns the flags that a settings file sets.
func read(t *testing.T, text string) (map[string]string, error) {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	for _, name := range []string{"enable", "disable", "fail-on", "baseline", "exclude", "pointsto.own"} {
		flags.String(name, "", "")
	}
	flags.Bool("ignore.tests", false, "")
	flags.Uint64("pointsto.budget", 0, "")

	name := filepath.Join(t.TempDir(), "s.yml")
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	list, err := settings.Read(name, flags)
	if err != nil {
		return nil, err
	}
	set := make(map[string]string)
	for _, s := range list {
		if err := s.Apply(flags); err != nil {
			return nil, err
		}
		set[s.Name] = flags.Lookup(s.Name).Value.String()
	}
	return set, nil
}

func TestVersion1(t *testing.T) {
	data, err := os.ReadFile("testdata/v1.yml")
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]string{
		"enable": "typeassert,unclosed", "disable": "unclosed", "fail-on": "warning", "baseline": "known.json",
		"exclude": "internal/gen,*_mock.go", "ignore.tests": "true",
		"pointsto.own": "example.com/a,example.com/b", "pointsto.budget": "100000000",
	}
	text := string(data)
	for name, text := range map[string]string{
		"as it is":      text,
		"BOM and CRLF":  "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n"),
		"UTF-16":        "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00",
		"no version":    strings.Replace(text, "version: 1\n", "", 1),
		"capitals":      strings.NewReplacer("ignore:", "Ignore:", "tests: true", "Tests: Yes").Replace(text),
		"dotted key":    strings.Replace(text, "ignore:\n  tests", "ignore.tests", 1),
		"spaces":        strings.Replace(text, "[example.com/a, example.com/b]", "example.com/a example.com/b", 1),
		"exponent":      strings.Replace(text, "100000000", "1e8", 1),
		"two documents": strings.Replace(text, "ignore:", "---\nignore:", 1),
	} {
		got, err := read(t, text)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v (-want +got):\n%s", name, err, diff)
		}
	}
}

func TestEmpty(t *testing.T) {
	for _, text := range []string{"", "# nothing yet\n", "---\n", "pointsto:\nexclude:\n"} {
		if got, err := read(t, text); err != nil || len(got) > 0 {
			t.Errorf("%q sets %v, %v", text, got, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"\nenabel: [purity]":                     `s.yml:2: unknown field "enabel" (the settings are baseline, `,
		"ignore:\r\n  test: true":                `s.yml:2: unknown field "test" (the settings are ignore.tests)`,
		"ignore:\ntests: true":                   `s.yml:2: unknown field "tests"`,
		"ignore: true":                           "s.yml:1: want keys and values",
		"- purity":                               "s.yml:1: want keys and values",
		"ignore: {tests: maybe}":                 "s.yml:1: ignore.tests takes a value of type bool",
		"pointsto:\n  budget: much":              `s.yml:2: invalid value "much" for pointsto.budget`,
		"exclude: a\nexclude: b":                 "s.yml:2: exclude is set twice",
		"exclude:\n  - a: b":                     "s.yml:2: exclude takes a value or a list",
		"exclude:\n  - *_mock.go":                "starts with * in quotes",
		"exclude: &a [*a]":                       "exclude takes a value or a list",
		"colour: red\nversion: 2":                `s.yml:2: these settings have version "2"`,
		"#" + strings.Repeat("long ", 1<<20/5+1): "larger than 1 MB",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}
