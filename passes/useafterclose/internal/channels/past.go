package channels

import "golang.org/x/tools/go/ssa"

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
		news := without(all.effects[awaits], done)
		if news.Empty() {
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
	if call, ok := signal.(ssa.CallInstruction); ok {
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
