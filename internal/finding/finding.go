// Package finding holds the results of the checks in a form that outlives the
// analysis, so that they can be cached, compared with a baseline and printed.
//
// A diagnostic of go/analysis has no room for a severity, nor for steps in other
// packages. A driver that wants those gives each pass a [Collector].
package finding

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"go/token"
	"path"
	"path/filepath"
	"strings"
)

// A Finding is one thing that a check reports.
type Finding struct {
	Identity
	Category string `json:",omitempty"`
	Severity Severity
	Message  string
	Pos, End Place
	Steps    []Remark `json:",omitempty"`
	Fixes    []Fix    `json:",omitempty"`
}

// An Identity is what stays of a finding when lines move, files are renamed or
// the message is reworded. Findings on equal lines of one function share it.
type Identity struct {
	Package  string `json:"package"`
	Function string `json:"function,omitempty"` // or another declaration
	Check    string `json:"check"`
	Code     string `json:"code"` // the line, without comments or layout

	// Near has a byte of hash for each line around it. It only tells apart findings
	// that are otherwise the same, and is no part of [Identity.Key].
	Near string `json:"near,omitempty"`
}

// Key returns the part of id that two findings must share to be the same.
func (id Identity) Key() Identity {
	id.Near = ""
	return id
}

// A Remark is a text about a place, such as a step on the way to a fault.
type Remark struct {
	Pos  Place `json:",omitzero"`
	Text string
}

// String returns the text, after the place if there is one.
func (r Remark) String() string {
	if !r.Pos.IsValid() {
		return r.Text
	}
	return fmt.Sprintf("%s: %s", r.Pos, r.Text)
}

// A Fix is a change that removes a finding.
type Fix struct {
	Message string
	Edits   []Edit
}

// An Edit replaces a stretch of a file.
type Edit struct {
	Pos, End Place
	New      string
}

// A Place is a position in a file. If Package is set, Filename is relative to
// that package's directory, wherever that may be.
type Place struct {
	token.Position
	Package string `json:",omitempty"`
}

// String returns the place as "file:line:column", with an import path for an unknown directory.
func (p Place) String() string {
	if p.Package != "" {
		p.Filename = path.Join(p.Package, p.Filename)
	}
	return p.Position.String()
}

// Locate puts the place into its package's directory, if dirs has that.
func (p *Place) Locate(dirs map[string]string) {
	if dir := dirs[p.Package]; dir != "" && p.Package != "" {
		p.Package, p.Filename = "", filepath.Join(dir, p.Filename)
	}
}

// Compare orders places by file and then within it.
func (p Place) Compare(q Place) int {
	return cmp.Or(cmp.Compare(p.Package, q.Package), cmp.Compare(p.Filename, q.Filename), p.Line-q.Line, p.Column-q.Column)
}

// InTest reports whether the place is in a test file.
func (p Place) InTest() bool { return strings.HasSuffix(p.Filename, "_test.go") }

// Compare orders findings by their places.
func Compare(a, b Finding) int {
	return cmp.Or(a.Pos.Compare(b.Pos), cmp.Compare(a.Check, b.Check), cmp.Compare(a.Message, b.Message))
}

// Is reports whether f and g say the same of the same place.
func (f Finding) Is(g Finding) bool { return Compare(f, g) == 0 }

// Labeled returns the message followed by the names of the check and the severity.
func (f Finding) Labeled() string { return fmt.Sprintf("%s [%s, %s]", f.Message, f.Check, f.Severity) }

// Fingerprints returns a name for each of the sorted findings that is as lasting
// as its identity. Those that share one are numbered.
func Fingerprints(findings []Finding) []string {
	var prints []string
	seen := make(map[Identity]int)
	for _, f := range findings {
		seen[f.Key()]++
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q", f.Package, f.Function, f.Check, f.Code))
		prints = append(prints, fmt.Sprintf("%x:%d", sum[:12], seen[f.Key()]))
	}
	return prints
}
