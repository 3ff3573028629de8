package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A field is forgotten if a function that makes the struct is given a value for it
// and leaves it out. No guard makes a call of such a field right.

// forgetting returns the structs of type t that are made with field i forgotten.
func (p *prover) forgetting(t *symtype.Type, i int) (objects []*solve.Object) {
	for _, o := range p.objectsOf(solve.Variable, t) {
		if o.Makers[0].Op.Forgets(i) {
			objects = append(objects, o)
		}
	}
	return objects
}

// isForgotten reports whether a nil is that of a forgotten field.
func (p *prover) isForgotten(origin Origin) bool {
	if origin.Struct == nil || origin.Assigned || origin.Empty {
		return false
	}
	i := slices.IndexFunc(origin.Struct.Underlying().Members, func(m symtype.Member) bool { return m.ID.Name() == origin.Name })
	return i >= 0 && slices.ContainsFunc(p.forgetting(origin.Struct, i), func(o *solve.Object) bool {
		return !origin.Place.IsValid() || origin.Place == p.madeAt(o)
	})
}

// proveForgotten records a call of a forgotten field that is unknown only because
// reflection might set it: other packages cannot name it, and its own only calls it.
func (p *prover) proveForgotten(op *constraint.Op, frames []*solve.Frame) {
	field := p.fieldRead(frames[0].Func, op.Src)
	if field == nil || field.Type.Kind != symtype.Named || field.Type.Opaque() {
		return
	}
	objects := p.forgetting(field.Type, int(field.Index))
	id := field.Type.Underlying().Members[field.Index].ID
	if len(objects) == 0 || id.Exported() && field.Type.Exported() || !p.Sealed(field.Type.Pkg) ||
		slices.ContainsFunc(p.Frames(), func(f *solve.Frame) bool { return p.tends(f.Func, field) }) {
		return
	}
	if w, fault := p.prove(claim{op: op, frames: frames, rigor: loose}); w != nil {
		origin := Origin{Name: id.Name(), Struct: field.Type, Place: p.madeAt(objects[0])}
		record(p, &p.out.NilCalls, "nil", op, Call{Fault: fault, Nil: origin})
	}
}

// fieldRead returns the Field op if v is the content of a field, and otherwise nil.
func (p *prover) fieldRead(fn *constraint.Func, v constraint.Var) *constraint.Op {
	defs := p.definitions(fn)
	if len(defs[v]) != 1 || defs[v][0].Kind != constraint.Load {
		return nil
	}
	if addr := defs[defs[v][0].Src]; len(addr) == 1 && addr[0].Kind == constraint.Field {
		return addr[0]
	}
	return nil
}

// tends reports whether fn may set a field, or branches on what it holds.
func (p *prover) tends(fn *constraint.Func, field *constraint.Op) bool {
	same := func(op *constraint.Op) bool {
		return op != nil && op.Kind == constraint.Field && op.Index == field.Index && op.Type.Shape() == field.Type.Shape()
	}
	if fn.Origin != constraint.Lowered {
		return false
	}
	for ref := range fn.Writes() {
		if ref.Index == int(field.Index) && ref.Struct == field.Type.Shape() {
			return true
		}
	}
	return slices.ContainsFunc(fn.Blocks, func(b constraint.Block) bool { return b.Test.Var != 0 && same(p.fieldRead(fn, b.Test.Var)) })
}
