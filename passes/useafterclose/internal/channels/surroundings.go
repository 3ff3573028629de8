package channels

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/paths"
	"golang.org/x/tools/go/ssa"
)

// surroundings are all that could protect an occurrence.
type surroundings struct {
	before effects // in its goroutine
	after  effects // likewise
	guards places  // what decides, in its goroutine, whether it happens and on which channel
	held   places  // the locks

	// These include the goroutines that started it, up to then.
	history effects
	causes  places
}

// A frame is the surroundings of an instruction within its function.
type frame struct {
	before, after effects
	guards, held  places
	final         places // the signals after which the instruction does not run again
}

func (p *program) surroundingsOf(o *occurrence) *surroundings {
	if o.around != nil {
		return o.around
	}
	s := new(surroundings)
	for i, instr := range o.frames {
		f := p.frameAt(instr)
		s.history.add(&f.before)
		s.causes.Union(f.guards)
		if i < o.thread() {
			s.before.add(&f.before)
			s.after.add(&f.after)
			s.guards.Union(f.guards)
			s.held.Union(f.held)
		}
	}
	source := p.inputs(o.channel, o.way)
	s.guards.Union(source)
	s.causes.Union(source)
	// A group hears of the end of its goroutine, and stopping a timer is as good.
	if start := o.start(); start.site != nil && p.isCallback(start) {
		s.after.note(p.handleOf(start), signals)
	}
	o.around = s
	return s
}

// handleOf returns the group or timer by which the goroutine of e can be controlled.
func (p *program) handleOf(e edge) (handle places) {
	if e.mode != times {
		if methodOf(e.site) != nil {
			handle = p.names(e.site.Common().Args[0], contents)
		}
		return handle
	}
	if timer := e.site.Value(); timer != nil {
		handle = p.names(timer, contents)
		for _, user := range *timer.Referrers() {
			if store, ok := user.(*ssa.Store); ok {
				handle.Union(p.at(store.Addr, contents))
			} else { // points-to does not follow timers, so it may be any that is stopped
				handle.Union(p.set(place{name: timers}))
			}
		}
	}
	return handle
}

func (p *program) frameAt(site ssa.Instruction) *frame {
	f := p.frames[site]
	if f != nil {
		return f
	}
	f = new(frame)
	var locking []ssa.Instruction
	for instr, side := range neighbors(site) {
		var e effects
		p.addEffects(&e, instr)
		if side.after {
			f.after.add(&e)
		}
		if side.after && !side.before {
			f.final.Union(e[signals])
		}
		if side.before {
			e[awaits] = p.stillAwaited(instr, site, e[awaits])
			f.before.add(&e)
			if !e[locks].Empty() || !e[unlocks].Empty() {
				locking = append(locking, instr)
			}
		}
	}
	f.held = p.heldAt(site, locking)
	for _, branch := range tests(site) {
		f.guards.Union(p.inputs(branch.Cond, way{}))
	}
	p.frames[site] = f
	return f
}

// stillAwaited returns those of the places that instr awaits for which it is sure
// to have waited when site runs. A select statement can give up, and so can a loop.
func (p *program) stillAwaited(instr, site ssa.Instruction, awaited places) places {
	if received, ok := instr.(*ssa.UnOp); ok && received.Op == token.ARROW && p.breaksOff(received, site) {
		return places{}
	}
	sel, ok := instr.(*ssa.Select)
	if !ok || sel.Blocking && p.inTest(sel.Parent()) { // a test that times out has failed anyway
		return awaited
	}
	for i, arm := range arms(sel) {
		givesUp := i == len(sel.States) && !sel.Blocking || i < len(sel.States) && paths.IsDeadline(sel.States[i].Chan)
		if givesUp && (arm == sel.Block() || carriesOn(arm, site, sel.Block())) {
			var kept places
			if i < len(sel.States) {
				kept = p.names(sel.States[i].Chan, contents)
			}
			return kept
		}
	}
	return awaited
}

// breaksOff reports whether a loop that collects the results of many goroutines
// can go on to site as soon as one of them is an error.
func (p *program) breaksOff(received *ssa.UnOp, site ssa.Instruction) bool {
	loop := loopAround(received.Block())
	if len(loop) == 0 || p.inTest(site.Parent()) || !slices.ContainsFunc(loop, func(b *ssa.BasicBlock) bool {
		branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If)
		if !ok || !p.isFrom(branch.Cond, received, 5) {
			return false
		}
		arm := failureArm(branch)
		return arm != nil && !slices.Contains(loop, arm) && carriesOn(arm, site, nil)
	}) {
		return false
	}
	for instr := range gotypes.Instructions(site.Parent()) {
		if _, ok := instr.(*ssa.Go); ok && !slices.Contains(loop, instr.Block()) && len(loopAround(instr.Block())) > 0 {
			return true
		}
	}
	return false
}

// heldAt returns the locks that are held at site, given the instructions before
// it that lock or unlock.
func (p *program) heldAt(site ssa.Instruction, locking []ssa.Instruction) (held places) {
	net := func(instr ssa.Instruction, a, undo action) places {
		var e effects
		p.addEffects(&e, instr)
		return without(e[a], e[undo])
	}
	for _, lock := range locking {
		taken := net(lock, locks, unlocks)
		if !taken.Empty() && !slices.ContainsFunc(locking, func(unlock ssa.Instruction) bool {
			return dominates(lock, unlock) && (isDeferred(site) || dominates(unlock, site) || !dominates(lock, site)) &&
				overlap(taken, net(unlock, unlocks, locks))
		}) {
			held.Union(taken)
		}
	}
	return held
}

// inputs returns the places that the value v is computed from. It follows
// parameters along w.
func (p *program) inputs(v ssa.Value, w way) (set places) {
	seen := map[ssa.Value]bool{}
	var visit func(ssa.Value)
	visit = func(v ssa.Value) {
		if v == nil || seen[v] {
			return
		}
		seen[v] = true
		if source := p.source(v); source != v {
			visit(source)
			return
		}
		switch v := v.(type) {
		case *ssa.Parameter:
			if i := w.frameOf(v.Parent()); 0 <= i && i < len(w.edges) {
				if e := w.edges[i]; p.isCallback(e) { // as for a sync.Map's Range
					visit(e.site.Common().Args[0])
					set.Union(p.readsOf(e.site, false))
				} else {
					visit(p.argument(e, v))
				}
			}
		case *ssa.Alloc:
			for _, stored := range p.assigned[v] {
				visit(stored)
			}
		case *ssa.Phi:
			for _, pred := range v.Block().Preds {
				for b := pred; b != nil && b != v.Block().Idom().Idom(); b = b.Idom() {
					if branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If); ok {
						visit(branch.Cond)
					}
				}
			}
		case *ssa.MakeClosure:
			return
		}
		if instr, ok := v.(ssa.Instruction); ok {
			set.Union(p.readsOf(instr, true))
			for _, operand := range instr.Operands(nil) {
				visit(*operand)
			}
		}
	}
	visit(v)
	return set
}

// readsOf returns what instr reads by itself, and if deep also in its callees.
func (p *program) readsOf(instr ssa.Instruction, deep bool) places {
	var e effects
	if deep {
		p.addEffects(&e, instr)
	} else if direct := p.direct[instr]; direct != nil {
		e = *direct
	}
	return e[reads]
}

// recovers reports whether the function of the operation, or its caller, catches
// a panic. One further out is a last resort, not a plan.
func (p *program) recovers(o *occurrence) bool {
	for i, site := range o.frames[:min(2, o.thread())] {
		if i > 0 && o.edges[0].param != nil {
			break
		}
		for instr := range gotypes.Instructions(site.Parent()) {
			if call, ok := instr.(*ssa.Defer); ok && slices.ContainsFunc(p.out[call], func(e edge) bool { return callsRecover(e.callee) }) {
				return true
			}
		}
	}
	return false
}

func callsRecover(fn *ssa.Function) bool {
	for instr := range gotypes.Instructions(fn) {
		if call, ok := instr.(*ssa.Call); ok && builtin(call) == "recover" {
			return true
		}
	}
	return false
}
