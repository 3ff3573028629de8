package pointer

import (
	"github.com/aliasvet/aliasvet/internal/effect/modref"
	"github.com/aliasvet/aliasvet/internal/engine"
	"golang.org/x/tools/go/ssa"
)

// A DefUse says that what Def writes to an object, Use may read. A call stands
// for the writes and reads of a callee whose body the analysis does not have.
type DefUse struct {
	Object   Object
	Def, Use ssa.Instruction

	// DefCalls and UseCalls are the calls that lead to Def and Use, outermost
	// first. Only [Contextual] pairs have them.
	DefCalls, UseCalls []ssa.CallInstruction
}

// A DefUseKind is one of the def-use analyses of Milanova, Rountev and Ryder.
type DefUseKind int

const (
	// Plain pairs let whatever a function writes reach all its callers, and
	// whatever reaches a call of it reach all that it reads.
	Plain DefUseKind = iota

	// ObjectSensitive pairs are the plain ones that remain when each context
	// of a function is taken by itself.
	ObjectSensitive

	// Contextual pairs are object-sensitive, and belong to the function in
	// which the way to the definition and the way to the use part. There is one
	// for each two statements of that function, with the shortest chains of
	// calls from them. Objects that cannot outlive a call are left out.
	Contextual
)

// DefUses returns the def-use pairs of heap and package-level variables whose
// use is in fn or, if contextual, that belong to fn. No write is taken to undo
// another. They are complete unless unseen code may write what fn reads, or
// there are too many contextual ones to list.
func (r *Result) DefUses(fn *ssa.Function, kind DefUseKind) (pairs []DefUse, complete bool) {
	var found []modref.Pair
	r.use(func(s *engine.Solution) {
		if kind == Contextual {
			found, complete = s.ModRef().Contextual(fn)
		} else {
			found, complete = s.ModRef().Pairs(fn, kind == Plain)
		}
	})
	for _, p := range found {
		pair := DefUse{Object: Object{result: r, loc: p.Loc}}
		pair.DefCalls, pair.Def = splitChain(p.Def)
		pair.UseCalls, pair.Use = splitChain(p.Use)
		pairs = append(pairs, pair)
	}
	return pairs, complete
}

func splitChain(chain []ssa.Instruction) (calls []ssa.CallInstruction, last ssa.Instruction) {
	for _, call := range chain[:len(chain)-1] {
		calls = append(calls, call.(ssa.CallInstruction))
	}
	return calls, chain[len(chain)-1]
}
