package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// maxEffort bounds the steps of all searches in one solution. Past it, nothing more is proved.
const maxEffort = 2_000_000

// A claim says that an op fails in some frames.
type claim struct {
	op     *constraint.Op
	frames []*solve.Frame

	// partial is set if the op has other frames, in which it may succeed.
	partial bool

	rigor rigor
}

// hasOtherCallers reports whether the op of a claim succeeds for some callers,
// or may for those of another package. One that passes nil then has its reasons.
func (p *prover) hasOtherCallers(c claim) bool { return c.partial || c.frames[0].Func.Pkg != p.pkg }

// A way is the calls from a frame in which an op fails back to an entry point.
type way struct {
	frame *solve.Frame
	edges []*solve.Edge // the innermost first
}

// frames returns the frames on the way.
func (w *way) frames() []*solve.Frame {
	frames := []*solve.Frame{w.frame}
	for _, e := range w.edges {
		frames = append(frames, e.Frame)
	}
	return frames
}

// entry returns the frame in which the way starts.
func (w *way) entry() *solve.Frame {
	if len(w.edges) == 0 {
		return w.frame
	}
	return w.edges[len(w.edges)-1].Frame
}

// prove returns a way to a failure and the fault to report for it, or nil.
func (p *prover) prove(c claim) (*way, Fault) {
	fn := c.frames[0].Func
	// A test that builds half an object knows which half it will exercise.
	r := c.rigor
	if p.tests && !fn.Test && r != loose {
		r = strict
	}
	starts := slices.DeleteFunc(slices.Clone(c.frames), func(f *solve.Frame) bool {
		return !p.arrives(solve.Site{Frame: f, Op: c.op}, r)
	})
	w := p.search(starts, c.partial, r)
	if w == nil || p.expectsPanic(w, c.partial) {
		return nil, Fault{}
	}
	fault, ok := p.locate(c, w, r)
	if !ok {
		return nil, Fault{}
	}
	return w, fault
}

// search returns the shortest unguarded way from an entry point to one of starts.
//
// If the failure is partial, a call counts only when it fails whichever frame of
// the callee it reaches: the receivers that a call has may be too many, and the
// bad one among the excess.
func (p *prover) search(starts []*solve.Frame, partial bool, r rigor) *way {
	next := make(map[*solve.Frame]*solve.Edge) // towards the failure
	for _, f := range starts {
		next[f] = nil
	}
	found := func(f *solve.Frame) bool { _, ok := next[f]; return ok }
	for queue := slices.Clone(starts); len(queue) > 0 && p.effort < maxEffort; queue = queue[1:] {
		f := queue[0]
		// Unseen code calls a closure as it pleases, so the same goes for its calls.
		spared := func(other *solve.Frame) bool { return other.Entry && !found(other) }
		if p.isEntry(f, r) && !(partial && f.EntryVia != nil && slices.ContainsFunc(f.Frames, spared)) {
			if w := wayFrom(f, next); !partial || p.choosesInstance(w) {
				return w
			}
		}
		for _, e := range f.In {
			p.effort++
			escapes := func(other *solve.Edge) bool { return other.Callee.Func == f.Func && !found(other.Callee) }
			if found(e.Frame) || partial && slices.ContainsFunc(e.Out, escapes) {
				continue
			}
			// A goroutine may wait for something that a test knows will not come.
			if p.tests && r == strict && e.Op.Mode&constraint.Spawned != 0 {
				continue
			}
			if p.arrives(e.Site, r) && p.made(e.Via, r) {
				next[e.Frame], queue = e, append(queue, e.Frame)
			}
		}
	}
	return nil
}

// wayFrom follows next from an entry point to the failure.
func wayFrom(f *solve.Frame, next map[*solve.Frame]*solve.Edge) *way {
	w := new(way)
	for ; next[f] != nil; f = next[f].Callee {
		w.edges = append(w.edges, next[f])
	}
	w.frame = f
	slices.Reverse(w.edges)
	return w
}

// choosesInstance reports whether the way picks the type arguments of the function
// that fails, if there is a choice. Every instance of a generic type has all of its
// methods, as has a type that embeds one, so that unseen code could call a method
// says nothing.
func (p *prover) choosesInstance(w *way) bool {
	if len(w.frame.TypeArgs) == 0 || len(p.Instances(w.frame.Func)) == 1 {
		return true
	}
	entry := w.entry()
	return entry.Func.Recv == nil && len(entry.TypeArgs) == 0
}

func (p *prover) isEntry(f *solve.Frame, r rigor) bool {
	if !f.Entry {
		return r == loose && f.Rooted() // as by an optional interface
	}
	// A function without parameters that a test hands to a library is as likely
	// as not there to be seen panicking. Elsewhere it may be a goroutine.
	if via := f.EntryVia; via != nil && via.Kind == solve.Closure && (f.Func.Test || r == strict) && len(f.Func.Params) == 0 {
		return false
	}
	return p.made(f.EntryVia, r)
}

// made reports whether o is made on an unguarded way. A closure that is made
// only under a guard is guarded, wherever it is called.
func (p *prover) made(o *solve.Object, r rigor) bool {
	if o == nil || len(o.Makers) == 0 {
		return true
	}
	if r != loose {
		r = usual
	}
	return slices.ContainsFunc(o.Makers, func(site solve.Site) bool { return p.runs(site, r) })
}

// runs reports whether an unguarded way leads to a site.
func (p *prover) runs(site solve.Site, r rigor) bool {
	return p.arrives(site, r) && p.isLive(site.Frame, r)
}

type liveKey struct {
	frame *solve.Frame
	rigor rigor
}

func (p *prover) isLive(f *solve.Frame, r rigor) bool {
	key := liveKey{f, r}
	live, ok := p.live[key]
	if !ok {
		p.live[key] = false // a way must not depend on itself
		live = p.search([]*solve.Frame{f}, false, r) != nil
		p.live[key] = live
	}
	return live
}

// callees returns the other frames that are a few calls below the given ones.
func (p *prover) callees(frames []*solve.Frame) (below []*solve.Frame) {
	const depth = 3
	seen := make(map[*solve.Frame]bool)
	for _, f := range frames {
		seen[f] = true
	}
	for range depth {
		start := len(below)
		for _, f := range frames {
			for _, c := range f.Calls {
				for _, e := range c.Out {
					if p.effort++; !seen[e.Callee] {
						seen[e.Callee], below = true, append(below, e.Callee)
					}
				}
			}
		}
		frames = below[start:]
	}
	return below
}

// expectsPanic reports whether the way provokes the panic in order to recover
// from it: in a test, or in the very function that tries its luck.
func (p *prover) expectsPanic(w *way, partial bool) bool {
	if p.tests {
		return slices.ContainsFunc(w.frames(), recovers)
	}
	return partial && recovers(w.frame)
}

// recovers reports whether f defers a function that calls recover.
func recovers(f *solve.Frame) bool {
	for _, c := range f.Calls {
		for _, e := range c.Out {
			if c.Op.Mode&constraint.Deferred != 0 && hasOp(e.Callee.Func, constraint.Recover) {
				return true
			}
		}
	}
	return false
}

func hasOp(fn *constraint.Func, kind constraint.Kind) bool {
	for i := range fn.Ops {
		if fn.Ops[i].Kind == kind {
			return true
		}
	}
	return false
}
