package proof

import (
	"maps"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// discountCircular forgets the values that pass an assertion if none can be made
// until it has succeeded once, as when a pool is given back what was taken from it.
func (p *prover) discountCircular(op *constraint.Op, attempts []*attempt) {
	some := func(test func(*attempt) bool) bool { return slices.ContainsFunc(attempts, test) }
	if !some(func(a *attempt) bool { return len(a.pass) > 0 }) || !some(func(a *attempt) bool { return len(a.fail) > 0 }) {
		return
	}
	b := p.newBarrier(op, attempts)
	early := func(box *solve.Object) bool { return slices.ContainsFunc(box.Makers, b.precedes) }
	if !some(func(a *attempt) bool { return slices.ContainsFunc(a.pass, early) }) {
		for _, a := range attempts {
			a.pass = nil
		}
	}
}

// A barrier finds what a program can do while an assertion never succeeds.
type barrier struct {
	*prover
	op   *constraint.Op
	fn   *constraint.Func          // that holds op
	near map[*solve.Frame]bool     // those of fn and a few calls above; no other is taken to stop
	open map[*solve.Frame]*passage // nil while it is computed
	seen map[*solve.Frame]bool     // by precedes, which found no way there
}

func (p *prover) newBarrier(op *constraint.Op, attempts []*attempt) *barrier {
	const depth = 3
	b := &barrier{
		prover: p, op: op, fn: attempts[0].Frame.Func,
		near: make(map[*solve.Frame]bool), open: make(map[*solve.Frame]*passage), seen: make(map[*solve.Frame]bool),
	}
	for _, a := range attempts {
		b.near[a.Frame] = true
	}
	for range depth {
		for _, f := range slices.Collect(maps.Keys(b.near)) {
			for _, e := range f.In {
				b.near[e.Frame] = true
			}
		}
	}
	p.effort += len(b.near)
	return b
}

// A passage is the part of a frame that can run while the assertion never succeeds.
type passage struct {
	entered []bool                 // by block
	stopped map[int32]int          // the index of the op at which a block stops
	index   map[*constraint.Op]int // of the ops in such blocks
	returns bool
}

// precedes reports whether a site can run before the assertion has succeeded.
func (b *barrier) precedes(site solve.Site) bool {
	if b.effort++; b.effort > maxEffort {
		return true
	}
	f := site.Frame
	if b.seen[f] || !b.passage(f).reaches(site.Op) {
		return false
	}
	b.seen[f] = true
	return f.Rooted() || slices.ContainsFunc(f.In, func(e *solve.Edge) bool { return b.precedes(e.Site) })
}

func (w *passage) reaches(op *constraint.Op) bool {
	if w == nil {
		return true
	}
	stop, stops := w.stopped[op.Block]
	return w.entered[op.Block] && (!stops || w.index[op] <= stop)
}

// passage returns the passage of f, or nil if all of f may run.
func (b *barrier) passage(f *solve.Frame) *passage {
	w, ok := b.open[f]
	if ok || !b.near[f] || f.Func.Origin != constraint.Lowered {
		return w
	}
	b.open[f] = nil
	fn := f.Func
	w = &passage{entered: make([]bool, max(1, len(fn.Blocks))), stopped: make(map[int32]int), index: make(map[*constraint.Op]int)}
	for i := range fn.Ops {
		op := &fn.Ops[i]
		if _, stops := w.stopped[op.Block]; stops {
			w.index[op] = i
		} else if b.stops(solve.Site{Frame: f, Op: op}) {
			w.stopped[op.Block] = i
		}
	}
	b.effort += len(fn.Ops)
	w.returns = recovers(f)
	b.enter(fn, w, 0)
	b.open[f] = w
	return w
}

func (b *barrier) enter(fn *constraint.Func, w *passage, block int32) {
	if w.entered[block] {
		return
	}
	w.entered[block] = true
	if _, stops := w.stopped[block]; stops {
		return
	}
	if fn.Blocks == nil || len(fn.Blocks[block].Succs) == 0 {
		w.returns = true
		return
	}
	succs := fn.Blocks[block].Succs
	if test := fn.Blocks[block].Test; test.Kind == constraint.HasType && test.Var == b.op.Src && test.Type == b.op.Type && fn == b.fn {
		succs = succs[1:]
	}
	for _, succ := range succs {
		b.enter(fn, w, succ)
	}
}

// stops reports whether a site is the assertion and panics, or a call that cannot return without it.
func (b *barrier) stops(site solve.Site) bool {
	if site.Op == b.op {
		return constraint.Form(b.op.Index) == constraint.Single
	}
	if !site.Op.Kind.IsCall() || site.Op.Mode&(constraint.Deferred|constraint.Spawned) != 0 {
		return false
	}
	c := site.Call()
	return c != nil && c.Unknown == 0 && len(c.Out) > 0 && !slices.ContainsFunc(c.Out, func(e *solve.Edge) bool {
		w := b.passage(e.Callee)
		return w == nil || w.returns
	})
}
