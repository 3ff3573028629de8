// Package passes lists aliasvet's checks.
package passes

import (
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
)

// All returns the checks and the "ignore" analyzer, which reports malformed
// directives, sorted by name.
func All() []*analysis.Analyzer {
	return []*analysis.Analyzer{
		// dyncall

		report.Analyzer,

		// purity

		// typeassert

		// unclosed, useafterclose
	}
}
