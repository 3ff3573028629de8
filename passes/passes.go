// Package passes lists aliasvet's checks.
package passes

import (
	"slices"

	"github.com/aliasvet/aliasvet/passes/dyncall"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/purity"
	"github.com/aliasvet/aliasvet/passes/typeassert"
	"github.com/aliasvet/aliasvet/passes/unclosed"
	"github.com/aliasvet/aliasvet/passes/useafterclose"
	"golang.org/x/tools/go/analysis"
)

// All returns the checks and the "ignore" analyzer, which reports malformed
// directives, sorted by name.
func All() []*analysis.Analyzer {
	return []*analysis.Analyzer{
		dyncall.Analyzer,
		report.Ignore,
		purity.Analyzer,
		typeassert.Analyzer,
		unclosed.Analyzer,
		useafterclose.Analyzer,
	}
}

// Select returns those of [All] whose names are chosen. Exactly one of them reports
// malformed declarations of protocols: useafterclose, or else ignore, or else the first.
func Select(chosen func(name string) bool) []*analysis.Analyzer {
	checks := slices.DeleteFunc(All(), func(a *analysis.Analyzer) bool { return !chosen(a.Name) })
	if len(checks) > 0 && !slices.Contains(checks, useafterclose.Analyzer) {
		i := max(0, slices.Index(checks, report.Ignore))
		checks[i] = report.WithMalformed(checks[i])
	}
	return checks
}
