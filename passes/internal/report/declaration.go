package report

import (
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/analysis"
)

// Malformed reports the faults in declarations of protocols.
func Malformed(pass *analysis.Pass, problems []protocol.Problem) {
	for _, p := range problems {
		Report(pass, Finding{Diagnostic: analysis.Diagnostic{Pos: p.Pos, Category: "directive", Message: p.Message}})
	}
}

// WithMalformed returns a copy of check that also reports the package's malformed
// //aliasvet:opens, closes, uses and keeps comments.
func WithMalformed(check *analysis.Analyzer) *analysis.Analyzer {
	extended := *check
	extended.Run = func(pass *analysis.Pass) (any, error) {
		_, problems := protocol.Directives(pass.Files, pass.TypesInfo)
		Malformed(pass, problems)
		return check.Run(pass)
	}
	return &extended
}
