package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// A route is a guard. Clients may ask for every route, so a request from the server
// gets to each handler of a mux. One that the program makes gets to only one, and
// the solution does not say which.

// isRouted reports whether e hands a mux a request that is not known to come from the server.
func (p *Prover) isRouted(e *solve.Edge, r Rigor) bool {
	args := e.Op.Args
	return model.IsRouter(e.Callee.Func.Name) && len(args) > 0 && !p.isServed(Variable{e.Frame, args[len(args)-1]}, r)
}

// isServed reports whether a request is one that an entry point gets, or a copy of one.
func (p *Prover) isServed(request Variable, r Rigor) bool {
	seen := make(map[Variable]bool)
	for queue := []Variable{request}; len(queue) > 0; queue = queue[1:] {
		x := queue[0]
		if x.Var == 0 || seen[x] {
			continue
		}
		seen[x] = true
		p.effort++
		follow := func(v constraint.Var) { queue = append(queue, Variable{x.Frame, v}) }
		// A field or captured variable may keep the request.
		if p.PointsTo(x.Frame, x.Var).Has(solve.Unknown(constraint.Outside)) {
			return true
		}
		if slices.Contains(x.Frame.Func.Params, x.Var) && p.isEntry(x.Frame, r) {
			return true
		}
		queue = append(queue, Arguments(x)...)
		for _, op := range p.Definitions(x.Frame.Func, x.Var) {
			switch site := (solve.Site{Frame: x.Frame, Op: op}); {
			case op.Kind == constraint.Copy, op.Kind == constraint.Excuse, op.Kind == constraint.Load:
				follow(op.Src)
			case op.Kind == constraint.Alloc:
				for _, store := range x.Frame.Func.Ops {
					if store.Kind == constraint.Store && store.Dst == x.Var {
						follow(store.Src)
					}
				}
			case op.Kind == constraint.Call && model.CopiesRequest(op.Name):
				follow(op.Args[0])
			case op.Kind.IsCall() && site.Call() != nil:
				queue = append(queue, Results(site, x.Var)...)
			}
		}
	}
	return false
}
