// Package plugin makes aliasvet a module plugin of golangci-lint v2.
//
// Importing it registers a linter named aliasvet. The files .custom-gcl.yml and
// .golangci.yml in the example directory show how to build and configure it.
package plugin

import (
	"os"
	"strings"

	"github.com/aliasvet/aliasvet/internal/suite"
	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"
)

func init() { register.Plugin("aliasvet", newLinter) }

// A linter is the checks as the plugin's settings, and then .aliasvet.yml, set them up.
type linter struct{ *suite.Suite }

func newLinter(settings any) (register.LinterPlugin, error) {
	s := suite.New()
	if err := s.Decode(settings); err != nil {
		return nil, err
	}
	dir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	return linter{s}, s.Load(dir)
}

func (linter) GetLoadMode() string { return register.LoadModeTypesInfo }

// BuildAnalyzers returns checks that report no related positions. Golangci-lint
// would make each an issue of its own, which a //nolint on the finding does not cover.
func (l linter) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	if err := l.CheckProtocols(l.Root, nil); err != nil {
		return nil, err
	}
	digest, err := l.Digest()
	checks := l.For(suite.Driver{NamesChecks: true, KnowsNolint: true})
	if digest != "" {
		checks = keyedBy(digest, checks)
	}
	return checks, err
}

// keyedBy makes digest a part of golangci-lint's cache keys. It files issues under
// the names of all the checks, and facts under the name of their analyzer.
func keyedBy(digest string, checks []*analysis.Analyzer) []*analysis.Analyzer {
	var rename func([]*analysis.Analyzer)
	rename = func(required []*analysis.Analyzer) {
		for _, a := range required {
			if len(a.FactTypes) > 0 && !strings.HasSuffix(a.Name, digest) {
				a.Name += "__" + digest
			}
			rename(a.Requires)
		}
	}
	for _, check := range checks {
		rename(check.Requires)
	}
	return append(checks, &analysis.Analyzer{
		Name: "settings__" + digest,
		Doc:  "stand for the settings in cache keys",
		Run:  func(*analysis.Pass) (any, error) { return nil, nil },
	})
}
