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
	Pkg    string // of a package-level variable

	// Assigned is set if nil is stored there, rather than nothing.
	Assigned bool

	// Empty is set if the field or variable is a map, and the nil its missing element.
	Empty bool

	// Key is set if a context has no value for a key.
	Key bool

	Place Place // where the struct or variable is made, or the nil written
}

type variable struct {
	frame *solve.Frame
	v     constraint.Var
}

// origin follows the nil in a variable back to its source.
func (p *prover) origin(f *solve.Frame, v constraint.Var) Origin {
	if m := p.emptyMap(f, v); m != 0 {
		return p.mapOrigin(f, m)
	}
	seen := make(map[variable]bool)
	for queue := []variable{{f, v}}; len(queue) > 0; queue = queue[1:] {
		x := queue[0]
		if seen[x] || !p.operand(x.frame, x.v).provesNil() {
			continue
		}
		seen[x] = true
		queue = append(queue, arguments(x)...)
		for _, op := range p.definitions(x.frame.Func)[x.v] {
			switch site := (solve.Site{Frame: x.frame, Op: op}); {
			case op.Kind == constraint.Nil && constraint.Zero(op.Index) == constraint.Written:
				return Origin{Place: p.place(site)}
			case op.Kind == constraint.Copy:
				queue = append(queue, variable{x.frame, op.Src})
			case op.Kind == constraint.Lookup:
				return Origin{Key: true}
			case op.Kind.IsCall():
				queue = append(queue, results(site, x.v)...)
			case op.Kind == constraint.Load:
				for l := range p.PointsTo(x.frame, op.Src).All() {
					if c := p.content(p.Content(l)); p.Slot(l) != nil && c.provesNil() {
						if stores := p.localStores(l); len(stores) > 0 && !c.unset {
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

// emptyMap returns the variable of a map if v is the result of a lookup in it,
// and nothing is ever stored there. Otherwise it returns 0.
func (p *prover) emptyMap(f *solve.Frame, v constraint.Var) constraint.Var {
	if c := p.operand(f, v); !c.none() || !c.excused {
		return 0
	}
	// Lowering makes a lookup of a Field, a Load, and a Copy that adds the zero value.
	var op *constraint.Op
	for _, kind := range []constraint.Kind{constraint.Copy, constraint.Load, constraint.Field} {
		defs := p.definitions(f.Func)[v]
		if len(defs) == 0 || defs[0].Kind != kind || kind == constraint.Copy && (len(defs) != 2 || defs[1].Kind != constraint.Nil) {
			return 0
		}
		op, v = defs[0], defs[0].Src
	}
	if !op.Type.IsEntry() || p.operand(f, v).empty() {
		return 0
	}
	return v
}

// mapOrigin names the map in m.
func (p *prover) mapOrigin(f *solve.Frame, m constraint.Var) (origin Origin) {
	if defs := p.definitions(f.Func)[m]; len(defs) == 1 && defs[0].Kind == constraint.Load {
		for l := range p.PointsTo(f, defs[0].Src).All() {
			if p.Slot(l) != nil {
				origin = p.describe(l, content{})
			}
		}
	}
	origin.Empty = true
	return origin
}

// arguments returns what the callers pass for x, if it is a parameter.
func arguments(x variable) (args []variable) {
	i := slices.Index(x.frame.Func.Params, x.v)
	for _, e := range x.frame.In {
		at := i
		if e.Op.Kind == constraint.Invoke || e.Op.Kind == constraint.Lookup {
			at-- // the receiver is not among the arguments
		}
		if 0 <= at && at < len(e.Op.Args) {
			args = append(args, variable{e.Frame, e.Op.Args[at]})
		}
	}
	return args
}

// results returns what the callees of a call return in v.
func results(site solve.Site, v constraint.Var) (vars []variable) {
	i := slices.Index(site.Op.Results, v)
	for _, e := range site.Call().Out {
		if i < len(e.Callee.Func.Results) {
			vars = append(vars, variable{e.Callee, e.Callee.Func.Results[i]})
		}
	}
	return vars
}

// localStores returns what the declaring function assigns to the local variable at l.
func (p *prover) localStores(l solve.Loc) (vars []variable) {
	o := p.Object(l)
	if o.Kind != solve.Variable || l != o.First {
		return nil
	}
	for _, maker := range o.Makers {
		for _, op := range maker.Frame.Func.Ops {
			if op.Kind == constraint.Store && op.Dst == maker.Op.Dst {
				vars = append(vars, variable{maker.Frame, op.Src})
			}
		}
	}
	return vars
}

// describe names the location l, which holds c.
func (p *prover) describe(l solve.Loc, c content) Origin {
	o, origin := p.Object(l), Origin{Assigned: c.written || !p.StartsUnset(l)}
	// A field of a dependency's struct, such as an atomic.Value's, means less to
	// the user than the variable or field that holds the struct.
	for slot := p.Slot(l); slot.Up != 0; slot = p.Slot(l) {
		l -= solve.Loc(slot.Up)
		outer := p.Slot(l)
		id := outer.Shape.Members[slot.Field].ID
		if id.Exported() || p.own(id.Pkg()) || outer.Up == 0 && o.Kind != solve.Global {
			origin.Name, origin.Struct = id.Name(), outer.Type.Element()
			if o.Kind == solve.External && outer.Up == 0 {
				origin.Struct = o.Type
			} else if o.Kind == solve.Variable {
				origin.Place = p.madeAt(o)
			}
			return origin
		}
	}
	switch o.Kind {
	case solve.Global:
		origin.Pkg = constraint.PkgOf(o.Name)
		origin.Name = o.Name[len(origin.Pkg)+1:]
	case solve.Variable:
		origin.Name, origin.Place = o.Makers[0].Op.Name, p.madeAt(o)
	}
	return origin
}

// refused reports whether a function that the way calls beforehand, as far as we
// can tell, finds the nil of the given origin and returns an error or panics.
// That is a guard spelled as validation.
func (p *prover) refused(w *way, origin Origin) bool {
	return slices.ContainsFunc(p.callees(w.frames()), func(f *solve.Frame) bool { return p.refuses(f, origin) })
}

func (p *prover) refuses(f *solve.Frame, origin Origin) bool {
	for _, b := range f.Func.Blocks {
		if b.Test.Kind == constraint.NotNil && f.Func.Blocks[b.Succs[1]].Fails && p.operand(f, b.Test.Var).provesNil() {
			if other := p.origin(f, b.Test.Var); other.Name == origin.Name || other.Name == "" || origin.Name == "" {
				return true
			}
		}
	}
	return false
}
