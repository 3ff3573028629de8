package dyncall

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/wire"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/verdict"
	"golang.org/x/tools/go/ssa"
)

// checkBeliefs reports the calls that contradict what the package believes elsewhere.
func (c checker) checkBeliefs() {
	all := c.gatherBeliefs()
	for _, m := range all.mismatched {
		c.checkSibling(all, m)
	}
	r := &bareRule{checker: c, suspects: make(map[token.Pos]*belief)}
	var holders []*ssa.Function
	for _, obj := range all.order {
		b := all.of[obj]
		if len(b.guarded) == 0 || !b.isOptional(obj) {
			continue
		}
		bare := slices.DeleteFunc(slices.Clone(b.bare), func(call ssa.CallInstruction) bool {
			return !isField(obj) && !c.isUsersChoice(call.Common().Value)
		})
		// If most calls are bare, it is likelier that the test is needless.
		if len(bare) <= len(b.guarded) {
			for _, call := range bare {
				r.suspects[call.Common().Pos()], holders = b, append(holders, call.Parent())
			}
		}
	}
	if len(holders) > 0 {
		r.explore(holders)
	}
}

// checkSibling reports a call of an optional hook under a nil test of another.
func (c checker) checkSibling(all *beliefs, m guardedCall) {
	called, holder := fieldRead(m.call.Common().Value)
	tested, testedHolder := fieldRead(gotypes.NilTested(m.test))
	keys := key.NewNumbering(nil)
	switch {
	case !isFunc(called.Type()) && !types.Identical(called.Type(), tested.Type()), isFunc(called.Type()) != isFunc(tested.Type()):
	case !all.about(called).isOptional(called), all.about(tested).managed, all.setTogether(tested, called):
	case keys.Of(holder) == keys.Of(testedHolder):
		fault, at := c.At(m.call.Common().Pos(), catSibling), c.Place(m.test.Pos())
		c.Report(fault, c.subject(fault)+" is under the wrong nil test",
			fmt.Sprintf("the test at %s is of %s, which says nothing of %s", at, tested.Name(), called.Name()),
			verdict.Step(at, "%s is tested", tested.Name()))
	}
}

// isUsersChoice reports whether a value of a func type comes as it is from the
// package's users: a parameter, or an element of a slice that they made. One that
// the package has copied may have been sifted on the way.
func (c checker) isUsersChoice(v ssa.Value) bool {
	if slice := gotypes.RangeElement(v); slice != nil {
		return !c.Code.Pointer.PointsTo(slice).Complete
	}
	_, isParam := v.(*ssa.Parameter)
	return isParam
}

// A bareRule follows suspect calls up to an entry point, on paths that test nothing
// which could stand for the nil test.
type bareRule struct {
	checker
	suspects map[token.Pos]*belief
	holders  map[*ssa.Function]bool // of a suspect, or of a call that leads to one
}

// maxCallers bounds the calls between an entry point and a suspect.
const maxCallers = 3

func (r *bareRule) explore(holders []*ssa.Function) {
	callers := make(map[*ssa.Function][]*ssa.Function)
	for _, fn := range r.Code.Funcs {
		for instr := range gotypes.Instructions(fn) {
			if call, ok := instr.(ssa.CallInstruction); ok && !gotypes.InTestFile(r.Pass.Fset, fn.Pos()) {
				callers[call.Common().StaticCallee()] = append(callers[call.Common().StaticCallee()], fn)
			}
		}
	}
	r.holders = make(map[*ssa.Function]bool)
	var order []*ssa.Function
	for range maxCallers + 1 {
		var above []*ssa.Function
		for _, fn := range holders {
			if !r.holders[fn] {
				r.holders[fn], order = true, append(order, fn)
				if !isEntry(fn) {
					above = append(above, callers[fn]...)
				}
			}
		}
		holders = above
	}
	e := explore.NewEngine(r.Pass, r, nil)
	for _, fn := range order {
		e.Summary(e.Static(fn))
	}
}

// isEntry reports whether code that knows nothing of the package's insides calls fn.
func isEntry(fn *ssa.Function) bool {
	return fn.Object() != nil && (fn.Object().Exported() || fn.Name() == "main")
}

func (r *bareRule) Effort(callee *fate.Callee) paths.Effort {
	if r.holders[callee.Body] {
		return paths.Full
	}
	return paths.Skip
}

func (*bareRule) CodeAttr(*wire.Codec, *paths.Attr) {}

func (r *bareRule) Observe(x *paths.Explorer) paths.Observer {
	return &bareObserver{Base: paths.Base{Explorer: x}, rule: r}
}

type bareObserver struct {
	paths.Base
	rule  *bareRule
	forks paths.Forks
}

func (o *bareObserver) OnInstr(next []*paths.State, st *paths.State, instr ssa.Instruction) []*paths.State {
	switch instr := instr.(type) {
	case *ssa.If:
		o.forks.Note(o.Explorer, st, instr)
	case ssa.CallInstruction:
		if call := instr.Common(); o.rule.suspects[call.Pos()] != nil {
			ev := o.NewEvent(fmt.Sprint(call.Pos()))
			if k := o.Value(st, call.Value); gotypes.RangeElement(call.Value) == nil {
				o.OnEvent(st, k, ev)
			} else if st.Truth(k) == paths.Undecided {
				o.report(ev)
			}
		}
	}
	return o.Base.OnInstr(next, st, instr)
}

func (o *bareObserver) OnEvent(st *paths.State, fn *key.Key, ev paths.Event) {
	// Unseen code may have run since the field was last read, but nothing sets an optional field by itself.
	if fn.Op == key.Load {
		fn = o.Intern(key.Shape{Op: key.Load, A: fn.A})
	}
	owner := fn.Root()
	says := func(cond *key.Key) bool { return mayStandFor(cond, owner) }
	switch {
	case ev.Doubtful, st.Truth(fn) != paths.Undecided, owner.Op != key.Param && owner.Op != key.Global:
	case slices.ContainsFunc(st.Conditions, func(c paths.Condition) bool { return c.Key.Op == key.Load && c.Key.A == fn.A }):
	case !o.forks.Lead(o.Fn.Blocks[0], o.Instr.Block(), func(cond *key.Key) bool { return !says(cond) }):
	case isEntry(o.Fn):
		o.report(ev)
	case fn.Has(key.Input):
		o.Record(new(paths.State), fn, ev, nil)
	}
}

// mayStandFor reports whether a test could be the program's way to know that a
// field of owner is set: a flag or mode of owner's, or anything that paths do not follow.
func mayStandFor(cond, owner *key.Key) bool {
	switch {
	case cond.IsConstant():
		return true
	case cond.Value != nil && gotypes.IsError(cond.Value.Type()):
		return false
	case cond.Op == key.Less || cond.Op == key.Equal:
		return cond.A.IsConstant() && mayStandFor(cond.B, owner) || cond.B.IsConstant() && mayStandFor(cond.A, owner)
	case cond.IsFormula():
		return mayStandFor(cond.A, owner)
	}
	root := cond.Root()
	return root == owner || root.Op == key.Global || root.Has(key.Untracked) || cond.Value != nil && cond.Value.Type() == types.Typ[types.Bool] && cond == root && root.Op == key.Param
}

func (o *bareObserver) report(ev paths.Event) {
	c, b := o.rule.checker, o.rule.suspects[ev.Site.Pos]
	fault, at := c.At(ev.Site.Pos, catOptional), c.Place(b.guarded[0].test.Pos())
	subject := subjectOf(b.bare[0].Common().Value)
	reason := fmt.Sprintf("field %s is tested before the call at %s, and has no default", subject.Name(), c.Place(b.guarded[0].call.Common().Pos()))
	unset := verdict.Step(c.Place(b.unset), "the struct is made without %s", subject.Name())
	if !isField(subject) {
		reason = fmt.Sprintf("a %s may be nil (as at %s), and is tested before the call at %s", subject.Name(), c.Place(b.unset), c.Place(b.guarded[0].call.Common().Pos()))
		unset.Text = "a nil " + subject.Name() + " is returned"
	}
	c.Report(fault, c.subject(fault)+" lacks a nil test", reason, unset, verdict.Step(at, "%s is expected to be nil at times", subject.Name()))
}
