package main

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/demand"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

// queryNodes is the default budget of query -demand, which takes a fraction of a second to spend.
const queryNodes = 100_000

// index prepares p for queries on demand.
func (s *session) index(p *program) (*engine.Demand, error) {
	s.progress("indexing")
	defer s.progress("")
	d, err := pointer.NewDemand(entries(p.roots)...)
	return (*engine.Demand)(d), err
}

// checkDemandFlags rejects the flags that make no sense with -demand.
func (s *session) checkDemandFlags() error {
	if s.mode != "default" && s.mode != "field-sensitive" {
		return usageError("-demand has no contexts, so it takes no -mode")
	}
	if s.budget < 0 {
		return usageError(fmt.Sprintf("the budget, %d, is negative", s.budget))
	}
	return nil
}

// A demandAnswer prints the reply to query -demand.
type demandAnswer struct {
	answer // without a solution
	demand *engine.Demand
	opts   demand.Options
	funcs  []*ssa.Function // the copies of the one that holds the expression
}

func (s *session) queryDemand(p *program, sel *selection) error {
	if err := s.checkDemandFlags(); err != nil {
		return err
	}
	d, err := s.index(p)
	if err != nil {
		return err
	}
	a := &demandAnswer{answer: answer{out: s.out}, demand: d, opts: demand.Options{Budget: int(cmp.Or(s.budget, queryNodes))}}
	name := types.ExprString(sel.expr)
	if sel.fn != nil {
		if a.funcs = d.Copies(sel.fn); len(a.funcs) == 0 {
			fmt.Fprintf(a.out, "%s is in %s, which is not reachable\n", name, sel.fn)
			return nil
		}
	}
	if sel.call != nil {
		a.printCallees(name, sel.call)
	}
	if sel.value != nil && a.introduce(name, sel) {
		a.printValue(sel)
	}
	return nil
}

func (a *demandAnswer) printCallees(name string, call ssa.CallInstruction) {
	fmt.Fprintf(a.out, "%s may call:\n", name)
	var shown []*ssa.Function
	complete, spent := true, false
	for _, call := range copiesIn(a.funcs, call) {
		found := a.demand.Callees(call, a.opts)
		complete, spent = complete && found.Complete, spent || found.Nodes > a.opts.Budget
		for _, target := range found.Items {
			if fn := target.Func; fn != nil && !slices.Contains(shown, fn) {
				shown = append(shown, fn)
				a.item(fn.String(), fn.Prog.Fset.Position(fn.Pos()), nil)
			}
		}
	}
	a.finish(len(shown), complete, spent)
}

func (a *demandAnswer) printValue(sel *selection) {
	if fn, ok := sel.value.(*ssa.Function); ok {
		a.item("func "+fn.String(), fn.Prog.Fset.Position(fn.Pos()), nil)
		return
	}
	shown := make(map[string]bool)
	complete, spent := true, false
	for _, v := range copiesIn(a.funcs, sel.value) {
		found := a.demand.Holds(v, sel.addr, a.opts)
		complete, spent = complete && found.Complete, spent || found.Nodes > a.opts.Budget
		for _, o := range a.demand.Found(found.Items) {
			if key := o.Text + o.Position.String(); !shown[key] {
				shown[key] = true
				a.item(o.Text, o.Position, nil)
			}
		}
	}
	a.finish(len(shown), complete, spent)
}

// finish says whether the n answers are all.
func (a *demandAnswer) finish(n int, complete, spent bool) {
	switch {
	case complete:
		a.conclude(n, nil)
	case spent:
		fmt.Fprintf(a.out, "  perhaps more: the budget of %d nodes ran out, so this answer is incomplete\n", a.opts.Budget)
	default:
		a.conclude(n, func() []engine.Step { return nil })
	}
}
