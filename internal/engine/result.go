// Package engine runs the solver on a package or on a whole program, and
// answers in terms of SSA. Packages pointer and pointsto are its public faces.
package engine

import (
	"go/token"
	"sync"

	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/internal/effect/modref"
	"github.com/aliasvet/aliasvet/internal/lower"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/ssa"
)

// A Result is a solution that is computed when it is first needed. The zero
// Result knows nothing.
type Result struct {
	// No field is exported, as package pointer would export it too.
	summaries effect.Imports // nil for a whole program

	mu       sync.Mutex
	compute  func() *Solution
	solution *Solution
	fallback func() *Demand // if the budget ran out
}

// A Solution is a solved program and the SSA that it came from.
type Solution struct {
	*solve.Solver
	Lowerer *lower.Lowerer
	Fset    *token.FileSet

	// Findings is set for a package, not for a whole program.
	Findings proof.Findings

	summaries effect.Imports
	modRef    *modref.Analysis
	closures  map[*ssa.Function]solve.Set // made on first use

	// These are for a whole program, not for a package.
	program *program
	graph   *callgraph.Graph
}

// Summaries returns what was given to [Result.SetSummaries].
func (r *Result) Summaries() effect.Imports { return r.summaries }

// SetSummaries gives r the effects of the functions of other packages, before its first use.
func (r *Result) SetSummaries(summaries effect.Imports) { r.summaries = summaries }

// Use calls f with the solution and reports true, unless there is none because
// the budget ran out or the analysis failed. Even reading a solution changes
// it, so one f runs at a time, and f must not call Use.
func (r *Result) Use(f func(*Solution)) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if compute := r.compute; compute != nil {
		r.compute = nil
		if r.solution = compute(); r.solution != nil {
			r.solution.summaries = r.summaries
		}
	}
	if r.solution != nil {
		f(r.solution)
	}
	return r.solution != nil
}

// Findings returns what the solution of a package proves.
func (r *Result) Findings() (findings proof.Findings) {
	r.Use(func(s *Solution) { findings = s.Findings })
	return findings
}
