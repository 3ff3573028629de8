package channels

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// closesTwice reports whether both a and b can close the same channel.
func (p *program) closesTwice(a, b *occurrence) bool {
	if a == b {
		return p.anyOrder && p.isUnrepeatable(a)
	}
	shared := 0 // the frames of a helper that both go through
	for shared < min(len(a.frames), len(b.frames)) && a.frames[shared] == b.frames[shared] {
		shared++
	}
	if shared > 0 && !p.sharesHelper(a, b, shared) {
		return false
	}
	f := forkOf(a.way, b.way, shared)
	switch {
	case !p.mayMeet(a, b, f), a.runsOnce() && b.runsOnce(), p.recovers(a), p.recovers(b):
		return false
	case f != nil && !p.overlapInTime(a, b, f):
		return false
	case f == nil && !p.anyOrder && !a.isSpawned() && !b.isSpawned() && !p.isRegistered(a, b) && !p.isRegistered(b, a):
		return false // which of two methods to call may be the caller's choice
	}
	return !p.forestalls(a, b) && !p.forestalls(b, a)
}

// isUnrepeatable reports whether a second call of o's entry point, with the same
// receiver, closes the channel again.
func (p *program) isUnrepeatable(o *occurrence) bool {
	return o.entry().Object() != nil && o.entry().Object().Exported() && !p.inTest(o.entry()) && len(o.origin.fields) > 0 &&
		o.isGiven() && !o.runsOnce() && !p.recovers(o) && !p.forestalls(o, o)
}

// sharesHelper reports whether a and b are two calls of a function that closes a
// channel which it is given, rather than two ways to start one piece of work.
func (p *program) sharesHelper(a, b *occurrence, shared int) bool {
	for _, o := range []*occurrence{a, b} {
		if def, ok := o.origin.root.(ssa.Instruction); shared > o.thread() || ok && o.frameOf(def.Parent()) < shared && o.frameOf(def.Parent()) >= 0 {
			return false
		}
	}
	waits := func(site ssa.Instruction) bool { return !p.frameAt(site).before[awaits].Empty() }
	return a.start() != b.start() && !p.inTest(a.instr.Parent()) && !slices.ContainsFunc(a.frames[:shared], waits)
}

// isRegistered reports whether b finds the channel in a collection, so that its
// caller has no say in which it closes, and a has it from there too or put it there.
func (p *program) isRegistered(a, b *occurrence) bool {
	if a.instr == b.instr || b.isGiven() || p.isOwn(b) {
		return false
	}
	return p.isOwn(a) || a.origin.element && b.origin.element
}

// forestalls reports whether first may leave a trace by which second knows not to close.
func (p *program) forestalls(first, second *occurrence) bool {
	a, b := p.surroundingsOf(first), p.surroundingsOf(second)
	closed := union(p.names(first.origin.value, contents), p.names(first.channel, contents))
	traces := union(a.history[claims], closed)
	// What it writes afterwards comes too late for a goroutine that is running.
	concurrent := first.isSpawned() || second.isSpawned() || p.isOwn(first) || p.isOwn(second)
	if !a.held.Empty() || !concurrent {
		traces.Union(a.after[writes])
	}
	told := without(p.pastOf(second).effects[awaits], p.set(place{name: contexts, aspect: contents}))
	talks := first.isSpawned() && overlap(told, union(a.before[signals], a.after[signals]))
	return overlap(traces, b.causes) || talks || first.isSpawned() && p.pastOf(second).partial
}

// fieldOf returns the field that o reads its channel from, and the load, or nil.
func (p *program) fieldOf(o *occurrence) (*types.Var, *ssa.UnOp) {
	if load, ok := p.source(o.channel).(*ssa.UnOp); ok && load.Op == token.MUL && load.Parent() == o.instr.Parent() {
		if addr, ok := load.X.(*ssa.FieldAddr); ok {
			return gotypes.Field(addr.X.Type(), addr.Field), load
		}
	}
	return nil, nil
}

// leavesClosed reports whether closer leaves its channel in a field that user
// takes to be open unless it is nil.
func (p *program) leavesClosed(closer, user *occurrence) bool {
	field, load := p.fieldOf(closer)
	if other, _ := p.fieldOf(user); field == nil || other != field || !p.cleared[field] || !p.testsForNil(user, field) {
		return false
	}
	if forkOf(closer.way, user.way, 0) != nil && closer.instr != user.instr || p.isOwn(closer) || p.recovers(user) {
		return false
	}
	if p.passesTest(closer) || p.passesTest(user) || closer.runsOnce() && user.runsOnce() {
		return false
	}
	c, u := p.surroundingsOf(closer), p.surroundingsOf(user)
	if overlap(p.set(place{field: field}), union(p.frameAt(load).after[writes], c.after[writes])) {
		return false
	}
	// A flag can say that the channel is closed. Another field that is cleared can
	// be set again without the channel's being replaced.
	flags := without(union(c.history[claims], c.after[writes], p.names(closer.channel, contents)), p.references)
	return !overlap(flags, u.causes)
}

// testsForNil reports whether o happens only if field is not nil.
func (p *program) testsForNil(o *occurrence, field *types.Var) bool {
	return slices.ContainsFunc(tests(o.instr), func(branch *ssa.If) bool {
		tested := gotypes.NilTested(branch.Cond)
		return tested != nil && overlap(p.holder(tested, itself), p.set(place{field: field}))
	})
}

// indexFields notes the fields that some function sets to nil.
func (p *program) indexFields() {
	p.cleared = map[*types.Var]bool{}
	for _, fn := range p.Funcs {
		for instr := range gotypes.Instructions(fn) {
			if store, ok := instr.(*ssa.Store); ok && gotypes.IsNil(store.Val) && !isInitialization(store.Addr) && !p.inTest(fn) {
				if addr, ok := store.Addr.(*ssa.FieldAddr); ok {
					field := gotypes.Field(addr.X.Type(), addr.Field)
					p.cleared[field] = true
					if _, isMap := store.Val.Type().Underlying().(*types.Map); !isMap {
						p.references.Union(p.set(place{field: field}))
					}
				}
			}
		}
	}
}
