package demand

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
)

// pointsTo returns the locations that v may hold. Nil is not among them.
func (p *pass) pointsTo(v Value) *stream[Loc] {
	out, isNew := memo(&p.values, v)
	if isNew && v.Var != 0 {
		p.visit(func() {
			for def := range v.defs() {
				p.define(def, v.Var, out)
			}
			if i := slices.Index(v.Func.body.Params, v.Var); i >= 0 {
				p.callersOf(v.Func).each(func(e edge) { p.argument(e, i, out) })
			}
			if i := slices.Index(v.Func.body.Free, v.Var); i >= 0 && model.IsDerived(v.Func.Name) {
				out.addUnknown() // the index does not list where it is made
			} else if i >= 0 {
				p.search(key{kind: constraint.Closure, fn: v.Func}, func(site Site) {
					p.pointsTo(site.value(at(site.Op.Args, i))).each(out.add)
				})
			}
		})
	}
	return out
}

// define adds to out what an op puts in its variable v.
func (p *pass) define(site Site, v constraint.Var, out *stream[Loc]) {
	switch op, t := site.Op, site.Type(); op.Kind {
	case constraint.Nil:
	case constraint.Copy, constraint.Excuse:
		p.pointsTo(site.src()).each(out.add)
	case constraint.Alloc, constraint.Global, constraint.Closure:
		out.add(p.object(site))
	case constraint.Field:
		p.pointsTo(site.src()).each(func(l Loc) { out.add(l.field(t, op.Index)) })
	case constraint.Load:
		if t.Aggregate() {
			p.pointsTo(site.src()).each(out.add)
		} else if t.Tracked() {
			p.locate(site, site.src(), func(l Loc) { p.content(l).each(out.add) })
		}
	case constraint.Box:
		switch {
		case t.IsInterface():
			p.pointsTo(site.src()).each(out.add)
		case vague(t):
			out.addUnknown()
		default:
			out.add(p.object(site))
		}
	case constraint.Assert:
		p.assert(site, out)
	case constraint.Call, constraint.CallValue, constraint.Invoke:
		i := slices.Index(op.Results, v)
		p.calleesOf(site).each(func(e edge) {
			if e.callee == nil || i >= len(e.callee.Body().Results) {
				out.addUnknown()
			} else {
				p.pointsTo(Value{e.callee, e.callee.body.Results[i]}).each(out.add)
			}
		})
	default:
		out.addUnknown()
	}
}

// assert adds to out what passes an assertion. This is the paper's type filter.
func (p *pass) assert(site Site, out *stream[Loc]) {
	t := site.Type()
	if vague(t) {
		out.addUnknown()
		return
	}
	p.pointsTo(site.src()).each(func(l Loc) {
		switch {
		case l.unknown():
			out.addUnknown()
		case !l.is(constraint.Box) || !constraint.Form(site.Op.Index).Passes(l.Object.Type, t):
		case t.IsInterface():
			out.add(l)
		default:
			p.unbox(l, out)
		}
	})
}

// unbox adds to out the value in a box.
func (p *pass) unbox(box Loc, out *stream[Loc]) {
	if t := box.Object.Type; t.Aggregate() {
		out.add(box)
	} else if t.Tracked() {
		p.content(box).each(out.add)
	}
}

// argument adds to out what a call passes for parameter i.
func (p *pass) argument(e edge, i int, out *stream[Loc]) {
	switch {
	case e.callee == nil:
		out.addUnknown()
	case e.Op.Kind != constraint.Invoke:
		p.pointsTo(e.value(at(e.Op.Args, i))).each(out.add)
	case i == 0:
		p.unbox(e.box, out)
	default:
		p.pointsTo(e.value(at(e.Op.Args, i-1))).each(out.add)
	}
}

// at returns vars[i], or the untracked variable if there is none.
func at(vars []constraint.Var, i int) constraint.Var {
	if i < len(vars) {
		return vars[i]
	}
	return 0
}
