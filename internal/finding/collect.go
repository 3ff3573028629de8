package finding

import (
	"cmp"
	"go/token"
	"maps"
	"slices"

	"golang.org/x/tools/go/analysis"
)

// A Collector takes what one check finds in one package, in place of the driver.
type Collector struct {
	Result

	// KnowsNolint is set if the driver honours //nolint comments by itself, and
	// would call one unused if it never saw the finding.
	KnowsNolint bool

	diagnostics []analysis.Diagnostic // parallel to Findings
	at          map[Place][]int       // the indices of the findings at each place
	sources     sources
}

// collectorKey stands for the collector among the results that a pass is given.
var collectorKey = new(analysis.Analyzer)

// Collecting returns a copy of check that reports to a collector, and then calls
// done with it. What the check reports without a severity is an answer to a
// question, and counts as a note.
func Collecting(check *analysis.Analyzer, knowsNolint bool, done func(*analysis.Pass, *Collector) error) *analysis.Analyzer {
	collecting := *check
	collecting.Run = func(pass *analysis.Pass) (any, error) {
		c := &Collector{KnowsNolint: knowsNolint}
		attached := *pass
		attached.ResultOf = maps.Clone(pass.ResultOf)
		attached.ResultOf[collectorKey] = c
		attached.Report = func(d analysis.Diagnostic) { c.Collect(pass, d, Note, nil) }
		result, err := check.Run(&attached)
		if err != nil {
			return nil, err
		}
		return result, done(pass, c)
	}
	return &collecting
}

// CollectorOf returns the collector of pass, or nil.
func CollectorOf(pass *analysis.Pass) *Collector {
	c, _ := pass.ResultOf[collectorKey].(*Collector)
	return c
}

// Collect adds a finding.
func (c *Collector) Collect(pass *analysis.Pass, d analysis.Diagnostic, severity Severity, steps []Remark) {
	if c.at == nil {
		c.at, c.sources = map[Place][]int{}, sources{}
	}
	f := c.sources.finding(pass, d, severity)
	f.Steps = steps
	c.at[f.Pos] = append(c.at[f.Pos], len(c.Findings))
	c.Findings, c.diagnostics = append(c.Findings, f), append(c.diagnostics, d)
}

// Diagnostic returns one of the findings as the check made it.
func (c *Collector) Diagnostic(f Finding) analysis.Diagnostic {
	candidates := c.at[f.Pos]
	return c.diagnostics[candidates[slices.IndexFunc(candidates, func(i int) bool { return f.Is(c.Findings[i]) })]]
}

// New returns the finding for a diagnostic of pass.
func New(pass *analysis.Pass, d analysis.Diagnostic, severity Severity) Finding {
	return sources{}.finding(pass, d, severity)
}

func (s sources) finding(pass *analysis.Pass, d analysis.Diagnostic, severity Severity) Finding {
	place := func(pos token.Pos) Place { return Place{Position: pass.Fset.Position(pos)} }
	f := Finding{
		Identity: s.identify(pass, d.Pos),
		Category: d.Category,
		Severity: severity,
		Message:  d.Message,
		Pos:      place(d.Pos),
		End:      place(cmp.Or(d.End, d.Pos)),
	}
	for _, suggested := range d.SuggestedFixes {
		fix := Fix{Message: suggested.Message}
		for _, edit := range suggested.TextEdits {
			fix.Edits = append(fix.Edits, Edit{place(edit.Pos), place(cmp.Or(edit.End, edit.Pos)), string(edit.NewText)})
		}
		// The offsets of an edit to generated code, such as cgo's, do not fit the file that it names.
		if f.Pos.Position == pass.Fset.PositionFor(d.Pos, false) {
			f.Fixes = append(f.Fixes, fix)
		}
	}
	return f
}
