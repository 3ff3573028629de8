package channels

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/paths"
	"golang.org/x/tools/go/ssa"
)

// sendsLate reports whether send can come after closer.
func (p *program) sendsLate(send, closer *occurrence) bool {
	f := forkOf(send.way, closer.way, 0)
	if !p.mayMeet(send, closer, f) || p.recovers(send) {
		return false
	}
	if f != nil && !send.isAsync(f.first) && !closer.isAsync(f.second) {
		return p.followsPlainly(send, closer, f)
	}
	if f != nil && !p.overlapInTime(send, closer, f) {
		return false
	}
	// An exported method can be called at any time, so a wait alone cannot end its sends.
	repeatable := f == nil && !send.isSpawned()
	if repeatable && !p.anyOrder && !p.expectsClose(send, closer) && !p.quitsUnasked(closer) {
		return false // not to send after the close may be up to the caller
	}
	if p.isOrdered(send, closer, repeatable) {
		return false
	}
	if p.pastOf(closer).partial {
		p.spent[closer.pos] = true
		return false
	}
	return true
}

// isOrdered reports whether anything may keep send from coming after closer.
func (p *program) isOrdered(send, closer *occurrence, repeatable bool) bool {
	past := p.pastOf(closer).effects
	joined := overlap(p.signalsAfter(send), past[awaits])
	if send.sender != nil {
		return joined
	}
	s, c := p.surroundingsOf(send), p.surroundingsOf(closer)
	guarded := overlap(s.guards, union(past[claims], c.after[writes]))
	excluded := overlap(s.held, union(past[locks], c.after[locks]))
	return joined && (!repeatable || guarded) || guarded && excluded || p.isClaimed(send, closer)
}

// isClaimed reports whether send takes the channel out of closer's reach, or
// closer goes by something that changes once send is over.
func (p *program) isClaimed(send, closer *occurrence) bool {
	s, c := p.surroundingsOf(send), p.surroundingsOf(closer)
	// A flag that closer sets itself only keeps it from running twice. The sender
	// sets that too if it ends by calling the closer.
	own := without(union(c.before[claims], c.after[claims]), p.inputs(closer.channel, closer.way))
	return overlap(union(s.before[claims], without(union(s.after[claims], s.after[delegates]), own)), c.causes)
}

// quitsUnasked reports whether closer is in a goroutine that receives from the
// channel, and can end without the package's user having told it to.
func (p *program) quitsUnasked(closer *occurrence) bool {
	receives := overlap(p.names(closer.origin.value, room), p.surroundingsOf(closer).before[signals])
	return closer.isSpawned() && receives && !p.pastOf(closer).requested
}

// expectsClose reports whether the code around send shows that it is meant to be
// safe beside closer: it looks, in a way that only makes sense between
// goroutines, at something that closer sets.
func (p *program) expectsClose(send, closer *occurrence) bool {
	s, c := p.frameAt(send.instr), p.frameAt(closer.instr)
	set := union(c.before[claims], c.after[claims])
	if sel, ok := send.instr.(*ssa.Select); ok && slices.ContainsFunc(sel.States, func(c *ssa.SelectState) bool {
		return c.Dir == types.RecvOnly && isSignal(c.Chan) && !paths.IsDeadline(c.Chan) && overlap(p.names(c.Chan, contents), set)
	}) {
		return true
	}
	for n := range union(s.guards, p.inputs(send.channel, way{})).All() {
		if set.Has(n) && (p.places[n].aspect == contents || overlap(s.before[locks], c.before[locks])) {
			return true
		}
	}
	return false
}

// overlapInTime reports whether two occurrences, of which at least one is in a
// goroutine that starts below f, can both be under way.
func (p *program) overlapInTime(a, b *occurrence, f *fork) bool {
	x, y := a.frames[f.first], b.frames[f.second]
	// Another iteration has another channel.
	var barrier *ssa.BasicBlock
	for _, root := range []ssa.Value{a.origin.root, b.origin.root} {
		if def, ok := root.(ssa.Instruction); ok && def.Parent() == x.Parent() {
			barrier = def.Block()
		}
	}
	starts := func(o *occurrence, i int, site, other ssa.Instruction) bool {
		return o.isAsync(i) && runsBefore(site, other, barrier) && !p.dependsOn(other, site)
	}
	return x != y && (starts(a, f.first, x, y) || starts(b, f.second, y, x))
}

// dependsOn reports whether a result of call decides if site is reached. That
// result may say whether a goroutine was started.
func (p *program) dependsOn(site, call ssa.Instruction) bool {
	result, ok := call.(*ssa.Call)
	return ok && slices.ContainsFunc(tests(site), func(branch *ssa.If) bool {
		if failure := failureArm(branch); failure != nil && !carriesOn(failure, site, nil) {
			return false // site is reached if the call succeeds
		}
		return p.isFrom(branch.Cond, result, 4)
	})
}

// followsPlainly reports whether one goroutine is sure to close a channel and
// then to offer it a value with nothing but select statements on the way, whose
// outcome a path does not know.
func (p *program) followsPlainly(send, closer *occurrence, f *fork) bool {
	x, y := closer.frames[f.second], send.frames[f.first]
	if _, ok := send.instr.(*ssa.Select); !ok || isDeferred(x) || !dominates(x, y) {
		return false
	}
	a, b := send.origin, closer.origin
	if a.root != b.root || a.element || !slices.Equal(a.fields, b.fields) {
		return false
	}
	for _, site := range slices.Concat(closer.frames[:f.second], send.frames[:f.first+1]) {
		if slices.ContainsFunc(tests(site), func(branch *ssa.If) bool {
			sel, _ := dispatch(branch.Cond)
			return sel == nil
		}) {
			return false
		}
	}
	s, c := p.surroundingsOf(send), p.surroundingsOf(closer)
	return !overlap(s.guards, union(c.before[writes], c.after[writes]))
}

// signalsAfter returns the places at which a wait can show that send is over.
func (p *program) signalsAfter(send *occurrence) places {
	own := union(p.names(send.origin.value, contents), p.names(send.channel, contents))
	if send.sender != nil {
		return p.signalsOf(send.sender, own)
	}
	s := p.surroundingsOf(send)
	handed := without(s.after[unlocks], union(s.before[locks], s.after[locks])) // locks that its parent took
	all := union(s.after[signals], handed, own)
	if p.isEndless(send) {
		return without(all, own)
	}
	return all
}
