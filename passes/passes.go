// Package passes lists aliasvet's checks.
package passes

import (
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
