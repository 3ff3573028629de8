package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// discountUnknown forgets the unknown part of an operand if that cannot have the
// asserted type: an error from a dependency is not one of the user's own.
func (p *prover) discountUnknown(a *attempt) {
	set := p.PointsTo(a.Frame, a.Op.Src)
	unchecked := set.Has(solve.Unknown(constraint.NoBody)) || set.Has(solve.Unknown(constraint.Unsafe)) || set.Has(solve.Unknown(constraint.Thrown))
	if a.unknown != 0 && len(a.fail) > 0 && !unchecked && !a.want.IsInterface() && (p.Hidden(a.want.Deref()) || p.isOnlyWrapped(a)) {
		a.unknown = 0
	}
}

// isOnlyWrapped reports whether the operand wraps an error of the user's that is
// asserted, and no dependency is given such an error bare, to give it back. One
// that gets the wrapper, such as a logger, learns of the type but does no more.
func (p *prover) isOnlyWrapped(a *attempt) bool {
	t := a.want.Deref()
	if len(a.pass) > 0 || t.Kind != symtype.Named || a.want.Method("Error") == nil || !p.Sealed(t.Pkg) || t.Exported() && !p.main.IsValid() {
		return false
	}
	if miss := p.nearMiss(a); miss.Kind != WrappedError || miss.Inner != a.want {
		return false
	}
	boxes := p.objectsOf(solve.Box, a.want)
	return !slices.ContainsFunc(p.Frames(), func(f *solve.Frame) bool {
		p.effort++
		return slices.ContainsFunc(handedOver(f), func(v constraint.Var) bool {
			return slices.ContainsFunc(boxes, func(box *solve.Object) bool { return p.PointsTo(f, v).Has(box.First) })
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

// discountEdits forgets the unknown part of an operand that is read from decoded
// JSON, if that is unknown only because unseen code was shown the document. Such
// code logs or encodes a document, and does not change its numbers to ints.
func (p *prover) discountEdits(a *attempt) {
	if a.unknown != solve.Unknown(constraint.Outside) || a.reasons > 1 || len(a.pass) > 0 {
		return
	}
	decoded := func(box *solve.Object) bool { return isDecoded(box) && box.Type == jsonCounterpart(a.want) }
	if slices.ContainsFunc(a.fail, decoded) && p.isReadFromKnown(variable{a.Frame, a.Op.Src}, make(map[variable]bool)) {
		a.unknown = 0
	}
}

// isReadFromKnown reports whether all that is unknown in x has been read, in any number of steps, from known objects.
func (p *prover) isReadFromKnown(x variable, seen map[variable]bool) bool {
	if p.effort++; seen[x] || p.operand(x.frame, x.v).unknown == 0 {
		return true
	}
	seen[x] = true
	var sources []variable
	if slices.Contains(x.frame.Func.Params, x.v) {
		if sources = arguments(x); x.frame.Rooted() {
			return false
		}
	}
	for _, op := range p.definitions(x.frame.Func)[x.v] {
		switch site := (solve.Site{Frame: x.frame, Op: op}); {
		case op.Kind == constraint.Unknown, op.Kind == constraint.Lookup, op.Kind == constraint.Recover:
			return false
		case op.Kind == constraint.Load && !op.Type.Aggregate() && p.isGivenUnknown(site):
			return false
		case op.Kind.IsCall():
			if site.Call() == nil || site.Call().Unknown != 0 {
				return false
			}
			sources = append(sources, results(site, x.v)...)
		case op.Src != 0:
			sources = append(sources, variable{x.frame, op.Src})
		}
	}
	return len(sources) > 0 && !slices.ContainsFunc(sources, func(source variable) bool { return !p.isReadFromKnown(source, seen) })
}

// isGivenUnknown reports whether a load reads an unknown that the program has stored,
// in a location that unseen code cannot reach.
func (p *prover) isGivenUnknown(load solve.Site) bool {
	for l := range p.PointsTo(load.Frame, load.Op.Src).All() {
		if p.Slot(l) != nil && !p.Escapes(l) && p.content(p.Content(l)).unknown != 0 {
			return true
		}
	}
	return false
}
