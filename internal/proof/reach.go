package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// A Claim says that an op fails in some frames.
type Claim struct {
	Op       *constraint.Op
	Frames   []*solve.Frame
	Category string

	// Partial is set if the op has other frames, in which it may succeed.
	Partial bool

	Rigor Rigor
}

// HasOtherCallers reports whether the op of a claim succeeds for some callers,
// or may for those of another package. One that passes nil then has its reasons.
func (p *Prover) HasOtherCallers(c Claim) bool { return c.Partial || c.Frames[0].Func.Pkg != p.Pkg }

// A Way is the calls from a frame in which an op fails back to an entry point.
type Way struct {
	Frame *solve.Frame
	Edges []*solve.Edge // the innermost first
}

// frames returns the frames on the way.
func (w *Way) frames() []*solve.Frame {
	frames := []*solve.Frame{w.Frame}
	for _, e := range w.Edges {
		frames = append(frames, e.Frame)
	}
	return frames
}

// entry returns the frame in which the way starts.
func (w *Way) entry() *solve.Frame {
	if len(w.Edges) == 0 {
		return w.Frame
	}
	return w.Edges[len(w.Edges)-1].Frame
}

// Prove returns a way to a failure and the fault to report for it, or nil.
func (p *Prover) Prove(c Claim) (*Way, Fault) {
	fn := c.Frames[0].Func
	// A test that builds half an object knows which half it will exercise.
	r := c.Rigor
	if p.Tests && !fn.Test && r != Loose {
		r = Strict
	}
	starts := slices.DeleteFunc(slices.Clone(c.Frames), func(f *solve.Frame) bool {
		return !p.Arrives(solve.Site{Frame: f, Op: c.Op}, r)
	})
	w := p.search(starts, c.Partial, r)
	if w == nil || p.expectsPanic(w, c.Partial) {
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
func (p *Prover) search(starts []*solve.Frame, partial bool, r Rigor) *Way {
	next := make(map[*solve.Frame]*solve.Edge) // towards the failure
	for _, f := range starts {
		next[f] = nil
	}
	found := func(f *solve.Frame) bool { _, ok := next[f]; return ok }
	for queue := slices.Clone(starts); len(queue) > 0 && !p.Exhausted(); queue = queue[1:] {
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
			if p.Tests && r == Strict && e.Op.Mode&constraint.Spawned != 0 {
				continue
			}
			if p.Arrives(e.Site, r) && p.Made(e.Via, r) && !p.isRouted(e, r) {
				next[e.Frame], queue = e, append(queue, e.Frame)
			}
		}
	}
	return nil
}

// wayFrom follows next from an entry point to the failure.
func wayFrom(f *solve.Frame, next map[*solve.Frame]*solve.Edge) *Way {
	w := new(Way)
	for ; next[f] != nil; f = next[f].Callee {
		w.Edges = append(w.Edges, next[f])
	}
	w.Frame = f
	slices.Reverse(w.Edges)
	return w
}

// choosesInstance reports whether the way picks the type arguments of the function
// that fails, if there is a choice. Every instance of a generic type has all of its
// methods, as has a type that embeds one, so that unseen code could call a method
// says nothing.
func (p *Prover) choosesInstance(w *Way) bool {
	if len(w.Frame.TypeArgs) == 0 || len(p.Instances(w.Frame.Func)) == 1 {
		return true
	}
	entry := w.entry()
	return entry.Func.Recv == nil && len(entry.TypeArgs) == 0
}

func (p *Prover) isEntry(f *solve.Frame, r Rigor) bool {
	if !f.Entry {
		return r == Loose && f.Rooted() // as by an optional interface
	}
	// A function without parameters that a test hands to a library is as likely
	// as not there to be seen panicking. Elsewhere it may be a goroutine.
	if via := f.EntryVia; via != nil && via.Kind == solve.Closure && (f.Func.Test || r == Strict) && len(f.Func.Params) == 0 {
		return false
	}
	return p.Made(f.EntryVia, r)
}

// Made reports whether o is made on an unguarded way. A closure that is made
// only under a guard is guarded, wherever it is called.
func (p *Prover) Made(o *solve.Object, r Rigor) bool {
	if o == nil || len(o.Makers) == 0 {
		return true
	}
	if r != Loose {
		r = Usual
	}
	return slices.ContainsFunc(o.Makers, func(site solve.Site) bool { return p.runs(site, r) })
}

// runs reports whether an unguarded way leads to a site.
func (p *Prover) runs(site solve.Site, r Rigor) bool {
	return p.Arrives(site, r) && p.isLive(site.Frame, r)
}

type liveKey struct {
	frame *solve.Frame
	rigor Rigor
}

func (p *Prover) isLive(f *solve.Frame, r Rigor) bool {
	key := liveKey{f, r}
	live, ok := p.live[key]
	if !ok {
		p.live[key] = false // a way must not depend on itself
		live = p.search([]*solve.Frame{f}, false, r) != nil
		p.live[key] = live
	}
	return live
}

// Callees returns the other frames that are a few calls below the given ones.
func (p *Prover) Callees(frames []*solve.Frame) (below []*solve.Frame) {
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
func (p *Prover) expectsPanic(w *Way, partial bool) bool {
	if p.Tests {
		return slices.ContainsFunc(w.frames(), p.Recovers)
	}
	return partial && p.Recovers(w.Frame)
}

// Recovers reports whether f defers a function that calls recover.
func (p *Prover) Recovers(f *solve.Frame) bool {
	recovers, ok := p.recovers[f]
	if !ok {
		recovers = slices.ContainsFunc(f.Calls, func(c *solve.Call) bool {
			return c.Op.Mode&constraint.Deferred != 0 &&
				slices.ContainsFunc(c.Out, func(e *solve.Edge) bool { return hasOp(e.Callee.Func, constraint.Recover) })
		})
		p.recovers[f] = recovers
	}
	return recovers
}

func hasOp(fn *constraint.Func, kind constraint.Kind) bool {
	for i := range fn.Ops {
		if fn.Ops[i].Kind == kind {
			return true
		}
	}
	return false
}
