package finding

import (
	"cmp"
	"iter"
	"slices"
)

// A Result is all that some checks have to say of some packages.
type Result struct {
	Findings []Finding `json:",omitempty"`

	// Notices tell where the analysis was cut short. They fail no run.
	Notices []Notice `json:",omitempty"`

	// Failures names the packages that could not be checked.
	Failures []Failure `json:",omitempty"`

	// Ignores lists the packages' directives that silence findings, and Used
	// those that did, which may lie in imported packages.
	Ignores []Ignore `json:",omitempty"`
	Used    []Span   `json:",omitempty"`
}

// A Failure is an error in a package or in one that it imports.
type Failure struct{ Package, Text string }

// A Notice tells where in a package the analysis was cut short.
type Notice struct {
	Package string
	Remark
}

// A Span is the lines in which a directive silences a check.
type Span struct {
	Package, File string // import path and base name
	First, Last   int
	Check         string // or empty for all
}

// Compare orders spans.
func (s Span) Compare(t Span) int {
	return cmp.Or(cmp.Compare(s.Package, t.Package), cmp.Compare(s.File, t.File),
		s.First-t.First, s.Last-t.Last, cmp.Compare(s.Check, t.Check))
}

// An Ignore is a directive that silences findings.
type Ignore struct {
	Span   Span
	Unused Finding // what to report if it silences nothing
}

// Add adds other to r.
func (r *Result) Add(other Result) {
	r.Findings = append(r.Findings, other.Findings...)
	r.Notices = append(r.Notices, other.Notices...)
	r.Failures = append(r.Failures, other.Failures...)
	r.Ignores = append(r.Ignores, other.Ignores...)
	r.Used = append(r.Used, other.Used...)
}

// Sort puts what is printed of r in order, and drops repeats.
func (r *Result) Sort() {
	r.Findings = sorted(r.Findings, Compare)
	r.Notices = sorted(r.Notices, func(a, b Notice) int { return cmp.Or(a.Pos.Compare(b.Pos), cmp.Compare(a.Text, b.Text)) })
}

func sorted[E any](list []E, compare func(E, E) int) []E {
	slices.SortStableFunc(list, compare)
	return slices.CompactFunc(list, func(a, b E) bool { return compare(a, b) == 0 })
}

// Unused returns a finding for each directive that silenced nothing, although
// ran reports true of the check that it names.
func (r *Result) Unused(ran func(check string) bool) (unused []Finding) {
	used := make(map[Span]bool)
	for _, span := range r.Used {
		used[span] = true
	}
	for _, ig := range r.Ignores {
		if !used[ig.Span] && ran(ig.Span.Check) {
			unused = append(unused, ig.Unused)
		}
	}
	return unused
}

// Places yields each valid place in r, so that it can be changed.
func (r *Result) Places() iter.Seq[*Place] {
	var places []*Place
	for i := range r.Findings {
		places = r.Findings[i].appendPlaces(places)
	}
	for i := range r.Ignores {
		places = r.Ignores[i].Unused.appendPlaces(places)
	}
	for i := range r.Notices {
		places = append(places, &r.Notices[i].Pos)
	}
	return slices.Values(slices.DeleteFunc(places, func(p *Place) bool { return !p.IsValid() }))
}

func (f *Finding) appendPlaces(places []*Place) []*Place {
	places = append(places, &f.Pos, &f.End)
	for i := range f.Steps {
		places = append(places, &f.Steps[i].Pos)
	}
	for _, fix := range f.Fixes {
		for i := range fix.Edits {
			places = append(places, &fix.Edits[i].Pos, &fix.Edits[i].End)
		}
	}
	return places
}
