package typeassert

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// misform records an assertion of T for *T, or the reverse, whose operand is not
// fully known. The evidence is in the types, and so holds for any caller.
func (r *rule) misform(op *constraint.Op, frames []*solve.Frame) {
	category := categoryOf(op)
	if !r.IsNew(op, category) || op.Type.IsInterface() || op.Type.Deref().Kind != symtype.Named || op.Type.Generic() {
		return
	}
	if op.Misformed() != nil {
		fault, ok := r.Local(solve.Site{Frame: frames[0], Op: op}, category)
		if miss := r.declaredMiss(op, frames); ok && miss.kind != noMiss {
			r.Record(finding{Fault: fault, want: op.Type, miss: miss})
		}
	} else if miss := r.strayMiss(op, frames); miss.kind != noMiss {
		if w, fault := r.Prove(proof.Claim{Op: op, Frames: frames, Category: category, Rigor: proof.Loose}); w != nil {
			r.Record(finding{Fault: fault, want: op.Type, miss: miss})
		}
	}
}

// declaredMiss returns the miss that the declaration of a type and its package's custom show.
func (r *rule) declaredMiss(op *constraint.Op, frames []*solve.Frame) nearMiss {
	miss := nearMiss{kind: methodSet, held: held{typ: otherForm(op.Type)}, inner: op.Misformed()}
	if r.Passes(op.Type, miss.inner) {
		passes := func(f *solve.Frame) bool { return len(r.attempt(solve.Site{Frame: f, Op: op}).Pass) > 0 }
		if slices.ContainsFunc(r.ObjectsOf(solve.Box, op.Type), setsCustom) || slices.ContainsFunc(frames, passes) {
			return nearMiss{}
		}
		miss.kind = custom
	}
	return miss
}

// strayMiss returns the miss of asking unseen code, such as a cache, for one of the
// user's types in a form that nothing puts in an interface, when it was given the other.
func (r *rule) strayMiss(op *constraint.Op, frames []*solve.Frame) nearMiss {
	open := false
	for _, f := range frames {
		set := r.PointsTo(f, op.Src)
		for why := range constraint.NumReasons {
			if set.Has(solve.Unknown(why)) {
				if open = why == constraint.Outside || why == constraint.Dependency; !open {
					return nearMiss{}
				}
			}
		}
	}
	if !open || !r.Own(op.Type.Deref().Pkg) || len(r.ObjectsOf(solve.Box, op.Type)) > 0 {
		return nearMiss{}
	}
	other := otherForm(op.Type)
	boxes := r.ObjectsOf(solve.Box, other)
	given := slices.IndexFunc(boxes, func(box *solve.Object) bool { return r.Escapes(box.First) })
	if given < 0 || slices.ContainsFunc(boxes, isPrototype) || asserts(frames[0].Func, other) || r.Derivable(op.Type) ||
		slices.ContainsFunc(r.Frames(), boxesByReflection) {
		return nearMiss{}
	}
	return nearMiss{kind: stray, held: r.heldIn(boxes[given])}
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
