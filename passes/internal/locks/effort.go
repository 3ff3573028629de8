package locks

import (
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// Effort skips the functions that leave locks alone, and the many that only
// lock one mutex and at once defer its unlock. One whose callees merely may hand
// a lock over can hold no finding.
func (r *rule) Effort(callee *fate.Callee) paths.Effort {
	var own []ssa.CallInstruction
	effort := paths.Skip
	for call, inner := range r.callees(callee.Body) {
		if call != nil && (acquires(inner) || releases(inner)) {
			own = append(own, call)
		} else if s := r.Summary(inner); hasSureEffect(s) {
			return paths.Full
		} else if hasEffect(s) {
			effort = paths.Brief
		}
	}
	if len(own) == 0 || len(own) == 2 && r.isBracket(own[0], own[1]) {
		return effort
	}
	return paths.Full
}

func (r *rule) isBracket(first, second ssa.CallInstruction) bool {
	lock, unlock := r.Callee(first.Common()), r.Callee(second.Common())
	_, deferred := second.(*ssa.Defer)
	return deferred && first.Block() == second.Block() && !inLoopBody(first.Block()) &&
		acquires(lock) && releases(unlock) && stdlib.IsForReading(lock.Name) == stdlib.IsForReading(unlock.Name)
}

// inLoopBody reports whether b is dominated by the header of a loop.
func inLoopBody(b *ssa.BasicBlock) bool {
	for ; b != nil; b = b.Idom() {
		if slices.ContainsFunc(b.Preds, b.Dominates) {
			return true
		}
	}
	return false
}

// callees yields the known functions that fn calls, and with a nil call those
// that it makes closures of.
func (r *rule) callees(fn *ssa.Function) iter.Seq2[ssa.CallInstruction, *fate.Callee] {
	return func(yield func(ssa.CallInstruction, *fate.Callee) bool) {
		for instr := range gotypes.Instructions(fn) {
			var callee *fate.Callee
			call, isCall := instr.(ssa.CallInstruction)
			if isCall {
				callee = r.Callee(call.Common())
			} else if closure, ok := instr.(*ssa.MakeClosure); ok {
				callee = r.Static(closure.Fn.(*ssa.Function))
			}
			if callee != nil && !yield(call, callee) {
				return
			}
		}
	}
}

// hasEffect reports whether a function can leave a mutex otherwise than it found it.
func hasEffect(s *paths.Summary) bool {
	return s != nil && slices.ContainsFunc(s.Cases, func(k paths.Case) bool { return len(k.Updates)+len(k.Made) > 0 })
}

func hasSureEffect(s *paths.Summary) bool {
	isSure := func(o paths.ObjectRecord) bool { return o.Attr.(hold).state != unknown }
	return s != nil && slices.ContainsFunc(s.Cases, func(k paths.Case) bool { return slices.ContainsFunc(slices.Concat(k.Updates, k.Made), isSure) })
}

// isLopsided reports whether fn itself only locks, or only unlocks.
func (r *rule) isLopsided(fn *ssa.Function) bool {
	var locks, unlocks bool
	for _, callee := range r.callees(fn) {
		locks, unlocks = locks || acquires(callee), unlocks || releases(callee)
	}
	return locks != unlocks
}

func acquires(callee *fate.Callee) bool {
	role := stdlib.RoleOf(callee.Name)
	return role == stdlib.Locks || role == stdlib.TriesLock
}

func releases(callee *fate.Callee) bool { return stdlib.RoleOf(callee.Name) == stdlib.Unlocks }
