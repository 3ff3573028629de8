package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// An Origin says where a nil comes from. It is zero if that was not found.
type Origin struct {
	// Name is the field of Struct, or else the variable, that holds the nil.
	// If it is empty, the nil is written at Place.
	Name   string
	Struct *symtype.Type
	Pkg    string // of a package-level Variable

	// Assigned is set if nil is stored there, rather than nothing.
	Assigned bool

	// Empty is set if the field or variable is a map, and the nil its missing element.
	Empty bool

	// Key is set if a context has no value for a key.
	Key bool

	Place Place // where the struct or Variable is made, or the nil written
}

// A Variable is a variable in a frame.
type Variable struct {
	Frame *solve.Frame
	Var   constraint.Var
}

// Origin follows the nil in a variable back to its source.
func (p *Prover) Origin(f *solve.Frame, v constraint.Var) Origin {
	if m := p.EmptyMap(f, v); m != 0 {
		return p.mapOrigin(f, m)
	}
	seen := make(map[Variable]bool)
	for queue := []Variable{{f, v}}; len(queue) > 0; queue = queue[1:] {
		x := queue[0]
		if seen[x] || !p.Operand(x.Frame, x.Var).ProvesNil() {
			continue
		}
		seen[x] = true
		queue = append(queue, Arguments(x)...)
		for _, op := range p.Definitions(x.Frame.Func, x.Var) {
			switch site := (solve.Site{Frame: x.Frame, Op: op}); {
			case op.Kind == constraint.Nil && constraint.Zero(op.Index) == constraint.Written:
				return Origin{Place: p.Place(site)}
			case op.Kind == constraint.Copy:
				queue = append(queue, Variable{x.Frame, op.Src})
			case op.Kind == constraint.Lookup:
				return Origin{Key: true}
			case op.Kind.IsCall():
				queue = append(queue, Results(site, x.Var)...)
			case op.Kind == constraint.Load:
				for l := range p.PointsTo(x.Frame, op.Src).All() {
					if c := p.Values(p.Content(l)); p.Slot(l) != nil && c.ProvesNil() {
						if stores := p.localStores(l); len(stores) > 0 && !c.Unset {
							queue = append(queue, stores...)
						} else if origin := p.describe(l, c); origin.Name != "" {
							return origin
						}
					}
				}
			}
		}
	}
	return Origin{}
}

// EmptyMap returns the variable of a map if v is the result of a lookup in it,
// and nothing is ever stored there. Otherwise it returns 0.
func (p *Prover) EmptyMap(f *solve.Frame, v constraint.Var) constraint.Var {
	if c := p.Operand(f, v); !c.None() || !c.Excused {
		return 0
	}
	// Lowering makes a lookup of a Field, a Load, and a Copy that adds the zero value.
	var op *constraint.Op
	for _, kind := range []constraint.Kind{constraint.Copy, constraint.Load, constraint.Field} {
		defs := p.Definitions(f.Func, v)
		if len(defs) == 0 || defs[0].Kind != kind || kind == constraint.Copy && (len(defs) != 2 || defs[1].Kind != constraint.Nil) {
			return 0
		}
		op, v = defs[0], defs[0].Src
	}
	if !op.Type.IsEntry() || p.Operand(f, v).Set.Empty() {
		return 0
	}
	return v
}

// mapOrigin names the map in m.
func (p *Prover) mapOrigin(f *solve.Frame, m constraint.Var) (origin Origin) {
	if defs := p.Definitions(f.Func, m); len(defs) == 1 && defs[0].Kind == constraint.Load {
		for l := range p.PointsTo(f, defs[0].Src).All() {
			if p.Slot(l) != nil {
				origin = p.describe(l, new(Values))
			}
		}
	}
	origin.Empty = true
	return origin
}

// Arguments returns what the callers pass for x, if it is a parameter.
func Arguments(x Variable) (args []Variable) {
	i := slices.Index(x.Frame.Func.Params, x.Var)
	for _, e := range x.Frame.In {
		at := i
		if e.Op.Kind == constraint.Invoke || e.Op.Kind == constraint.Lookup {
			at-- // the receiver is not among the arguments
		}
		if 0 <= at && at < len(e.Op.Args) {
			args = append(args, Variable{e.Frame, e.Op.Args[at]})
		}
	}
	return args
}

// Results returns what the callees of a call return in v.
func Results(site solve.Site, v constraint.Var) (vars []Variable) {
	i := slices.Index(site.Op.Results, v)
	for _, e := range site.Call().Out {
		if i < len(e.Callee.Func.Results) {
			vars = append(vars, Variable{e.Callee, e.Callee.Func.Results[i]})
		}
	}
	return vars
}

// localStores returns what the declaring function assigns to the local variable at l.
func (p *Prover) localStores(l solve.Loc) (vars []Variable) {
	o := p.Object(l)
	if o.Kind != solve.Variable || l != o.First {
		return nil
	}
	for _, maker := range o.Makers {
		for _, op := range maker.Frame.Func.Ops {
			if op.Kind == constraint.Store && op.Dst == maker.Op.Dst {
				vars = append(vars, Variable{maker.Frame, op.Src})
			}
		}
	}
	return vars
}

// describe names the location l, which holds c.
func (p *Prover) describe(l solve.Loc, c *Values) Origin {
	o, origin := p.Object(l), Origin{Assigned: c.Written || !p.StartsUnset(l)}
	// A field of a dependency's struct, such as an atomic.Value's, means less to
	// the user than the variable or field that holds the struct.
	for slot := p.Slot(l); slot.Up != 0; slot = p.Slot(l) {
		l -= solve.Loc(slot.Up)
		outer := p.Slot(l)
		id := outer.Shape.Members[slot.Field].ID
		if id.Exported() || p.Own(id.Pkg()) || outer.Up == 0 && o.Kind != solve.Global {
			origin.Name, origin.Struct = id.Name(), outer.Type.Element()
			if o.Kind == solve.External && outer.Up == 0 {
				origin.Struct = o.Type
			} else if o.Kind == solve.Variable {
				origin.Place = p.MadeAt(o)
			}
			return origin
		}
	}
	switch o.Kind {
	case solve.Global:
		origin.Pkg = constraint.PkgOf(o.Name)
		origin.Name = o.Name[len(origin.Pkg)+1:]
	case solve.Variable:
		origin.Name, origin.Place = o.Makers[0].Op.Name, p.MadeAt(o)
	}
	return origin
}

// Refused reports whether a function that the way calls beforehand, as far as we
// can tell, finds the nil of the given origin and returns an error or panics.
// That is a guard spelled as validation.
func (p *Prover) Refused(w *Way, origin Origin) bool {
	return slices.ContainsFunc(p.Callees(w.frames()), func(f *solve.Frame) bool { return p.refuses(f, origin) })
}

func (p *Prover) refuses(f *solve.Frame, origin Origin) bool {
	for _, b := range f.Func.Blocks {
		if b.Test.Kind == constraint.NotNil && f.Func.Blocks[b.Succs[1]].Fails && p.Operand(f, b.Test.Var).ProvesNil() {
			if other := p.Origin(f, b.Test.Var); other.Name == origin.Name || other.Name == "" || origin.Name == "" {
				return true
			}
		}
	}
	return false
}
