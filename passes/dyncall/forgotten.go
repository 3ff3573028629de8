package dyncall

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A field is forgotten if a function that makes the struct is given a value for it
// and leaves it out. No guard makes a call of such a field right.

// forgetting returns the structs of type t that are made with field i forgotten.
func (r *rule) forgetting(t *symtype.Type, i int) (objects []*solve.Object) {
	for _, o := range r.ObjectsOf(solve.Variable, t) {
		if o.Makers[0].Op.Forgets(i) {
			objects = append(objects, o)
		}
	}
	return objects
}

// isForgotten reports whether a nil is that of a forgotten field.
func (r *rule) isForgotten(origin proof.Origin) bool {
	if origin.Struct == nil || origin.Assigned || origin.Empty {
		return false
	}
	i := slices.IndexFunc(origin.Struct.Underlying().Members, func(m symtype.Member) bool { return m.ID.Name() == origin.Name })
	return i >= 0 && slices.ContainsFunc(r.forgetting(origin.Struct, i), func(o *solve.Object) bool {
		return !origin.Place.IsValid() || origin.Place == r.MadeAt(o)
	})
}

// proveNeverSet records a call of a field that no code sets or tests, and that is
// unknown only because reflection might set it. That is no excuse if the field is
// forgotten, or if nothing in the program sets func or interface fields by reflection.
func (r *rule) proveNeverSet(op *constraint.Op, frames []*solve.Frame) {
	field := r.fieldRead(frames[0].Func, op.Src)
	if field == nil || field.Type.Kind != symtype.Named || field.Type.Opaque() || !r.Sealed(field.Type.Pkg) {
		return
	}
	t, i := field.Type, int(field.Index)
	id := t.Underlying().Members[i].ID
	c := proof.Claim{Op: op, Frames: frames, Category: catNil, Rigor: proof.Loose}
	objects := r.forgetting(t, i)
	if len(objects) == 0 && r.IsProgram() && id.Exported() && !r.reflects() {
		c.Rigor, objects = proof.Usual, r.leavingUnset(t, i)
	}
	if len(objects) == 0 || !r.IsProgram() && id.Exported() && t.Exported() ||
		slices.ContainsFunc(r.Frames(), func(f *solve.Frame) bool { return r.tends(f.Func, field, c.Rigor != proof.Loose) }) {
		return
	}
	if w, fault := r.Prove(c); w != nil {
		origin := proof.Origin{Name: id.Name(), Struct: t, Place: r.MadeAt(objects[0])}
		r.Record(finding{Fault: fault, origin: origin})
	}
}

// leavingUnset returns the structs of type t that are made without field i, on an unguarded way.
func (r *rule) leavingUnset(t *symtype.Type, i int) (objects []*solve.Object) {
	for _, o := range r.ObjectsOf(solve.Variable, t) {
		if c := r.Values(r.Content(o.First + solve.Loc(symtype.Offset(o.Slots, i)))); len(c.Objects) > 0 {
			return nil
		} else if c.Unset && r.Made(o, proof.Usual) {
			objects = append(objects, o)
		}
	}
	return objects
}

// reflects reports whether the program calls code that may put a func or interface
// value in a field by reflection: any dependency but the standard library, where few can.
func (r *rule) reflects() bool {
	if r.reflective == nil {
		r.reflective = new(slices.ContainsFunc(r.Frames(), func(f *solve.Frame) bool {
			pkg := f.Func.Pkg
			first, _, _ := strings.Cut(pkg, "/")
			return strings.Contains(first, ".") && !r.Sealed(pkg) || pkg == "reflect" || pkg == "encoding/gob" || strings.HasPrefix(pkg, "net/rpc")
		}))
	}
	return *r.reflective
}

// fieldRead returns the Field op if v is the content of a field, and otherwise nil.
func (r *rule) fieldRead(fn *constraint.Func, v constraint.Var) *constraint.Op {
	defs := r.Definitions(fn, v)
	if len(defs) != 1 || defs[0].Kind != constraint.Load {
		return nil
	}
	if addr := r.Definitions(fn, defs[0].Src); len(addr) == 1 && addr[0].Kind == constraint.Field {
		return addr[0]
	}
	return nil
}

// tends reports whether fn may set a field, or tests what it holds, or, if that
// counts too, passes that on to where it might be tested.
func (r *rule) tends(fn *constraint.Func, field *constraint.Op, passesToo bool) bool {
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
	holds := func(v constraint.Var) bool { return v != 0 && same(r.fieldRead(fn, v)) }
	return slices.ContainsFunc(fn.Blocks, func(b constraint.Block) bool { return holds(b.Test.Var) }) ||
		passesToo && slices.ContainsFunc(fn.Ops, func(op constraint.Op) bool {
			return !op.Kind.IsCall() && holds(op.Src) || slices.ContainsFunc(op.Args, holds)
		})
}
