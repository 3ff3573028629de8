package main

import (
	"encoding/json"
	"go/token"
	"os"
	"slices"
	"sync"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/aliasvet/aliasvet/internal/runner"
	"github.com/aliasvet/aliasvet/internal/suite"
	"golang.org/x/tools/go/analysis"
)

// checksForRunner returns the checks, and sets [contain.Listener], for a job of the runner's.
func checksForRunner(s *suite.Suite, job *runner.Job) []*analysis.Analyzer {
	var mu sync.Mutex
	send := func(result finding.Result) error {
		if job.Fix != nil {
			return nil // the runner has it, and the output is for a diff
		}
		mu.Lock()
		defer mu.Unlock()
		return json.NewEncoder(os.Stdout).Encode(result)
	}
	contain.Listener = func(posn token.Position, text string) {
		notice := finding.Notice{Package: job.ImportPath, Remark: finding.Remark{Pos: finding.Place{Position: posn}, Text: text}}
		if err := send(finding.Result{Notices: []finding.Notice{notice}}); err != nil {
			exit(err)
		}
	}
	checks := s.Checks()
	for i, check := range checks {
		checks[i] = finding.Collecting(check, false, func(pass *analysis.Pass, c *finding.Collector) error {
			if job.FactsOnly {
				return nil
			}
			for _, f := range c.Findings {
				if slices.ContainsFunc(job.Fix, f.Is) {
					pass.Report(c.Diagnostic(f))
				}
			}
			return send(c.Result)
		})
	}
	return checks
}
