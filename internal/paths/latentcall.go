package paths

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"golang.org/x/tools/go/ssa"
)

// A LatentCall is a call of a method of an input, such as an entry of a registry.
// A caller that knows the input's type can make the call itself. A summary has
// one only if the call is all that may write shared memory, and nothing that
// callers can see comes before it.
type LatentCall struct {
	Method string
	Args   []Ref // the receiver first; zero where callers cannot tell
	If     []ConditionRecord
	Lost   []Ref // the inputs that escape other than by the call
}

// A latentCall is a [LatentCall] while its function is being explored.
type latentCall struct {
	method     string
	args       []*key.Key
	conditions []Condition
	lost       table[*key.Key] // the inputs that it lets escape
}

// invokeLatently makes the call c of an interface method, and records it if it can be latent.
func (x *Explorer) invokeLatently(st *State, method *fate.Callee, c *Call) []*State {
	_, isPlain := x.Instr.(*ssa.Call)
	isVisible := func(c Cell) bool { return c.Addr.IsShared() }
	isOpaque := func(c Condition) bool { return !c.Key.Has(key.Input) || c.Truth == Undecided }
	if !isPlain || x.Nesting > 0 || x.latentCall != nil || x.writesShared || x.InLoop(x.Instr.Block()) || !c.Args[0].Has(key.Input) ||
		len(st.objects) > 0 || st.heap.filter(isVisible) != nil || slices.ContainsFunc(st.Conditions, isOpaque) {
		return x.observer.OnCallee(st, method, c)
	}
	call := &latentCall{method: method.Method, args: c.Args, conditions: slices.Clone(st.Conditions)}
	lost := slices.Clone(x.lost)
	states := x.observer.OnCallee(st, method, c)
	if x.writesShared {
		call.lost, x.lost = x.lost, lost
		x.latentCall, x.writesShared = call, false
	}
	return states
}

func (s summarizer) latentCall(call *latentCall) *LatentCall {
	record := &LatentCall{Method: call.method, Args: make([]Ref, len(call.args)), If: s.conditions(call.conditions)}
	for i, arg := range call.args {
		if arg.Has(key.Input) {
			record.Args[i] = s.ref(arg)
		}
	}
	return record
}

// makeLatentCall returns the state after the latent call of s, or nil if the path
// cannot make it. As the cases of s do not say which outcome of the call leads to
// which, all outcomes must do the same to attributes.
func (x *Explorer) makeLatentCall(st *State, s *Summary, values bindings) *State {
	if s.Call == nil || x.Nesting >= MaxNesting {
		return nil
	}
	recv := values[s.Call.Args[0]]
	if open, possible := values.open(st, s.Call.If); recv.Op != key.Box || !possible || len(open) > 0 {
		return nil
	}
	callee, _ := x.Method(recv.Name, s.Call.Method)
	if callee == nil || callee.IsModelled() {
		return nil
	}
	c := x.Indirect(nil, recv.A)
	for i, r := range s.Call.Args[1:] {
		arg := values[r]
		if arg == nil {
			arg = x.Fresh(key.Unknown, c.Step, i+1).Mark(key.Untracked)
		}
		c.Args = append(c.Args, arg)
	}
	c.Mode.Doubtful = true // the events of s stand for its own
	x.Nesting++
	outcomes := x.Apply(st.Clone(), callee, c)
	x.Nesting--
	for _, st := range outcomes {
		x.EscapeValue(st, st.Result) // the cases of s know nothing of it
	}
	if outcomes = x.mergeAlike(outcomes, byAttrs); len(outcomes) != 1 {
		return nil
	}
	return outcomes[0]
}
