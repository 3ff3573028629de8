package proof

import (
	"slices"
	"strings"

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

// proveNeverSet records a call of a field that no code sets or tests, and that is
// unknown only because reflection might set it. That is no excuse if the field is
// forgotten, or if nothing in the program sets func or interface fields by reflection.
func (p *prover) proveNeverSet(op *constraint.Op, frames []*solve.Frame) {
	field := p.fieldRead(frames[0].Func, op.Src)
	if field == nil || field.Type.Kind != symtype.Named || field.Type.Opaque() || !p.Sealed(field.Type.Pkg) {
		return
	}
	t, i := field.Type, int(field.Index)
	id := t.Underlying().Members[i].ID
	c := claim{op: op, frames: frames, rigor: loose}
	objects := p.forgetting(t, i)
	if len(objects) == 0 && p.main.IsValid() && id.Exported() && !p.reflects() {
		c.rigor, objects = usual, p.leavingUnset(t, i)
	}
	if len(objects) == 0 || !p.main.IsValid() && id.Exported() && t.Exported() ||
		slices.ContainsFunc(p.Frames(), func(f *solve.Frame) bool { return p.tends(f.Func, field, c.rigor != loose) }) {
		return
	}
	if w, fault := p.prove(c); w != nil {
		origin := Origin{Name: id.Name(), Struct: t, Place: p.madeAt(objects[0])}
		record(p, &p.out.NilCalls, "nil", op, Call{Fault: fault, Nil: origin})
	}
}

// leavingUnset returns the structs of type t that are made without field i, on an unguarded way.
func (p *prover) leavingUnset(t *symtype.Type, i int) (objects []*solve.Object) {
	for _, o := range p.objectsOf(solve.Variable, t) {
		if c := p.content(p.Content(o.First + solve.Loc(symtype.Offset(o.Slots, i)))); len(c.objects) > 0 {
			return nil
		} else if c.unset && p.made(o, usual) {
			objects = append(objects, o)
		}
	}
	return objects
}

// reflects reports whether the program calls code that may put a func or interface
// value in a field by reflection: any dependency but the standard library, where few can.
func (p *prover) reflects() bool {
	if p.reflective == nil {
		p.reflective = new(slices.ContainsFunc(p.Frames(), func(f *solve.Frame) bool {
			pkg := f.Func.Pkg
			first, _, _ := strings.Cut(pkg, "/")
			return strings.Contains(first, ".") && !p.Sealed(pkg) || pkg == "reflect" || pkg == "encoding/gob" || strings.HasPrefix(pkg, "net/rpc")
		}))
	}
	return *p.reflective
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

// tends reports whether fn may set a field, or tests what it holds, or, if that
// counts too, passes that on to where it might be tested.
func (p *prover) tends(fn *constraint.Func, field *constraint.Op, passesToo bool) bool {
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
	holds := func(v constraint.Var) bool { return v != 0 && same(p.fieldRead(fn, v)) }
	return slices.ContainsFunc(fn.Blocks, func(b constraint.Block) bool { return holds(b.Test.Var) }) ||
		passesToo && slices.ContainsFunc(fn.Ops, func(op constraint.Op) bool {
			return !op.Kind.IsCall() && holds(op.Src) || slices.ContainsFunc(op.Args, holds)
		})
}
