package engine

import "github.com/aliasvet/aliasvet/internal/effect/modref"

// ModRef returns the analysis of effects that goes with the solution.
func (s *Solution) ModRef() *modref.Analysis {
	if s.modRef == nil {
		s.modRef = modref.New(s.Solver, s.Lowerer, s, s.summaries)
	}
	return s.modRef
}
