package report

import (
	"fmt"
	"go/token"
	"path/filepath"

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
type Severity uint8

const (
	Error   Severity = iota // a panic, or lost data
	Warning                 // a leak that can repeat
	Note                    // a leak in a test, or once per process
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
	if !pass.ResultOf[Analyzer].(*ignored).covers(pass.Analyzer.Name, f) {
		pass.Report(f.Diagnostic)
	}
}

// Line formats a position for use inside a message, as in "store.go:14".
func Line(posn token.Position) string {
	return fmt.Sprintf("%s:%d", filepath.Base(posn.Filename), posn.Line)
}

// Skips reports whether nothing is reported in the file that holds pos, so that
// a check can spare itself the work.
func Skips(pass *analysis.Pass, pos token.Pos) bool {
	return pass.ResultOf[Analyzer].(*ignored).skips(pos)
}
