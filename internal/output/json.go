package output

import (
	"encoding/json"
	"io"

	"github.com/aliasvet/aliasvet/internal/finding"
)

// noticeKey stands among the names of the checks for the notices.
const noticeKey = "notice"

type jsonDiagnostic struct {
	Category    string        `json:"category,omitempty"`
	Posn        string        `json:"posn"`
	End         string        `json:"end"`
	Message     string        `json:"message"`
	Severity    string        `json:"severity,omitempty"`
	Fingerprint string        `json:"fingerprint,omitempty"`
	Fixes       []jsonFix     `json:"suggested_fixes,omitempty"`
	Related     []jsonRelated `json:"related,omitempty"`
}

type jsonFix struct {
	Message string     `json:"message"`
	Edits   []jsonEdit `json:"edits"`
}

type jsonEdit struct {
	Filename string `json:"filename"`
	Start    int    `json:"start"`
	End      int    `json:"end"`
	New      string `json:"new"`
}

type jsonRelated struct {
	Posn    string `json:"posn"`
	End     string `json:"end"`
	Message string `json:"message"`
}

// A jsonOutcome is the diagnostics of a check on a package, or its error.
type jsonOutcome struct {
	diagnostics []jsonDiagnostic
	err         string
}

func (o *jsonOutcome) MarshalJSON() ([]byte, error) {
	if o.err != "" {
		return json.Marshal(map[string]string{"error": o.err})
	}
	return json.Marshal(o.diagnostics)
}

// A jsonTree is indexed by the ID of a package, and then by the name of a check.
type jsonTree map[string]map[string]*jsonOutcome

func (t jsonTree) at(id, check string) *jsonOutcome {
	if t[id] == nil {
		t[id] = make(map[string]*jsonOutcome)
	}
	if t[id][check] == nil {
		t[id][check] = new(jsonOutcome)
	}
	return t[id][check]
}

func (t jsonTree) add(id, check string, d jsonDiagnostic) {
	o := t.at(id, check)
	o.diagnostics = append(o.diagnostics, d)
}

// JSON writes the format of go/analysis. As there, a finding is listed under
// each variant of its package that has the file.
func (r *Report) JSON(w io.Writer) error {
	ids, testIDs := make(map[string][]string), make(map[string][]string)
	for _, pkg := range r.Packages {
		if ids[pkg.PkgPath] = append(ids[pkg.PkgPath], pkg.ID); pkg.ForTest != "" {
			testIDs[pkg.PkgPath] = append(testIDs[pkg.PkgPath], pkg.ID)
		}
	}
	tree := make(jsonTree)
	for i, f := range r.Findings {
		variants := ids[f.Package]
		if f.Pos.InTest() && testIDs[f.Package] != nil {
			variants = testIDs[f.Package]
		}
		for _, id := range variants {
			tree.add(id, f.Check, diagnosticOf(f, r.Fingerprints[i]))
		}
	}
	for _, n := range r.Notices {
		tree.add(n.Package, noticeKey, jsonDiagnostic{Posn: n.Pos.String(), End: n.Pos.String(), Message: n.Text})
	}
	for _, f := range r.Failures {
		for _, id := range ids[f.Package] {
			for _, check := range r.Checks {
				tree.at(id, check.Name).err = f.Text
			}
		}
	}
	enc := json.NewEncoder(w)
	enc.SetIndent("", "\t")
	return enc.Encode(tree)
}

func diagnosticOf(f finding.Finding, fingerprint string) jsonDiagnostic {
	d := jsonDiagnostic{
		Category: f.Category, Posn: f.Pos.String(), End: f.End.String(), Message: f.Labeled(), // as under go vet
		Severity: f.Severity.String(), Fingerprint: fingerprint,
	}
	for _, fix := range f.Fixes {
		var edits []jsonEdit
		for _, e := range fix.Edits {
			edits = append(edits, jsonEdit{e.Pos.Filename, e.Pos.Offset, e.End.Offset, e.New})
		}
		d.Fixes = append(d.Fixes, jsonFix{fix.Message, edits})
	}
	for _, step := range f.Steps {
		d.Related = append(d.Related, jsonRelated{step.Pos.String(), step.Pos.String(), step.Text})
	}
	return d
}
