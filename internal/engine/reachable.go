package engine

import (
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"golang.org/x/tools/go/ssa"
)

// Reachable returns the functions that have a body and a frame, in the order of their discovery.
func (s *Solution) Reachable() (funcs []*ssa.Function) {
	seen := make(map[*constraint.Func]bool)
	for _, f := range s.Frames() {
		if f.Func.Origin == constraint.Lowered && !seen[f.Func] {
			seen[f.Func] = true
			if body := s.Lowerer.Source(f.Func); body != nil {
				funcs = append(funcs, body.SSA)
			}
		}
	}
	return funcs
}

// Copies returns the reachable functions that are made from the same source as
// fn: itself, its instances, and its like in the variants of its package.
func (s *Solution) Copies(fn *ssa.Function) []*ssa.Function {
	if fn == nil {
		return nil
	}
	return slices.DeleteFunc(s.Reachable(), func(other *ssa.Function) bool {
		return other != fn && (fn.Syntax() == nil || other.Syntax() != fn.Syntax())
	})
}

// Nodes yields the parameters, captured variables and instructions of fn.
func Nodes(fn *ssa.Function) iter.Seq[ssa.Node] {
	return func(yield func(ssa.Node) bool) {
		for _, v := range fn.Params {
			if !yield(v) {
				return
			}
		}
		for _, v := range fn.FreeVars {
			if !yield(v) {
				return
			}
		}
		for _, block := range fn.Blocks {
			for _, instr := range block.Instrs {
				if !yield(instr.(ssa.Node)) {
					return
				}
			}
		}
	}
}
