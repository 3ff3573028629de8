package suite

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/finding"
	"golang.org/x/tools/go/analysis"
)

// A Driver describes one that prints diagnostics by itself, and fails on any.
type Driver struct {
	// NamesChecks is set if it says which check a diagnostic is from, and
	// KnowsNolint if it honours //nolint comments.
	NamesChecks, KnowsNolint bool

	// Explain asks for a finding's steps as its related positions.
	Explain bool

	// OnFindings, if set, is called when a check has findings, shown or not.
	OnFindings func()
}

// For returns the chosen checks for a driver. They report only what would fail
// the run, since the driver has no way to show the rest.
func (s *Suite) For(driver Driver) []*analysis.Analyzer {
	checks := s.Checks()
	for i, check := range checks {
		checks[i] = finding.Collecting(check, driver.KnowsNolint, func(pass *analysis.Pass, c *finding.Collector) error {
			return s.report(pass, c, driver)
		})
	}
	return checks
}

func (s *Suite) report(pass *analysis.Pass, c *finding.Collector, driver Driver) error {
	if len(c.Findings) == 0 {
		return nil
	}
	if driver.OnFindings != nil {
		driver.OnFindings()
	}
	baseline, err := s.Baseline()
	if err != nil {
		return err
	}
	// As in a whole run, the entries of the baseline are handed out in the order of the source.
	result := finding.Result{Findings: slices.Clone(c.Findings)}
	result.Sort()
	for _, f := range baseline.New(s.Included(result.Findings)) {
		if !s.FailOn.Fails(f.Severity) {
			continue
		}
		d := c.Diagnostic(f)
		if !driver.NamesChecks {
			d.Message = f.Labeled()
		}
		if !driver.Explain {
			d.Related = nil
		}
		pass.Report(d)
	}
	return nil
}
