package pointer

import (
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// Effects are the objects that some code may modify and use, by itself or
// through the functions that it calls. A struct is listed field by field.
//
// A set that is not complete may also hold the objects that escape, and those
// that functions called by unseen code touch.
type Effects struct{ Mod, Use Set }

// Effects returns the effects of an instruction or of an [*ssa.Function], over
// all contexts. Those of a function leave out the variables on its stack. Those
// of a go or defer statement are the effects of its call, whenever that runs.
func (r *Result) Effects(code ssa.Node) Effects { return r.effects(code, 0) }

// EffectsOn is like [Result.Effects] for a method, or an instruction in one,
// when its receiver points to the given object.
func (r *Result) EffectsOn(code ssa.Node, receiver Object) Effects {
	if receiver.result != r {
		return Effects{}
	}
	return r.effects(code, receiver.loc)
}

func (r *Result) effects(code ssa.Node, receiver solve.Loc) (effects Effects) {
	r.use(func(s *engine.Solution) {
		e := s.ModRef().Of(code, receiver)
		effects = Effects{r.set(e.Mod.Locs, !e.Mod.Open), r.set(e.Use.Locs, !e.Use.Open)}
	})
	return effects
}

// MayModify reports whether instr may change the variable that addr points to,
// or part of it. If it is false, a call leaves that variable or field alone.
// It does not account for other goroutines.
func (r *Result) MayModify(instr ssa.Instruction, addr ssa.Value) bool {
	may := true
	r.use(func(s *engine.Solution) { may = s.ModRef().MayModify(instr, addr) })
	return may
}
