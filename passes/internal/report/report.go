package report

import (
	"fmt"
	"go/token"
	"path/filepath"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/analysis"
)

// A Finding is a diagnostic and where its fault lies.
type Finding struct {
	analysis.Diagnostic

	// Fault is set when the faulty line is in another package, and the
	// diagnostic is placed at the call that leads there.
	Fault Fault

	// Severity says how much harm the fault does.
	Severity Severity

	// Steps lead to the fault, in the order in which they happen.
	Steps []Step
}

// A Severity says how much harm a fault does.
type Severity = finding.Severity

const (
	Error   = finding.Error   // a panic, or lost data
	Warning = finding.Warning // a leak that can repeat; in a test file, it counts as a note
	Note    = finding.Note    // a leak in a test, or once per process
)

// A Step is one thing that happens on the way to a fault.
type Step struct {
	Pos  token.Pos // valid if the step is in the package being analyzed
	Line Fault     // otherwise
	Text string    // such as "f is opened"
}

// A Fault is a line of another package.
type Fault struct {
	Package string // import path
	File    string // base name
	Line    int
}

// Report reports a finding of pass's analyzer, which must require [Analyzer],
// unless the user has silenced it.
func Report(pass *analysis.Pass, f Finding) {
	if Skips(pass, f.Pos) {
		return
	}
	c := finding.CollectorOf(pass)
	spans := silenceOf(pass).covering(pass, f, c != nil && c.KnowsNolint)
	if len(spans) == 0 {
		deliver(pass, f)
	} else if c != nil {
		c.Used = append(c.Used, spans...)
	}
}

// deliver hands a finding to the collector. A driver without one gets no
// severity, and the steps only as related positions.
func deliver(pass *analysis.Pass, f Finding) {
	var steps []finding.Remark
	for _, step := range f.Steps {
		remark := finding.Remark{Pos: step.place(pass.Fset), Text: step.Text}
		related := analysis.RelatedInformation{Pos: step.Pos, Message: step.Text}
		if !step.Pos.IsValid() {
			related.Pos, related.Message = f.Pos, remark.String()
		}
		steps, f.Related = append(steps, remark), append(f.Related, related)
	}
	if f.Severity == Warning && gotypes.InTestFile(pass.Fset, f.Pos) {
		f.Severity = Note
	}
	if c := finding.CollectorOf(pass); c != nil {
		c.Collect(pass, f.Diagnostic, f.Severity, steps)
	} else {
		pass.Report(f.Diagnostic)
	}
}

func (s Step) place(fset *token.FileSet) finding.Place {
	if s.Pos.IsValid() {
		return finding.Place{Position: fset.Position(s.Pos)}
	}
	return finding.Place{Package: s.Line.Package, Position: token.Position{Filename: s.Line.File, Line: s.Line.Line}}
}

// Line formats a position for use inside a message, as in "store.go:14".
func Line(posn token.Position) string {
	return fmt.Sprintf("%s:%d", filepath.Base(posn.Filename), posn.Line)
}

// Skips reports whether nothing is reported in the file that holds pos, so that
// a check can spare itself the work.
func Skips(pass *analysis.Pass, pos token.Pos) bool { return silenceOf(pass).skips(pos) }
