package verdict

import (
	"go/token"
	"iter"

	"golang.org/x/tools/go/ssa"
)

// Instr returns the call or assertion at a position of the package, or nil.
func (r *Reporter) Instr(pos token.Pos) ssa.Instruction {
	if r.instrs == nil {
		r.instrs = make(map[token.Pos]ssa.Instruction)
		for _, fn := range r.Code.Funcs {
			for instr := range Instructions(fn) {
				switch instr := instr.(type) {
				case ssa.CallInstruction:
					r.instrs[instr.Common().Pos()] = instr
				case *ssa.TypeAssert:
					r.instrs[instr.Pos()] = instr
				}
			}
		}
		delete(r.instrs, token.NoPos)
	}
	return r.instrs[pos]
}

// Instructions yields the instructions of fn.
func Instructions(fn *ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if !yield(instr) {
					return
				}
			}
		}
	}
}

// IsNil reports whether v is the constant nil.
func IsNil(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.IsNil()
}

// NilTested returns the value that cmp compares with nil, or nil.
func NilTested(cmp *ssa.BinOp) ssa.Value {
	switch {
	case IsNil(cmp.Y):
		return cmp.X
	case IsNil(cmp.X):
		return cmp.Y
	}
	return nil
}
