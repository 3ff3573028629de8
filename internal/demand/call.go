package demand

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// An edge is a call reaching a function. In the zero edge, the other end is unseen code.
type edge struct {
	Site
	callee *Func
	box    Loc // that an Invoke finds the method in
}

// calleesOf returns the edges out of a call.
func (p *pass) calleesOf(site Site) *stream[edge] {
	out, isNew := memo(&p.callees, site)
	switch op := site.Op; {
	case !isNew:
	case op.Kind == constraint.Call:
		out.add(edge{Site: site, callee: site.named()})
	case op.Kind == constraint.Lookup, model.IsStep(op.Name):
		out.addUnknown()
	default:
		p.pointsTo(site.src()).each(func(l Loc) {
			switch {
			case l.unknown():
				out.addUnknown()
			case op.Kind == constraint.CallValue && l.is(constraint.Closure):
				out.add(edge{Site: site, callee: l.Object.Func})
			case op.Kind == constraint.Invoke && l.is(constraint.Box):
				if fn, known := p.method(l, op); !known {
					out.addUnknown()
				} else if fn != nil {
					out.add(edge{site, fn, l})
				}
			}
		})
	}
	return out
}

// method returns the function that an Invoke op calls on a box, or nil if it has no such method.
func (p *pass) method(box Loc, op *constraint.Op) (fn *Func, known bool) {
	name, typeArgs := model.Method(box.Object.Type, symtype.ID(op.Name))
	if name == "" {
		return nil, !box.Object.Type.Deref().Opaque()
	}
	return p.Func(name, typeArgs), true
}

// receiver returns the variable that an Invoke op puts the value of a box in.
func (p *pass) receiver(box Loc, op *constraint.Op) Value {
	fn, known := p.method(box, op)
	if known && fn == nil {
		return Value{Func: box.Object.Maker.Func} // no variable, but not unseen code either
	}
	return fn.param(0)
}

// callersOf returns the edges into a function.
func (p *pass) callersOf(fn *Func) *stream[edge] {
	out, isNew := memo(&p.callers, fn)
	if !isNew {
		return out
	}
	if fn.rooted {
		out.addUnknown()
	} else if m := fn.method; m != nil && p.reflecting && m.id.Exported() {
		p.reflected(m.recv, out.addUnknown)
	}
	if out.unknown {
		return out
	}
	p.search(key{kind: constraint.Call, fn: fn}, func(site Site) { out.add(edge{Site: site, callee: fn}) })
	p.search(key{kind: constraint.Closure, fn: fn}, func(site Site) {
		p.follow(p.object(site)).each(func(t touch) {
			if t.Op == nil {
				out.addUnknown()
			} else if t.Op.Kind == constraint.CallValue {
				out.add(edge{Site: t.Site, callee: fn})
			}
		})
	})
	if fn.method != nil {
		p.invocations(fn, out)
	}
	return out
}

// invocations adds to out the edges into a method that start at an interface.
func (p *pass) invocations(fn *Func, out *stream[edge]) {
	m := fn.method
	var wrappers seen[*Func]
	var add func(edge)
	add = func(e edge) {
		if e.callee == nil || e.callee == fn {
			out.add(e)
		} else if model.IsWrapper(e.callee.Name) && wrappers.add(e.callee) {
			for _, call := range e.callee.calls() {
				p.calleesOf(call).each(add)
			}
		}
	}
	// By way of a struct, the method may be called through an interface that its type does not implement.
	ptr := symtype.PointerTo(m.recv)
	promoted := p.embedded[m.recv] || slices.ContainsFunc(p.forwarded[m.id], ptr.Is)
	for _, sig := range []*symtype.Type{m.sig, nil} {
		p.search(key{kind: constraint.Invoke, name: string(m.id), typ: sig}, func(site Site) {
			if !out.unknown && (promoted || ptr.Is(site.Type())) {
				p.calleesOf(site).each(add)
			}
		})
	}
}

// param returns parameter i of fn, which is unseen code if it is nil or missing.
func (fn *Func) param(i int) Value {
	if fn == nil || fn.Body().Origin == constraint.Missing {
		return Value{}
	}
	return Value{fn, at(fn.body.Params, i)}
}

// variable returns vars[i] of fn, or unseen code if there is none.
func (fn *Func) variable(vars []constraint.Var, i int) Value {
	if i >= len(vars) {
		return Value{}
	}
	return Value{fn, vars[i]}
}
