// Package output writes the result of a run for people and for other programs.
package output

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/aliasvet/aliasvet/internal/finding"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"
)

// A Report is the sorted result of a run, with absolute file names, and how it came about.
type Report struct {
	finding.Result
	Checks   []*analysis.Analyzer
	Packages []*packages.Package // those named, and their variants for tests

	// Fingerprints is parallel to Findings.
	Fingerprints []string

	// Dir is where the user is, and Repo is the top of the checkout.
	Dir, Repo string

	// Explain adds the steps of each finding where a format has no place of its own for them.
	Explain bool

	// Context is how many lines of source go around a finding in text, or -1 for not even its own.
	Context int

	sources map[string][]string
}

// line returns a line of a file, if it can be read.
func (r *Report) line(name string, n int) (string, bool) {
	lines, ok := r.sources[name]
	if !ok {
		if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() { // a //line comment can name anything
			text, _ := os.ReadFile(name)
			lines = strings.Split(string(text), "\n")
		}
		if r.sources == nil {
			r.sources = make(map[string][]string)
		}
		r.sources[name] = lines
	}
	if n < 1 || n > len(lines) {
		return "", false
	}
	return strings.TrimSuffix(lines[n-1], "\r"), true
}

// near returns p with its name from the user's directory, if that is shorter.
func (r *Report) near(p finding.Place) finding.Place {
	if rel, err := filepath.Rel(r.Dir, p.Filename); err == nil && len(rel) < len(p.Filename) {
		p.Filename = rel
	}
	return p
}

// inRepo returns the path of p from the top of the checkout, if it lies there.
func (r *Report) inRepo(p finding.Place) (string, bool) {
	rel, err := filepath.Rel(r.Repo, p.Filename)
	return filepath.ToSlash(rel), err == nil && filepath.IsLocal(rel)
}

// Errors returns each text of the failures once, with short file names.
func (r *Report) Errors() (texts []string) {
	seen := make(map[string]bool)
	for _, f := range r.Failures {
		if !seen[f.Text] {
			seen[f.Text] = true
			texts = append(texts, strings.TrimPrefix(f.Text, r.Dir+string(filepath.Separator)))
		}
	}
	return texts
}
