package typeassert

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// discountCircular forgets the values that pass an assertion if none can be made
// until it has succeeded once, as when a pool is given back what was taken from it.
func (r *rule) discountCircular(op *constraint.Op, attempts []*attempt) {
	some := func(test func(*attempt) bool) bool { return slices.ContainsFunc(attempts, test) }
	if !some(func(a *attempt) bool { return len(a.Pass) > 0 }) || !some(func(a *attempt) bool { return a.SomeFail }) {
		return
	}
	b := r.newBarrier(op, attempts)
	early := func(box *solve.Object) bool { return slices.ContainsFunc(box.Makers, b.precedes) }
	if !some(func(a *attempt) bool { return slices.ContainsFunc(a.Pass, early) }) {
		for _, a := range attempts {
			a.Pass = nil
		}
	}
}

// A barrier finds what a program can do while an assertion never succeeds.
type barrier struct {
	*rule
	op *constraint.Op
	fn *constraint.Func // that holds op
	// calls holds the frames of fn and a few calls above, each with its calls of
	// the others. No other call is taken to stop.
	calls map[*solve.Frame][]*constraint.Op

	open map[*solve.Frame]*passage // nil while it is computed
	seen map[*solve.Frame]bool     // by precedes, which found no way there
}

func (r *rule) newBarrier(op *constraint.Op, attempts []*attempt) *barrier {
	const depth = 3
	b := &barrier{
		rule: r, op: op, fn: attempts[0].Frame.Func,
		calls: make(map[*solve.Frame][]*constraint.Op), open: make(map[*solve.Frame]*passage), seen: make(map[*solve.Frame]bool),
	}
	var frames []*solve.Frame
	for _, a := range attempts {
		b.calls[a.Frame], frames = []*constraint.Op{op}, append(frames, a.Frame)
	}
	for range depth {
		var above []*solve.Frame
		for _, f := range frames {
			r.Spend(len(f.In))
			for _, e := range f.In {
				if b.calls[e.Frame] == nil {
					above = append(above, e.Frame)
				}
				b.calls[e.Frame] = append(b.calls[e.Frame], e.Op)
			}
		}
		frames = above
	}
	return b
}

// A passage is the part of a frame that can run while the assertion never succeeds.
type passage struct {
	entered []bool        // by block
	stopped map[int32]int // the index of the op at which a block stops
	returns bool
}

// precedes reports whether a site can run before the assertion has succeeded.
func (b *barrier) precedes(site solve.Site) bool {
	if b.Spend(1); b.Exhausted() {
		return true
	}
	f := site.Frame
	if b.seen[f] || !b.reaches(site) {
		return false
	}
	b.seen[f] = true
	return f.Rooted() || slices.ContainsFunc(f.In, func(e *solve.Edge) bool { return b.precedes(e.Site) })
}

// reaches reports whether a site lies in the passage of its frame.
func (b *barrier) reaches(site solve.Site) bool {
	w := b.passage(site.Frame)
	if w == nil {
		return true
	}
	stop, stops := w.stopped[site.Op.Block]
	return w.entered[site.Op.Block] && (!stops || b.indexOf(site) <= stop)
}

// indexOf returns the index of a site's op in its function.
func (r *rule) indexOf(site solve.Site) int {
	if _, ok := r.indices[site.Op]; !ok {
		for i := range site.Frame.Func.Ops {
			r.indices[&site.Frame.Func.Ops[i]] = i
		}
	}
	return r.indices[site.Op]
}

// passage returns the passage of f, or nil if all of f may run.
func (b *barrier) passage(f *solve.Frame) *passage {
	w, ok := b.open[f]
	if ok || b.calls[f] == nil || f.Func.Origin != constraint.Lowered {
		return w
	}
	b.open[f] = nil
	fn := f.Func
	w = &passage{entered: make([]bool, max(1, len(fn.Blocks))), stopped: make(map[int32]int)}
	for _, op := range b.calls[f] {
		site := solve.Site{Frame: f, Op: op}
		if first, stops := w.stopped[op.Block]; (!stops || b.indexOf(site) < first) && b.stops(site) {
			w.stopped[op.Block] = b.indexOf(site)
		}
	}
	b.Spend(len(w.entered))
	w.returns = b.Recovers(f)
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
