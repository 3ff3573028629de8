package demand

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
)

// A trail is where a location goes. Its members are the ops that act on the
// location, as opposed to passing it on; the zero touch means that it is lost.
// A lost location is followed no further, as its listeners assume the worst.
type trail struct {
	stream[touch]
	loc     Loc
	holders seen[Value]
}

// A touch is an op that gets a location in its variable v.
type touch struct {
	Site
	v constraint.Var
}

type trailKey struct {
	loc    Loc
	access constraint.Access // for a field of every struct, which has a trail for each
}

// follow returns the trail of a location in an object.
func (p *pass) follow(l Loc) *trail {
	tr, isNew := memo(&p.trails, trailKey{loc: l})
	if !isNew {
		return tr
	}
	tr.loc = l
	start := func(site Site) { p.reach(tr, site.dst()) }
	switch o := l.Object; {
	case l.Slot != 0:
		p.follow(l.parent()).each(func(t touch) {
			if t.Op == nil {
				tr.addUnknown()
			} else if t.Op.Kind == constraint.Field && t.Op.Index == l.slot().Field {
				start(t.Site)
			}
		})
	case o.Kind != constraint.Closure && p.surrounds[o.Type.Shape()]:
		tr.addUnknown()
	case o.Kind != constraint.Global:
		for _, site := range p.makers(o) {
			start(site)
		}
	case p.openVars[o.Name] || !p.config.Sealed(constraint.PkgOf(o.Name)):
		tr.addUnknown()
	default:
		p.search(key{kind: constraint.Global, name: o.Name}, start)
	}
	return tr
}

// followMatch returns the trail of the addresses of k, a field of every struct,
// that have the given access.
func (p *pass) followMatch(k Loc, access constraint.Access) *trail {
	tr, isNew := memo(&p.trails, trailKey{k, access})
	if tr.loc = k; isNew && !p.closed(k) {
		tr.addUnknown()
	} else if isNew {
		field := key{kind: constraint.Field, access: access, typ: k.Object.Type, field: k.slot().Field}
		p.search(field, func(site Site) { p.reach(tr, site.dst()) })
	}
	return tr
}

// reach extends a trail to v, where the zero Value is unseen code.
func (p *pass) reach(tr *trail, v Value) {
	if v.Func == nil {
		tr.addUnknown()
	}
	if v.Var == 0 || tr.unknown || !tr.holders.add(v) {
		return
	}
	p.visit(func() {
		for use := range v.uses() {
			if !tr.unknown {
				p.step(tr, touch{use, v.Var})
			}
		}
		if i := slices.Index(v.Func.body.Results, v.Var); i >= 0 && !tr.unknown {
			p.callersOf(v.Func).each(func(e edge) {
				if e.callee == nil {
					tr.addUnknown()
				} else {
					p.reach(tr, e.value(at(e.Op.Results, i)))
				}
			})
		}
	})
}

// step takes a trail through one op.
func (p *pass) step(tr *trail, use touch) {
	switch op, t := use.Op, use.Type(); op.Kind {
	case constraint.Clear:
	case constraint.Copy, constraint.Excuse:
		p.reach(tr, use.dst())
	case constraint.Field:
		if tr.loc.fits(t) {
			tr.add(use)
		} else {
			tr.addUnknown()
		}
	case constraint.Load:
		if t.Aggregate() {
			p.reach(tr, use.dst())
		} else {
			tr.add(use)
		}
	case constraint.Store:
		tr.add(use)
		if op.Src == use.v && !t.Aggregate() {
			p.locate(use.Site, use.dst(), func(l Loc) { p.stash(tr, l) })
		}
	case constraint.Box:
		p.stepBox(tr, use)
	case constraint.Assert:
		p.stepAssert(tr, use)
	case constraint.Closure:
		fn := use.named()
		for i, arg := range op.Args {
			if arg == use.v {
				p.reach(tr, fn.variable(fn.Body().Free, i))
			}
		}
	case constraint.Call, constraint.CallValue, constraint.Invoke:
		p.stepCall(tr, use)
	default:
		tr.addUnknown()
	}
}

// stash extends a trail to all that reads l.
func (p *pass) stash(tr *trail, l Loc) {
	if !tr.unknown {
		p.readersOf(l).each(func(v Value) { p.reach(tr, v) })
	}
}

func (p *pass) stepBox(tr *trail, use touch) {
	switch t := use.Type(); {
	case t.IsInterface():
		p.reach(tr, use.dst())
	case vague(t):
		tr.addUnknown()
	case t.Aggregate():
		tr.add(use)
	default:
		p.stash(tr, p.object(use.Site))
	}
}

func (p *pass) stepAssert(tr *trail, use touch) {
	switch t := use.Type(); {
	case vague(t):
		tr.addUnknown()
	case !tr.loc.is(constraint.Box) || !constraint.Form(use.Op.Index).Passes(tr.loc.Object.Type, t):
	case t.IsInterface():
		p.reach(tr, use.dst())
	default:
		p.stepOut(tr, use, use.dst())
	}
}

// stepOut takes the trail of a box through an op that puts its value in v.
func (p *pass) stepOut(tr *trail, use touch, v Value) {
	if tr.loc.Object.Type.Aggregate() {
		p.reach(tr, v)
	} else {
		tr.add(use)
	}
}

func (p *pass) stepCall(tr *trail, use touch) {
	op := use.Op
	if model.IsStep(op.Name) {
		tr.addUnknown() // reflection is not followed
		return
	}
	if op.Src == use.v {
		tr.add(use)
	}
	if op.Src == use.v && op.Kind == constraint.Invoke && tr.loc.is(constraint.Box) {
		p.stepOut(tr, use, p.receiver(tr.loc, op))
	}
	for i, arg := range op.Args {
		if op.Kind == constraint.Invoke {
			i++
		}
		if arg == use.v {
			p.calleesOf(use.Site).each(func(e edge) { p.reach(tr, e.callee.param(i)) })
		}
	}
}
