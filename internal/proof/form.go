package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// misform records an assertion of T for *T, or the reverse, whose operand is not
// fully known. The evidence is in the types, and so holds for any caller.
func (p *prover) misform(op *constraint.Op, frames []*solve.Frame) {
	list, name := &p.out.NearMisses, "near miss"
	if constraint.Form(op.Index) == constraint.Single {
		list, name = &p.out.Panics, "panics"
	}
	if !p.isNew(op, name) || op.Type.IsInterface() || op.Type.Deref().Kind != symtype.Named || op.Type.Generic() {
		return
	}
	if op.Misformed() != nil {
		fault, ok := p.local(solve.Site{Frame: frames[0], Op: op})
		if miss := p.declaredMiss(op, frames); ok && miss.Kind != NoMiss {
			record(p, list, name, op, Assertion{Fault: fault, Want: op.Type, Miss: miss})
		}
	} else if miss := p.strayMiss(op, frames); miss.Kind != NoMiss {
		if w, fault := p.prove(claim{op: op, frames: frames, rigor: loose}); w != nil {
			record(p, list, name, op, Assertion{Fault: fault, Want: op.Type, Miss: miss})
		}
	}
}

// declaredMiss returns the miss that the declaration of a type and its package's custom show.
func (p *prover) declaredMiss(op *constraint.Op, frames []*solve.Frame) Miss {
	miss := Miss{Kind: MethodSet, Held: Held{Type: otherForm(op.Type)}, Inner: op.Misformed()}
	if p.Passes(op.Type, miss.Inner) {
		passes := func(f *solve.Frame) bool { return len(p.attempt(solve.Site{Frame: f, Op: op}).pass) > 0 }
		if slices.ContainsFunc(p.objectsOf(solve.Box, op.Type), setsCustom) || slices.ContainsFunc(frames, passes) {
			return Miss{}
		}
		miss.Kind = Custom
	}
	return miss
}

// strayMiss returns the miss of asking unseen code, such as a cache, for one of the
// user's types in a form that nothing puts in an interface, when it was given the other.
func (p *prover) strayMiss(op *constraint.Op, frames []*solve.Frame) Miss {
	open := false
	for _, f := range frames {
		for l := range p.PointsTo(f, op.Src).All() {
			if l.IsUnknown() && l.Reason() != constraint.Outside && l.Reason() != constraint.Dependency {
				return Miss{}
			}
			open = open || l.IsUnknown()
		}
	}
	if !open || !p.own(op.Type.Deref().Pkg) || len(p.objectsOf(solve.Box, op.Type)) > 0 {
		return Miss{}
	}
	other := otherForm(op.Type)
	boxes := p.objectsOf(solve.Box, other)
	given := slices.IndexFunc(boxes, func(box *solve.Object) bool { return p.Escapes(box.First) })
	if given < 0 || slices.ContainsFunc(boxes, isPrototype) || asserts(frames[0].Func, other) || p.Derivable(op.Type) ||
		slices.ContainsFunc(p.Frames(), boxesByReflection) {
		return Miss{}
	}
	return Miss{Kind: Stray, Held: p.held(boxes[given])}
}

func isPrototype(box *solve.Object) bool { return box.Makers[0].Op.Mode&constraint.Prototype != 0 }

// boxesByReflection reports whether the user's code in f turns a reflect.Value
// into an interface, which can then hold either form of any type.
func boxesByReflection(f *solve.Frame) bool {
	return f.Func.Origin == constraint.Lowered && slices.ContainsFunc(f.Func.Ops, func(op constraint.Op) bool {
		return op.Kind == constraint.Call && (op.Name == "(reflect.Value).Interface" || op.Name == "reflect.TypeAssert")
	})
}

// asserts reports whether fn has an assertion to t.
func asserts(fn *constraint.Func, t *symtype.Type) bool {
	return slices.ContainsFunc(fn.Ops, func(op constraint.Op) bool { return op.Kind == constraint.Assert && op.Type == t })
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
