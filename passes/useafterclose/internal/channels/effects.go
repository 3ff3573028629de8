package channels

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// An action is a way in which code can touch a place.
type action uint8

const (
	awaits  action = iota // it may wait until another goroutine signals there
	signals               // it may end such a wait
	reads
	writes
	claims    // it writes, and not merely to make a new channel known
	delegates // a goroutine that it starts claims
	locks
	unlocks
	numActions
)

// effects are the places that some code may touch, in any order and on any path.
type effects [numActions]places

// add adds more to e, and reports whether that is news.
func (e *effects) add(more *effects) (grown bool) {
	for a := range e {
		n := e[a].Len()
		e[a].Union(more[a])
		grown = grown || e[a].Len() > n
	}
	return grown
}

func (e *effects) note(set places, actions ...action) {
	for _, a := range actions {
		e[a].Union(set)
	}
}

// summarize computes the effects of each instruction, and of each function with its callees.
func (p *program) summarize() {
	p.direct, p.summaries, p.signallers = map[ssa.Instruction]*effects{}, map[*ssa.Function]*effects{}, map[int32][]ssa.Instruction{}
	for _, fn := range p.Funcs {
		p.summaries[fn] = new(effects)
	}
	for _, fn := range p.Funcs {
		var loaded places // so far, in the order of the source
		for instr := range gotypes.Instructions(fn) {
			e := p.effectsOf(instr, loaded)
			if !slices.ContainsFunc(e[:], func(set places) bool { return !set.Empty() }) {
				continue
			}
			p.direct[instr] = &e
			loaded.Union(e[reads])
			for n := range e[signals].All() {
				p.signallers[n] = append(p.signallers[n], instr)
			}
		}
	}
	callers, queued := map[*ssa.Function][]ssa.CallInstruction{}, map[*ssa.Function]bool{}
	for _, fn := range p.Funcs {
		queued[fn] = true
		for instr := range gotypes.Instructions(fn) {
			if sel, ok := instr.(*ssa.Select); ok && p.direct[sel] != nil {
				e := *p.direct[instr]
				e[awaits] = p.awaitedForCaller(sel)
				p.summaries[fn].add(&e)
				continue
			}
			p.addEffects(p.summaries[fn], instr)
			if site, ok := instr.(ssa.CallInstruction); ok {
				for _, e := range p.targets(site) {
					callers[e.callee] = append(callers[e.callee], site)
				}
			}
		}
	}
	for work := slices.Clone(p.Funcs); len(work) > 0; work = work[1:] {
		queued[work[0]] = false
		for _, site := range callers[work[0]] {
			if caller := site.Parent(); p.addEffects(p.summaries[caller], site) && !queued[caller] {
				queued[caller], work = true, append(work, caller)
			}
		}
	}
}

// awaitedForCaller returns what a call of the function around sel can be said to
// wait for. A poll waits for nothing, and a signal beside a case with data is only
// a way out.
func (p *program) awaitedForCaller(sel *ssa.Select) places {
	if len(loopAround(sel.Block())) > 0 {
		return p.direct[sel][awaits]
	}
	var e effects
	hasData := slices.ContainsFunc(sel.States, func(c *ssa.SelectState) bool { return !isSignal(c.Chan) && !paths.IsDeadline(c.Chan) })
	for _, c := range sel.States {
		if sel.Blocking && !(hasData && isSignal(c.Chan)) {
			p.communicate(&e, c.Chan, c.Dir)
		}
	}
	return e[awaits]
}

// targets returns the edges whose effects count as those of site. A callback's
// count where it is passed, since the helper that calls it serves many.
func (p *program) targets(site ssa.CallInstruction) []edge {
	edges, ok := p.counted[site]
	if !ok {
		edges = slices.DeleteFunc(slices.Clone(p.out[site]), func(e edge) bool { return e.param != nil })
		for _, arg := range site.Common().Args {
			if _, passedOn := p.source(arg).(*ssa.Parameter); passedOn || len(p.out[site]) == 0 || p.isCallback(p.out[site][0]) {
				continue
			}
			for _, fn := range p.functions(arg) {
				edges = append(edges, edge{site: site, callee: fn, mode: p.out[site][0].mode})
			}
		}
		p.counted[site] = edges
	}
	return edges
}

// addEffects adds those of instr and its callees to e, and reports whether that
// is news. Of a goroutine that it starts, only what others can wait for counts.
func (p *program) addEffects(e *effects, instr ssa.Instruction) (grown bool) {
	add := func(more *effects, async bool) {
		if async {
			more = &effects{signals: more[signals], delegates: union(more[claims], more[delegates])}
		}
		grown = e.add(more) || grown
	}
	if direct := p.direct[instr]; direct != nil {
		_, isGo := instr.(*ssa.Go)
		add(direct, isGo)
	}
	if site, ok := instr.(ssa.CallInstruction); ok {
		for _, target := range p.targets(site) {
			add(p.summaries[target.callee], target.mode.isAsync())
		}
	}
	return grown
}

// effectsOf returns the effects of instr by itself, in a function that has read loaded.
func (p *program) effectsOf(instr ssa.Instruction, loaded places) (e effects) {
	store := func(set places, v ssa.Value) {
		if e.note(set, writes); gotypes.IsNil(v) || !holdsChannel(p.source(v).Type(), 1) || overlap(set, loaded) && isChannel(v) {
			e.note(set, claims)
		}
	}
	switch instr := instr.(type) {
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			p.communicate(&e, instr.X, types.RecvOnly)
		} else if instr.Op == token.MUL && !p.isConstant(instr.X) {
			e.note(p.at(instr.X, itself), reads)
		}
	case *ssa.Send:
		p.communicate(&e, instr.Chan, types.SendOnly)
	case *ssa.Select:
		for _, c := range instr.States {
			if p.communicate(&e, c.Chan, c.Dir); !instr.Blocking && c.Dir == types.RecvOnly {
				e.note(p.names(c.Chan, contents), reads)
			}
		}
	case *ssa.Store:
		if !p.isConstant(instr.Addr) && !isInitialization(instr.Addr) {
			store(p.at(instr.Addr, itself), instr.Val)
		}
	case *ssa.MapUpdate:
		set := p.names(instr.Map, elements)
		if e.note(set, writes); !holdsChannel(instr.Key.Type(), 1) {
			store(set, instr.Value)
		}
	case *ssa.Lookup:
		e.note(p.names(instr.X, elements), reads)
	case *ssa.Range:
		e.note(p.names(instr.X, elements), reads)
	case ssa.CallInstruction:
		p.call(&e, instr)
	}
	return e
}

func isChannel(v ssa.Value) bool {
	_, ok := v.Type().Underlying().(*types.Chan)
	return ok
}

// isConstant reports whether addr is a local variable that is assigned only where it is declared.
func (p *program) isConstant(addr ssa.Value) bool {
	local := p.variable(addr)
	return local != nil && len(p.assigned[local]) == 1 && p.initialized[local]
}

// isInitialization reports whether addr is part of a composite literal.
func isInitialization(addr ssa.Value) bool {
	switch addr := addr.(type) {
	case *ssa.FieldAddr:
		return isInitialization(addr.X)
	case *ssa.IndexAddr:
		return isInitialization(addr.X)
	case *ssa.Alloc:
		return addr.Comment == "complit" || addr.Comment == "varargs" || addr.Comment == "slicelit"
	}
	return false
}

func (p *program) communicate(e *effects, ch ssa.Value, dir types.ChanDir) {
	needs, gives := contents, room
	if dir == types.SendOnly {
		needs, gives = room, contents
	}
	e.note(p.names(ch, needs), awaits)
	e.note(p.names(ch, gives), signals)
}

// call notes what a call does by itself or in other packages.
func (p *program) call(e *effects, call ssa.CallInstruction) {
	args := fate.Args(call.Common())
	switch builtin(call) {
	case "close":
		e.note(p.names(args[0], contents), signals, writes, claims)
		return
	case "delete", "clear":
		e.note(p.names(args[0], elements), writes, claims)
		return
	case "len":
		if _, isBasic := args[0].Type().Underlying().(*types.Basic); !isBasic {
			e.note(p.names(args[0], elements), reads)
		}
		return
	case "":
	default:
		return
	}
	if stdlib.IsCancelFunc(call.Common().Value.Type()) {
		e.note(p.set(place{name: contexts, aspect: contents}), signals, writes, claims)
	}
	for _, name := range p.foreign[call] {
		if p.stoppers[name] {
			e.note(p.set(place{name: name}), awaits)
		}
	}
	// A role holds within the function's own package too.
	if len(p.out[call]) == 0 || p.isCallback(p.out[call][0]) || roleOf(call) != 0 {
		p.foreignCall(e, call, args)
	}
}

// foreignCall notes what a function of another package may do to its arguments.
func (p *program) foreignCall(e *effects, call ssa.CallInstruction, args []ssa.Value) {
	name, role, method := nameOf(call), roleOf(call), methodOf(call)
	for _, arg := range args {
		if ch, ok := arg.Type().Underlying().(*types.Chan); ok && ch.Dir() != types.SendOnly && role != stdlib.Notifies {
			p.communicate(e, arg, types.RecvOnly)
		}
	}
	if role == stdlib.StopsNotifying {
		e.note(p.set(place{name: notifications}), awaits)
	}
	if role == stdlib.ShowsDone {
		e.note(p.set(place{name: contexts, aspect: contents}), reads)
	}
	if name == "" && len(args) == 0 { // such as the stop function of context.AfterFunc
		e.note(union(p.holder(call.Common().Value, contents), p.set(place{name: timers})), awaits)
	}
	if len(args) == 0 || method == nil && !stdlib.IsAtomic(name) || stdlib.IsPrompt(name) && role != stdlib.StopsTimer {
		return
	}
	receiver := p.names(args[0], contents)
	switch role {
	case stdlib.Locks, stdlib.TriesLock:
		e.note(receiver, locks)
	case stdlib.Unlocks:
		e.note(receiver, unlocks)
	case stdlib.Waits:
		p.groups.Union(receiver)
		e.note(receiver, awaits)
	case stdlib.StopsTimer:
		e.note(receiver, awaits, reads, writes, claims)
		e.note(p.set(place{name: timers}), awaits)
	case stdlib.RunsOnce, stdlib.Inert:
	default:
		if e.note(receiver, reads); stdlib.OnlyReads(name) {
			return
		}
		e.note(receiver, signals, writes)
		// Given a key and a value with a channel, a collection only makes that known.
		if len(args) < 3 || !slices.ContainsFunc(args[1:], func(arg ssa.Value) bool { return holdsChannel(p.source(arg).Type(), 1) }) {
			e.note(receiver, claims)
		}
		if method != nil && (strings.HasPrefix(method.Name(), "Wait") || method.Name() == "Acquire" || canWait(args[0].Type(), 2)) {
			e.note(receiver, awaits)
		}
	}
}

// canWait reports whether t has, within the given number of fields, the means
// for its methods to wait for each other.
func canWait(t types.Type, depth int) bool {
	if ptr, ok := t.Underlying().(*types.Pointer); ok {
		t = ptr.Elem()
	}
	s, ok := t.Underlying().(*types.Struct)
	return ok && depth > 0 && slices.ContainsFunc(slices.Collect(s.Fields()), func(field *types.Var) bool {
		return holdsChannel(field.Type(), 0) || hasMethod(field.Type(), "Wait") || canWait(field.Type(), depth-1)
	})
}

func hasMethod(t types.Type, name string) bool {
	method, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
	return method != nil
}
