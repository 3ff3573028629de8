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
	s, c := p.surroundingsOf(send), p.surroundingsOf(closer)
	past := p.pastOf(closer)
	// An exported method can be called at any time, so only a guard can end its sends.
	repeatable := f == nil && !send.isSpawned()
	if repeatable && !p.anyOrder && !p.expectsClose(send, closer) && (!closer.isSpawned() || past.requested || !p.receives(closer)) {
		return false // not to send after the close may be up to the caller
	}
	if past.partial {
		p.spent[closer.pos] = true
		return false
	}
	joined := overlap(p.signalsAfter(send), past.effects[awaits])
	guarded := overlap(s.guards, union(past.effects[claims], c.after[writes]))
	excluded := overlap(s.held, union(past.effects[locks], c.after[locks]))
	if send.sender != nil {
		return !joined
	}
	claimed := overlap(union(s.before[claims], s.after[claims], s.after[delegates]), c.causes)
	return !(joined && (!repeatable || guarded) || guarded && excluded || claimed)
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

// receives reports whether the goroutine of o receives from the channel before it closes it.
func (p *program) receives(o *occurrence) bool {
	return overlap(p.names(o.origin.value, room), p.surroundingsOf(o).before[signals])
}

// signalsAfter returns the places at which a wait can show that send is over.
func (p *program) signalsAfter(send *occurrence) places {
	own := union(p.names(send.origin.value, contents), p.names(send.channel, contents))
	if send.sender != nil {
		return p.signalsOf(send.sender, own)
	}
	s := p.surroundingsOf(send)
	var handed places // a lock that the goroutine releases for its parent
	handed.Difference(s.after[unlocks], union(s.before[locks], s.after[locks]))
	all := union(s.after[signals], handed, own)
	if p.isEndless(send) {
		var others places
		others.Difference(all, own)
		return others
	}
	return all
}

// A past is what happens before an occurrence, in any goroutine.
type past struct {
	effects   effects
	requested bool // it waits for a signal that the package's user gives
	partial   bool // it is over the budget, and so proves nothing
}

// maxSignallers bounds the signals that are traced back for one close.
const maxSignallers = 200

// pastOf returns the history of closer, with that of each signal it may have waited for.
func (p *program) pastOf(closer *occurrence) *past {
	if closer.past != nil {
		return closer.past
	}
	all := new(past)
	closer.past = all
	all.effects.add(&p.surroundingsOf(closer).history)
	// The senders' own history does not stop them.
	done := union(p.names(closer.origin.value, contents), p.names(closer.channel, contents), p.set(place{name: contexts, aspect: contents}))
	seen := map[ssa.Instruction]bool{}
	for {
		var news places
		if news.Difference(all.effects[awaits], done); news.Empty() {
			break
		}
		done.Union(news)
		for n := range news.All() {
			for _, instr := range p.signallers[n] {
				if all.partial = len(seen) == maxSignallers; all.partial {
					return all
				}
				if !seen[instr] {
					seen[instr] = true
					p.addSignal(all, instr, closer)
				}
			}
		}
	}
	all.effects.note(all.effects[locks], awaits) // for those that are handed to a goroutine
	return all
}

// addSignal adds to all what leads up to a signal that closer may wait for.
func (p *program) addSignal(all *past, signal ssa.Instruction, closer *occurrence) {
	if p.inTest(signal.Parent()) && !p.inTest(closer.entry()) {
		return
	}
	call, isCall := signal.(ssa.CallInstruction)
	if isCall {
		for _, e := range p.targets(call) { // the goroutine of a group
			all.effects.add(p.summaries[e.callee])
		}
	}
	for _, w := range p.waysTo(signal) {
		if p.inTest(w.entry()) && w.entry() != closer.entry() {
			continue
		}
		for _, site := range w.frames {
			all.effects.add(&p.frameAt(site).before)
		}
		all.requested = all.requested || w.start().site == nil && isRequest(signal)
	}
}

// isRequest reports whether signal can be meant to end a goroutine.
func isRequest(signal ssa.Instruction) bool {
	switch signal := signal.(type) {
	case *ssa.Send:
		return true
	case ssa.CallInstruction:
		return builtin(signal) == "close"
	}
	return false
}
