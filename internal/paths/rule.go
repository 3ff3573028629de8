package paths

import (
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/wire"
	"golang.org/x/tools/go/ssa"
)

// A Rule is what one analysis looks for on paths.
type Rule interface {
	// Effort says how far to explore a function that has a body.
	Effort(*fate.Callee) Effort

	// Observe returns the observer of one exploration.
	Observe(*Explorer) Observer

	// CodeAttr writes or reads an attribute in a summary.
	CodeAttr(*wire.Codec, *Attr)
}

// An Effort is a budget for exploring a function.
type Effort uint8

const (
	Skip  Effort = iota // its fates will do
	Brief               // it may decide a caller's path, if it is simple
	Full                // it may hold a finding
)

// An Attr is what a rule knows of an object on a path. It is a value: states
// share it, so a rule changes a copy. In the methods, other is the object's
// attribute on another path, or nil.
type Attr interface {
	// Class keeps paths apart: those on which it differs are never merged.
	// Zero is the class of an object with no attribute.
	Class() int32

	// Pinned reports whether the attribute matters even once nothing refers to
	// the object, as a duty does.
	Pinned() bool

	// Disputed reports whether a program could need to tell the two paths apart.
	Disputed(other Attr) bool

	// Join returns the attribute of the merged path.
	Join(other Attr) Attr
}

// An Observer is told what happens on the paths of one function. A hook that
// returns states decides how the path goes on: it ends if there are none.
type Observer interface {
	// OnInstr appends to next the states after instr.
	OnInstr(next []*State, st *State, instr ssa.Instruction) []*State

	// OnCall makes any call: direct, deferred, in a goroutine or of a builtin.
	OnCall(st *State, c *Call) []*State

	// OnCallee makes a call whose function, or at least interface method, is known.
	OnCallee(st *State, callee *fate.Callee, c *Call) []*State

	// OnUnseen makes a call whose paths are unknown. callee may be nil.
	OnUnseen(st *State, callee *fate.Callee, c *Call) []*State

	// OnPass is told the fate of the i'th argument of such a call, and reports
	// whether the engine is to apply it. The methods in p are left to the hook.
	OnPass(st *State, callee *fate.Callee, c *Call, i int, p fate.Param) bool

	// OnLend is told that unseen code may call a closure that holds v.
	OnLend(st *State, v *key.Key)

	// OnEscape is told that code which the path does not follow can reach an object.
	OnEscape(st *State, o Object)

	// OnAssume is told that the path assumes a condition.
	OnAssume(st *State, cond *key.Key, want Truth)

	// OnGo is told how a goroutine that st starts would end if it ran at once.
	OnGo(st *State, finals []*State)

	// OnIterate is told that the path goes round the loop at header.
	OnIterate(st *State, header *ssa.BasicBlock)

	// OnReturn is told that the path returns, after its deferred calls.
	OnReturn(st *State, ret *ssa.Return, results []*key.Key)

	// OnFinish is given all the paths that return, before they are summarized.
	OnFinish(exits []*State)

	// Export returns what callers are to know of an object at an exit, or nil.
	Export(st *State, o Object) Attr

	// OnEvent judges an event that a callee recorded of obj.
	OnEvent(st *State, obj *key.Key, ev Event)

	// OnUpdate applies the attribute that a callee gives an input: by the time it
	// returns or, if interim, before an event that is about to be judged.
	OnUpdate(st *State, obj *key.Key, attr Attr, interim bool) []*State

	// OnAdopt applies the attribute of an object that the callee of c made.
	OnAdopt(st *State, obj *key.Key, attr Attr, c *Call)

	// OnResume is told that the case k of s has been applied for the call c.
	OnResume(st *State, c *Call, s *Summary, k *Case)

	// Concerns reports whether a dynamic call is worth solving points-to for.
	Concerns(st *State, c *Call) bool

	// Specializes reports whether callee is worth exploring again for the known
	// callback or interface value that is the i'th argument of c.
	Specializes(st *State, callee *fate.Callee, c *Call, i int) bool
}

// Base is the [Observer] that leaves everything to the engine.
type Base struct{ *Explorer }

func (b Base) OnInstr(next []*State, st *State, instr ssa.Instruction) []*State {
	return b.execute(next, st, instr)
}

func (b Base) OnCall(st *State, c *Call) []*State { return b.dispatch(st, c) }

func (b Base) OnCallee(st *State, callee *fate.Callee, c *Call) []*State {
	if states, ok := b.Model(st, callee, c); ok {
		return states
	}
	return b.Enter(st, callee, c)
}

func (b Base) OnUnseen(st *State, callee *fate.Callee, c *Call) []*State {
	return b.Opaque(st, callee, c, 0)
}

func (b Base) OnPass(st *State, _ *fate.Callee, c *Call, i int, p fate.Param) bool {
	if len(p.Methods) > 0 {
		b.Expose(st, c.Args[i], fate.Anything)
	}
	return true
}

// OnEscape forgets the object's attribute.
func (Base) OnEscape(st *State, o Object) { st.Forget(o.Key) }

// Export returns the attribute as it is.
func (Base) Export(_ *State, o Object) Attr { return o.Attr }

func (b Base) OnUpdate(st *State, obj *key.Key, attr Attr, _ bool) []*State {
	st.Set(Object{Key: obj, Attr: attr, Since: b.Now()})
	return []*State{st}
}

func (b Base) OnAdopt(st *State, obj *key.Key, attr Attr, _ *Call) {
	st.Set(Object{Key: obj, Attr: attr, Since: b.Now()})
}

func (Base) OnLend(*State, *key.Key)                           {}
func (Base) OnAssume(*State, *key.Key, Truth)                  {}
func (Base) OnGo(*State, []*State)                             {}
func (Base) OnIterate(*State, *ssa.BasicBlock)                 {}
func (Base) OnReturn(*State, *ssa.Return, []*key.Key)          {}
func (Base) OnFinish([]*State)                                 {}
func (Base) OnEvent(*State, *key.Key, Event)                   {}
func (Base) OnResume(*State, *Call, *Summary, *Case)           {}
func (Base) Concerns(*State, *Call) bool                       { return false }
func (Base) Specializes(*State, *fate.Callee, *Call, int) bool { return false }
