package unclosed

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/wire"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/unclosed/internal/owner"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// checkReplaced reports the stores to an owning field or variable that drop what it
// held. A store is a latent event: a caller may know the slot to be empty, or have
// closed what was in it. Where no caller is left, it is reported if something shows
// that the slot was not empty.
func (c *checker) checkReplaced() {
	r := &replacements{checker: c, slots: map[string]*owner.Slot{}, takenBy: map[ssa.CallInstruction][]*owner.Slot{}}
	var storers []*ssa.Function
	for _, slot := range c.owners.Slots() {
		if slot.IsContainer() || !slot.Exclusive || c.owners.IsClosedInBackground(slot) {
			continue
		}
		r.slots[slotID(slot)] = slot
		for fn := range c.owners.Takers(slot) {
			for _, call := range c.owners.Callers(fn) {
				r.takenBy[call] = append(r.takenBy[call], slot)
			}
		}
		for _, store := range slot.Stores {
			storers = append(storers, store.Parent())
		}
	}
	if len(storers) == 0 {
		return
	}
	r.funcs = c.owners.WithCallers(storers)
	e := explore.NewEngine(c.pass, r, nil)
	e.Spent = nil // the paths that were followed show the faults all the same
	for _, fn := range c.owners.Funcs {
		if r.funcs[fn] {
			e.Summary(e.Static(fn))
		}
	}
}

func slotID(slot *owner.Slot) string { return fmt.Sprint(slot.Name(), "#", slot.Pos()) }

// replacements is the path rule behind checkReplaced.
type replacements struct {
	*checker
	slots   map[string]*owner.Slot
	takenBy map[ssa.CallInstruction][]*owner.Slot // the slots that each call may take from
	funcs   map[*ssa.Function]bool                // that lead to a store
}

func (r *replacements) Effort(callee *fate.Callee) paths.Effort {
	if r.funcs[callee.Body] {
		return paths.Full
	}
	return paths.Skip
}

func (r *replacements) Observe(x *paths.Explorer) paths.Observer {
	return &replacementObserver{Base: paths.Base{Explorer: x}, rule: r}
}

// CodeAttr is not called: an exclusive slot belongs to one package.
func (*replacements) CodeAttr(*wire.Codec, *paths.Attr) {}

// A slotState is what a path has last done to a slot.
type slotState struct {
	// again is a store that drops an open value if it repeats. It is nil if the
	// path has since read the value, and so may have closed or moved it.
	again *paths.Event
	at    ssa.Instruction
}

func (s slotState) Class() int32 {
	if s.again != nil {
		return 2
	}
	return 1
}

func (slotState) Pinned() bool                 { return false }
func (slotState) Disputed(paths.Attr) bool     { return false }
func (s slotState) Join(paths.Attr) paths.Attr { return s }

// The names of events say what shows that the slot was not empty.
const (
	cleared  = "set to nil"
	replaced = "replaced"
	maybe    = "perhaps replaced"
)

type replacementObserver struct {
	paths.Base
	rule *replacements
}

func (x *replacementObserver) take(st *paths.State, slot *owner.Slot) {
	st.Set(paths.Object{Key: x.Global(slotID(slot)), Attr: slotState{}})
}

// Export returns nothing, as callers go by [owner.Graph.Takes].
func (*replacementObserver) Export(*paths.State, paths.Object) paths.Attr { return nil }

func (x *replacementObserver) OnInstr(next []*paths.State, st *paths.State, instr ssa.Instruction) []*paths.State {
	owners := x.rule.owners
	switch instr := instr.(type) {
	case *ssa.UnOp:
		if slot := owners.SlotRead(instr); slot != nil && owners.IsTaken(slot, instr) {
			x.take(st, slot)
		}
	case *ssa.Store:
		if slot := owners.SlotAt(instr.Addr); slot != nil && x.rule.slots[slotID(slot)] != nil {
			addr := x.Value(st, instr.Addr)
			old := x.Load(st, addr)
			if old.Op == key.Load && st.Truth(old) == paths.Undecided {
				// Of the calls that made the path forget it, those that matter take from the slot.
				old = x.Intern(key.Shape{Op: key.Load, A: old.A})
			}
			ev := paths.Event{Name: maybe, Kind: slotID(slot), Site: x.SiteAt(instr.Pos(), 0, "the assignment"), Pos: instr.Pos()}
			if st.Truth(x.Value(st, instr.Val)) == paths.No {
				ev.Name = cleared
			} else if slot.AlwaysSet {
				ev.Name = replaced
			}
			// The holder may be a copy, or the leak be reported already.
			if addr.Has(key.Input) && !slices.ContainsFunc(owner.Origins(instr.Val), func(v ssa.Value) bool { return x.rule.leaked[v] }) {
				x.OnEvent(st, old, ev)
			}
		}
	}
	return x.Base.OnInstr(next, st, instr)
}

func (x *replacementObserver) OnCall(st *paths.State, c *paths.Call) []*paths.State {
	states := x.Base.OnCall(st, c)
	for _, slot := range x.rule.takenBy[c.Instr] {
		for _, st := range states {
			x.take(st, slot)
		}
	}
	return states
}

// OnEvent judges a store over old.
func (x *replacementObserver) OnEvent(st *paths.State, old *key.Key, ev paths.Event) {
	slot := x.rule.slots[ev.Kind]
	if !old.Has(key.Input) || st.Truth(old) == paths.No || st.Object(x.Global(ev.Kind)).Attr != nil || ev.Doubtful ||
		slices.ContainsFunc(slices.Concat(st.Conditions, ev.If), func(c paths.Condition) bool { return mayShowClosed(c, old) }) {
		return
	}
	if ev.Name == maybe && st.Truth(old) == paths.Yes {
		ev.Name = replaced
	}
	owners := x.rule.owners
	switch {
	case ev.Name == maybe && x.repeatsOn(old):
		st.Set(paths.Object{Key: x.Global(ev.Kind), Attr: slotState{&ev, x.Instr}, Since: x.Now()})
	case ev.Name != maybe && owners.IsEntry(x.Fn):
		x.report(st, slot, ev, ev.Site.Pos, "")
	default:
		x.Record(st, old, ev, nil)
	}
}

func (x *replacementObserver) OnIterate(st *paths.State, header *ssa.BasicBlock) {
	x.reportRepeated(st, func(b *ssa.BasicBlock) bool { return x.InLoopAt(header, b) })
}

func (x *replacementObserver) OnReturn(st *paths.State, _ *ssa.Return, _ []*key.Key) {
	x.reportRepeated(st, func(*ssa.BasicBlock) bool { return owner.IsHandler(x.Fn) })
}

// reportRepeated reports the stores that are about to repeat, after a path on
// which all went well and nothing took what they stored.
func (x *replacementObserver) reportRepeated(st *paths.State, repeats func(*ssa.BasicBlock) bool) {
	for o := range st.Objects() {
		s := o.Attr.(slotState)
		call, _ := s.at.(*ssa.Call)
		if s.again != nil && repeats(s.at.Block()) && st.FailedAt < o.Since && !st.AssumedSince(o.Since, paths.Guard) &&
			(call == nil || call.Type() != types.Typ[types.Bool]) {
			x.report(st, x.rule.slots[s.again.Kind], *s.again, s.again.Pos, "each time this repeats")
		}
	}
}

// mayShowClosed reports whether c may be how the program knows that old is closed or absent.
func mayShowClosed(c paths.Condition, old *key.Key) bool {
	if c.Key == old {
		return c.Truth != paths.Yes
	}
	return c.Kind != paths.Routine && c.Key.Op != key.Less && c.Key.Has(key.FromMemory|key.Untracked)
}

// repeatsOn reports whether the current instruction repeats with the same holder of old.
func (x *replacementObserver) repeatsOn(old *key.Key) bool {
	for k := old; k != nil; k = k.Parent() {
		if k.Op == key.Index || k.Op == key.Some {
			return false
		}
	}
	isRequest := old.Root().Op == key.Param && slices.ContainsFunc(x.Fn.Params[max(0, len(x.Fn.Params)-2):], func(p *ssa.Parameter) bool { return x.Input(p) == old.Root() })
	return x.rule.owners.InLoop(x.Instr) != owner.Once || owner.IsHandler(x.Fn) && !isRequest
}

func (x *replacementObserver) report(st *paths.State, slot *owner.Slot, ev paths.Event, pos token.Pos, when string) {
	c, closed := x.rule.checker, slot.Closes[0].Pos()
	verb := replaced
	if ev.Name == cleared {
		verb = cleared
	}
	message := fmt.Sprintf("%s is %s without being closed", slot.Name(), verb)
	if when != "" {
		message += " " + when
	}
	steps := append([]report.Step{{Pos: closed, Text: "what " + slot.Name() + " holds is closed here, so it owns it"}}, explore.Steps(c.pass, st.Branches(0))...)
	if ev.Pos != ev.Site.Pos {
		steps = append(steps, report.Step{Pos: ev.Pos, Text: "this call leads to the assignment"})
	}
	if pos != ev.Site.Pos {
		message += " (by " + ev.Site.String() + ")"
		pos = explore.OperationAt(c.pass, pos).Pos()
	}
	c.report(report.Finding{
		Diagnostic: analysis.Diagnostic{Pos: pos, Category: "dropped", Message: message + ", though it owns what it holds (that is closed at " + c.line(closed) + ")"},
		Severity:   report.Warning,
		Steps:      append(steps, report.Step{Pos: ev.Site.Pos, Text: slot.Name() + " is " + verb}),
	})
}
