// Package passes lists aliasvet's checks.
package passes

import (
	"golang.org/x/tools/go/analysis"
)

// All returns the checks, sorted by name.
func All() []*analysis.Analyzer {
	return []*analysis.Analyzer{
		// dyncall

		// purity

		// typeassert

		// unclosed, useafterclose
	}
}
