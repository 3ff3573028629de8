package typeassert

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// discountUnknown forgets the unknown part of an operand if that cannot have the
// asserted type: an error from a dependency is not one of the user's own.
func (r *rule) discountUnknown(a *attempt) {
	set := r.PointsTo(a.Frame, a.Op.Src)
	unchecked := set.Has(solve.Unknown(constraint.NoBody)) || set.Has(solve.Unknown(constraint.Unsafe)) || set.Has(solve.Unknown(constraint.Thrown))
	if a.unknown != 0 && a.SomeFail && !unchecked && !a.want.IsInterface() && (r.Hidden(a.want.Deref()) || r.isOnlyWrapped(a)) {
		a.unknown = 0
	}
}

// isOnlyWrapped reports whether the operand wraps an error of the user's that is
// asserted, and no dependency is given such an error bare, to give it back. One
// that gets the wrapper, such as a logger, learns of the type but does no more.
func (r *rule) isOnlyWrapped(a *attempt) bool {
	t := a.want.Deref()
	if len(a.Pass) > 0 || t.Kind != symtype.Named || a.want.Method("Error") == nil || !r.Sealed(t.Pkg) || t.Exported() && !r.IsProgram() {
		return false
	}
	if miss := r.miss(a); miss.kind != wrappedError || miss.inner != a.want {
		return false
	}
	boxes := r.ObjectsOf(solve.Box, a.want)
	return !slices.ContainsFunc(r.Frames(), func(f *solve.Frame) bool {
		r.Spend(1)
		return slices.ContainsFunc(handedOver(f), func(v constraint.Var) bool {
			return slices.ContainsFunc(boxes, func(box *solve.Object) bool { return r.PointsTo(f, v).Has(box.First) })
		})
	})
}

// handedOver returns the variables of f whose values go to unseen code as they are.
func handedOver(f *solve.Frame) (vars []constraint.Var) {
	if f.Rooted() {
		vars = append(vars, f.Func.Results...)
	}
	for i := range f.Func.Ops {
		if op := &f.Func.Ops[i]; op.Kind == constraint.Escape {
			vars = append(vars, op.Src)
		}
	}
	for _, c := range f.Calls {
		if c.Unknown != 0 || slices.ContainsFunc(c.Out, func(e *solve.Edge) bool { return e.Callee.Func.Origin == constraint.Missing }) {
			vars = append(vars, c.Op.Args...)
		}
	}
	return vars
}

// discountEdits forgets the unknown part of an operand that is read from a decoded
// document, if that is unknown only because unseen code was shown the document. Such
// code logs or encodes a document, and does not change its numbers to ints.
func (r *rule) discountEdits(a *attempt) {
	if a.unknown != solve.Unknown(constraint.Outside) || a.values.Reasons > 1 || len(a.Pass) > 0 {
		return
	}
	if a.misdecoded() != nil && r.isReadFromKnown(proof.Variable{Frame: a.Frame, Var: a.Op.Src}, make(map[proof.Variable]bool)) {
		a.unknown = 0
	}
}

// isReadFromKnown reports whether all that is unknown in x has been read, in any number of steps, from known objects.
func (r *rule) isReadFromKnown(x proof.Variable, seen map[proof.Variable]bool) bool {
	if r.Spend(1); seen[x] || r.Operand(x.Frame, x.Var).Unknown == 0 {
		return true
	}
	seen[x] = true
	var sources []proof.Variable
	if slices.Contains(x.Frame.Func.Params, x.Var) {
		if sources = proof.Arguments(x); x.Frame.Rooted() {
			return false
		}
	}
	for _, op := range r.Definitions(x.Frame.Func, x.Var) {
		switch site := (solve.Site{Frame: x.Frame, Op: op}); {
		case op.Kind == constraint.Unknown, op.Kind == constraint.Lookup, op.Kind == constraint.Recover:
			return false
		case op.Kind == constraint.Load && !op.Type.Aggregate() && r.isGivenUnknown(site):
			return false
		case op.Kind.IsCall():
			if site.Call() == nil || site.Call().Unknown != 0 {
				return false
			}
			sources = append(sources, proof.Results(site, x.Var)...)
		case op.Src != 0:
			sources = append(sources, proof.Variable{Frame: x.Frame, Var: op.Src})
		}
	}
	return len(sources) > 0 && !slices.ContainsFunc(sources, func(source proof.Variable) bool { return !r.isReadFromKnown(source, seen) })
}

// isGivenUnknown reports whether a load reads an unknown that the program has stored,
// in a location that unseen code cannot reach.
func (r *rule) isGivenUnknown(load solve.Site) bool {
	for l := range r.PointsTo(load.Frame, load.Op.Src).All() {
		if r.Slot(l) != nil && !r.Escapes(l) && r.Values(r.Content(l)).Unknown != 0 {
			return true
		}
	}
	return false
}
