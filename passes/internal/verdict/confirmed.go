package verdict

import (
	"fmt"
	"slices"

	"github.com/aliasvet/aliasvet/passes/internal/operand"
	"github.com/aliasvet/aliasvet/passes/internal/report"
)

// The categories of the faults that a path confirms, which both checks have.
const (
	catFailure = "failure"
	catPath    = "path"
)

// Paths returns what the paths of the package show.
func (r *Reporter) Paths() operand.Findings {
	return r.Pass.ResultOf[operand.Analyzer].(*operand.Result).Findings()
}

// ReportConfirmed reports that subject, such as "type assertion", panics because of the named value.
func (r *Reporter) ReportConfirmed(f operand.Fault, subject, value string) {
	reason := value + " is nil"
	if f.Held != "" {
		reason = fmt.Sprintf("%s holds %s, not %s", value, f.Held, f.Want)
		if f.Cause.Kind != operand.Certain {
			reason += ","
		}
	}
	f.Category = catPath
	at := r.Place(f.Cause.Pos)
	var first []report.Step
	switch cause := f.Cause; {
	case cause.Kind == operand.Failure:
		f.Category, reason = catFailure, fmt.Sprintf("%s when %s fails (at %s)", reason, cause.Text, at)
		first = append(first, Step(at, "%s fails, and %s is nil", cause.Text, value))
		f.Steps = slices.DeleteFunc(slices.Clone(f.Steps), func(s report.Step) bool { return s.Pos < cause.Pos })
	case cause.Kind == operand.Test && cause.Text != "":
		reason = fmt.Sprintf("%s when %s (at %s)", reason, cause.Text, at)
	case cause.Kind == operand.Test:
		reason += " on one of the paths to it"
	case cause.Kind == operand.Outcome:
		reason = fmt.Sprintf("%s on one of the paths through %s (called at %s)", reason, cause.Text, at)
	case cause.Kind == operand.NoValue:
		reason = "the context has no value for this key"
	case f.Held == "":
		reason += " at that point"
	}
	r.Report(f.Fault, subject+" panics", reason, append(first, f.Steps...)...)
}
