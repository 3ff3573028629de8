package operand

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"golang.org/x/tools/go/ssa"
)

const (
	called = "()"   // the Name of a call's event; an assertion's is its type test
	each   = "each" // the Kind of an event on every element of a slice
)

// An observer follows the operands of one function.
type observer struct {
	paths.Base
	rule *rule

	forks     paths.Forks
	nilTested map[*key.Key]types.Type // the type that a value had when it was compared with nil
	assumed   []assumption
	latent    map[*ssa.BasicBlock]bool // whether only conditions on inputs guard a block
	cut       bool                     // a path was given up in a long loop
	loops     bool                     // some path went round a loop
	recovers  bool                     // the function expects or handles a panic, which no path follows

	visits []*visit
	visit  map[visitKey]*visit
}

// An assumption is the instruction at which the next condition after a moment was assumed.
type assumption struct {
	at    paths.Moment
	instr ssa.Instruction
}

func (r *rule) Observe(x *paths.Explorer) paths.Observer {
	return &observer{
		Base:      paths.Base{Explorer: x},
		rule:      r,
		nilTested: map[*key.Key]types.Type{},
		latent:    map[*ssa.BasicBlock]bool{},
		visit:     map[visitKey]*visit{},
		recovers:  callsRecover(x.Fn) || slices.ContainsFunc(x.Fn.AnonFuncs, callsRecover),
	}
}

func callsRecover(fn *ssa.Function) bool {
	for instr := range gotypes.Instructions(fn) {
		if call, ok := instr.(*ssa.Call); ok {
			if builtin, ok := call.Call.Value.(*ssa.Builtin); ok && builtin.Name() == "recover" {
				return true
			}
		}
	}
	return false
}

func (o *observer) OnInstr(next []*paths.State, st *paths.State, instr ssa.Instruction) []*paths.State {
	if branch, ok := instr.(*ssa.If); ok {
		if o.CutsShort(st) {
			o.cut = true
			return next
		}
		o.forks.Note(o.Explorer, st, branch)
		if v := gotypes.NilTested(branch.Cond); v != nil {
			o.noteNilTest(st, branch.Cond, v.Type())
		}
	}
	if v, name := o.operandOf(instr); v != nil && !o.use(st, v, name) {
		return next
	}
	if tuple, ok := instr.(ssa.Value); ok && o.fallible(tuple) >= 0 {
		return o.attempt(next, st, tuple)
	}
	return o.Base.OnInstr(next, st, instr)
}

func (o *observer) noteNilTest(st *paths.State, cond ssa.Value, t types.Type) {
	k := o.Value(st, cond)
	for k.Op == key.Not {
		k = k.A
	}
	o.nilTested[k] = t
}

// operandOf returns the value that instr asserts or calls, and the name of that event.
func (o *observer) operandOf(instr ssa.Instruction) (ssa.Value, string) {
	switch instr := instr.(type) {
	case *ssa.TypeAssert:
		// To assert a plain nil and drop the result is a way to panic on purpose.
		if !instr.CommaOk && instr.Pos().IsValid() && !(gotypes.IsNil(instr.X) && len(*instr.Referrers()) == 0) {
			return instr.X, o.TypeTest(instr.AssertedType)
		}
	case ssa.CallInstruction:
		if call := instr.Common(); call.StaticCallee() == nil {
			if _, builtin := call.Value.(*ssa.Builtin); !builtin {
				return call.Value, called
			}
		}
	}
	return nil, ""
}

// use judges the current instruction's operand v, and reports whether the path goes on.
func (o *observer) use(st *paths.State, v ssa.Value, name string) bool {
	k, ev := o.Value(st, v), o.NewEvent(name)
	if ev.Site.Line == 0 || o.recovers {
		return true
	}
	// A value and the interface that holds it have one key, so zero may be either's.
	bad := o.isBad(st, k, name) || st.Truth(k) == paths.No && o.nilTested[k] != nil && types.Identical(o.nilTested[k], v.Type())
	if gotypes.RangeElement(v) != nil && k.Op == key.Load && k.B == nil && k.A.Op == key.Index && k.A.A.Has(key.Input) && st.Truth(k) == paths.Undecided {
		o.postponeEach(st, v, k, ev)
	}
	o.judge(st, k, ev, bad)
	return !bad
}

// OnEvent judges a site in a callee.
func (o *observer) OnEvent(st *paths.State, obj *key.Key, ev paths.Event) {
	if ev.Doubtful || ev.Async || o.recovers {
		return
	}
	if ev.Kind == each && !obj.Has(key.Input) {
		elems := o.Variadic(st, obj)
		i := slices.IndexFunc(elems, func(elem *key.Key) bool { return o.isBad(st, elem, ev.Name) })
		if i >= 0 {
			obj = elems[i]
		}
		o.arrive(st, obj, ev, i >= 0)
		return
	}
	o.judge(st, obj, ev, ev.Kind != each && o.isBad(st, obj, ev.Name))
}

// isBad reports whether the path knows that k makes the named event panic.
func (o *observer) isBad(st *paths.State, k *key.Key, name string) bool {
	return k == o.Zero || st.Object(k).Attr != nil || isMissing(k) || name != called && o.Passes(k, name) == o.Zero
}

func (o *observer) judge(st *paths.State, k *key.Key, ev paths.Event, bad bool) {
	o.arrive(st, k, ev, bad)
	if !bad && ev.Kind != each {
		o.noteRead(st, k, ev)
	}
	if !bad && k.Has(key.Input) && !k.IsComposite() && !k.IsConstant() && o.onlyInputsGuard(o.Instr.Block()) {
		o.postpone(st, k, ev, nil)
	}
}

// postponeEach leaves it to callers to judge all the elements of a slice, if the
// loop over it treats them alike. The paths see only the first two.
func (o *observer) postponeEach(st *paths.State, v ssa.Value, elem *key.Key, ev paths.Event) {
	start := v.(ssa.Instruction).Block()
	if slice := elem.A.A; elem.A.B == o.Zero && o.onlyInputsGuard(start) && o.forks.Lead(start, o.Instr.Block(), nil) {
		ev.Kind = each
		o.postpone(st, slice, ev, o.Len(slice))
	}
}

// maxLatentBlocks bounds the blocks of one function whose sites are left to callers.
const maxLatentBlocks = 32

// onlyInputsGuard reports whether callers can tell all that decides if b runs.
func (o *observer) onlyInputsGuard(b *ssa.BasicBlock) bool {
	only, ok := o.latent[b]
	if !ok && len(o.latent) < maxLatentBlocks {
		only = o.forks.Lead(o.Fn.Blocks[0], b, func(cond *key.Key) bool { return cond.Has(key.Input) && !cond.IsConstant() })
		o.latent[b] = only
	}
	return only
}

// postpone leaves an event to callers, under the path's conditions other than that on except.
func (o *observer) postpone(st *paths.State, k *key.Key, ev paths.Event, except *key.Key) {
	ev.If = slices.Clone(ev.If)
	for _, c := range st.Conditions {
		switch {
		case isDoubt(c), c.Key.Has(key.Input) && c.Truth == paths.Undecided && !o.forks.Lead(o.Fn.Blocks[0], o.Instr.Block(), nil):
			return
		case !c.Key.Has(key.Input) && o.entersLoop(c):
			return // a caller may know that there is nothing to loop over
		case c.Key.Has(key.Input) && c.Truth != paths.Undecided && c.Key != except:
			ev.If = append(ev.If, c)
		}
	}
	o.Record(new(paths.State), k, ev, nil)
}

// entersLoop reports whether c is the condition of a loop around the current instruction.
func (o *observer) entersLoop(c paths.Condition) bool {
	if c.Truth == paths.Undecided || !o.InLoop(o.Instr.Block()) {
		return false
	}
	branch, ok := o.assumedAt(c).(*ssa.If)
	return ok && paths.IsLoopTest(branch) && branch.Block().Succs[0].Dominates(o.Instr.Block())
}

// isDoubt reports whether c stands for something that a callee did not say.
func isDoubt(c paths.Condition) bool {
	return c.Truth == paths.Undecided && c.Kind == paths.Hidden && c.Key.Op == key.Unknown && !c.Key.Has(key.Untracked)
}

func (o *observer) OnIterate(*paths.State, *ssa.BasicBlock) { o.loops = true }

func (o *observer) OnAssume(*paths.State, *key.Key, paths.Truth) {
	o.assumed = append(o.assumed, assumption{o.Now(), o.Instr})
}

// assumedAt returns the instruction at which c was assumed.
func (o *observer) assumedAt(c paths.Condition) ssa.Instruction {
	i, _ := slices.BinarySearchFunc(o.assumed, c.At, func(a assumption, at paths.Moment) int { return int(a.at - at) })
	return o.assumed[i-1].instr
}
