// Package plugin makes aliasvet a module plugin of golangci-lint v2.
//
// Importing it registers a linter named aliasvet. The files .custom-gcl.yml and
// .golangci.yml in the example directory show how to build and configure it.
package plugin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/passes"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"
)

func init() { register.Plugin("aliasvet", newLinter) }

// A linter is the analyzers that the settings choose.
type linter []*analysis.Analyzer

func (l linter) BuildAnalyzers() ([]*analysis.Analyzer, error) { return l, nil }

func (linter) GetLoadMode() string { return register.LoadModeTypesInfo }

func newLinter(raw any) (register.LinterPlugin, error) {
	s, err := register.DecodeSettings[settings](raw)
	if err != nil {
		return nil, fmt.Errorf("%w (the settings are enable, disable, %s)", err, strings.Join(flagNames(), ", "))
	}
	if err := s.setFlags(append(passes.All(), pointsto.Analyzer)); err != nil {
		return nil, err
	}
	return choose(passes.All(), s.Enable, s.Disable)
}

// choose returns the analyzers to enable, or all if none is named, less those to
// disable.
func choose(all []*analysis.Analyzer, enable, disable []string) (linter, error) {
	var names []string
	for _, a := range all {
		names = append(names, a.Name)
	}
	for _, name := range slices.Concat(enable, disable) {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("unknown check %q: the checks are %s", name, strings.Join(names, ", "))
		}
	}
	var chosen linter
	for _, a := range all {
		if (len(enable) == 0 || slices.Contains(enable, a.Name)) && !slices.Contains(disable, a.Name) {
			chosen = append(chosen, withoutRelated(a))
		}
	}
	return chosen, nil
}

// withoutRelated returns a copy of a whose diagnostics have no related
// positions. Golangci-lint would make each an issue of its own, which a
// //nolint on the finding does not cover, and the messages name them anyway.
func withoutRelated(a *analysis.Analyzer) *analysis.Analyzer {
	if len(a.FactTypes) > 0 {
		return a // no two analyzers may share a type of fact
	}
	plain := *a
	plain.Run = func(pass *analysis.Pass) (any, error) {
		filtered := *pass
		filtered.Report = func(d analysis.Diagnostic) {
			d.Related = nil
			pass.Report(d)
		}
		return a.Run(&filtered)
	}
	return &plain
}
