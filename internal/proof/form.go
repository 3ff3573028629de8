package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// misform records an assertion of T for *T, or the reverse, whose operand need
// not be known. The evidence is in the types, and so holds for any caller.
func (p *prover) misform(op *constraint.Op, frames []*solve.Frame) {
	in := op.Misformed()
	if in == nil {
		return
	}
	miss := Miss{Kind: MethodSet, Held: Held{Type: otherForm(op.Type)}, Inner: in}
	if p.Passes(op.Type, in) {
		passes := func(f *solve.Frame) bool { return len(p.attempt(solve.Site{Frame: f, Op: op}).pass) > 0 }
		if slices.ContainsFunc(p.objectsOf(solve.Box, op.Type), setsCustom) || slices.ContainsFunc(frames, passes) {
			return
		}
		miss.Kind = Custom
	}
	list, name := &p.out.NearMisses, "near miss"
	if constraint.Form(op.Index) == constraint.Single {
		list, name = &p.out.Panics, "panics"
	}
	if fault, ok := p.local(solve.Site{Frame: frames[0], Op: op}); ok {
		record(p, list, name, op, Assertion{Fault: fault, Want: op.Type, Miss: miss})
	}
}

func otherForm(t *symtype.Type) *symtype.Type {
	if t.Kind == symtype.Pointer {
		return t.Elem()
	}
	return symtype.PointerTo(t)
}

// setsCustom reports whether a box is made for an interface other than any.
func setsCustom(box *solve.Object) bool {
	return slices.ContainsFunc(box.Makers, func(maker solve.Site) bool { return maker.Op.Types[0] != box.Type.Table().Any() })
}
