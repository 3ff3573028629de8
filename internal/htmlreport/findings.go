package htmlreport

import (
	"fmt"
	"go/token"
	"slices"
	"sync"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/aliasvet/aliasvet/internal/suite"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
)

// Findings are what the checks report. They hold on to no syntax, so the
// packages that were checked need not stay in memory.
type Findings struct {
	list  []finding.Finding
	files map[string]string // the import path of each Go file that was checked

	// actual gives a position as it is before //line directives apply.
	actual map[token.Position]token.Position
}

// Check runs a suite on packages, and keeps what the aliasvet command would show.
func Check(s *suite.Suite, pkgs []*packages.Package) (*Findings, error) {
	known, err := s.Baseline()
	if err != nil {
		return nil, err
	}
	f := &Findings{files: make(map[string]string), actual: make(map[token.Position]token.Position)}
	var (
		mu     sync.Mutex
		result finding.Result
	)
	gather := func(pass *analysis.Pass, c *finding.Collector) error {
		mu.Lock()
		defer mu.Unlock()
		result.Add(c.Result)
		for _, found := range c.Findings {
			d := c.Diagnostic(found)
			for _, r := range append(slices.Clip(d.Related), analysis.RelatedInformation{Pos: d.Pos}) {
				f.actual[pass.Fset.Position(r.Pos)] = pass.Fset.PositionFor(r.Pos, false)
			}
		}
		return nil
	}
	checks := s.Checks()
	for i, check := range checks {
		checks[i] = finding.Collecting(check, false, gather)
	}
	graph, err := checker.Analyze(checks, pkgs, nil)
	if err != nil {
		return nil, err
	}
	for act := range graph.All() { // causes come before their consequences
		if act.Err != nil {
			return nil, fmt.Errorf("%s: %w", act, act.Err)
		}
	}

	dirs := make(map[string]string)
	for pkg := range packages.Postorder(pkgs) {
		dirs[pkg.PkgPath] = pkg.Dir
	}
	for p := range result.Places() {
		p.Locate(dirs)
	}
	for _, pkg := range pkgs {
		for _, name := range pkg.GoFiles {
			f.files[name] = pkg.PkgPath
		}
	}
	result.Sort() // a package and its variant for tests find the same
	f.list = known.New(s.Included(result.Findings))
	return f, nil
}

func (f *Findings) position(p finding.Place) position {
	return position{f.actual[p.Position], p.Position}
}
