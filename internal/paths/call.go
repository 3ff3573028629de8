package paths

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// A Call is a call whose operands have been evaluated.
type Call struct {
	Instr    ssa.CallInstruction // nil for a call that a summary or model makes
	Fn       *key.Key
	Args     []*key.Key // the receiver first, and a closure's free variables last
	Abstract bool       // it is of an interface method, so Args[0] is the interface
	Step     *key.Key   // this execution of it
	Mode     Event      // what the callee's events have in common
}

func (x *Explorer) prepare(st *State, instr ssa.CallInstruction) *Call {
	common := instr.Common()
	return &Call{Instr: instr, Fn: x.Value(st, common.Value), Args: x.values(st, fate.Args(common)), Abstract: common.IsInvoke(), Step: x.step}
}

// Indirect returns a call made on behalf of the current one.
func (x *Explorer) Indirect(fn *key.Key, args ...*key.Key) *Call {
	return &Call{Fn: fn, Args: args, Step: x.New()}
}

// WithArgs returns a copy of c with other arguments.
func (c *Call) WithArgs(args []*key.Key) *Call {
	d := *c
	d.Args = args
	return &d
}

// ArgType returns the static type of the i'th argument, or nil.
func (c *Call) ArgType(i int) types.Type {
	if c.Instr != nil {
		if args := fate.Args(c.Instr.Common()); i < len(args) {
			return args[i].Type()
		}
	}
	return nil
}

// Results returns the types of the results, which are unknown for an indirect call.
func (c *Call) Results() *types.Tuple {
	if c.Instr == nil {
		return nil
	}
	return c.Instr.Common().Signature().Results()
}

// Builtin returns the name of the built-in function that c calls, or "".
func (c *Call) Builtin() string {
	if c.Instr != nil {
		if builtin, ok := c.Instr.Common().Value.(*ssa.Builtin); ok {
			return builtin.Name()
		}
	}
	return ""
}

// Call makes a call, and returns the states after it with their results set.
func (x *Explorer) Call(st *State, c *Call) []*State {
	st.Result = x.Fresh(key.Unknown, c.Step, 0)
	return x.observer.OnCall(st, c)
}

func (x *Explorer) dispatch(st *State, c *Call) []*State {
	if name := c.Builtin(); name != "" {
		x.builtin(st, name, c)
		return []*State{st}
	}
	if c.Abstract {
		return x.invoke(st, x.Abstract(c.Instr.Common().Method), c)
	}
	if callee, c := x.Target(c); callee != nil {
		return x.Apply(st, callee, c)
	}
	if states, ok := x.resolve(st, c); ok {
		return states
	}
	x.Escape(st, c.Fn)
	return x.observer.OnUnseen(st, nil, c)
}

// Apply calls a known function.
func (x *Explorer) Apply(st *State, callee *fate.Callee, c *Call) []*State {
	if callee.EndsPath(c.Results()) {
		return nil
	}
	if stdlib.IsAtomic(callee.Name) || x.IsNear(callee) && x.Of(callee).Has(fate.Polls) {
		st.NotedAt = x.Now()
	}
	return x.observer.OnCallee(st, callee, c)
}

// Enter makes a call by the callee's summary, if it has one.
func (x *Explorer) Enter(st *State, callee *fate.Callee, c *Call) []*State {
	if c.Abstract {
		return x.observer.OnUnseen(st, callee, c)
	}
	if s, full := x.summaryFor(st, callee, c); s != nil && x.Nesting < MaxNesting {
		values := x.instantiate(st, s, full)
		x.replayEvents(st, s, values, full)
		if after := x.makeLatentCall(st, s, values); after != nil {
			rest := *s
			rest.WritesShared, rest.Lost = false, s.Call.Lost
			return x.replayCases(after, &rest, values, full)
		}
		if !s.Partial {
			return x.replayCases(st, s, values, full)
		}
		c = c.WithArgs(c.Args)
		c.Mode.Doubtful = true // the summary's events are the ones to trust
	}
	return x.observer.OnUnseen(st, callee, c)
}

// Each returns all the states that f makes of states.
func Each(states []*State, f func(*State) []*State) (next []*State) {
	for _, st := range states {
		next = append(next, f(st)...)
	}
	return next
}

// SetResults sets the result of the call just made.
func (x *Explorer) SetResults(st *State, results []*key.Key) {
	if len(results) == 1 {
		st.Result = results[0]
	} else if len(results) > 1 {
		st.Result = x.Tuple(results...)
	}
}

// Variadic returns the elements of a slice that was made from a list, or by
// appending to one.
func (x *Explorer) Variadic(st *State, slice *key.Key) (elems []*key.Key) {
	if n, _ := x.Len(slice).Int(); (slice.Op == key.Alloc || slice.Op == key.Append) && n <= 8 {
		for i := range n {
			elems = append(elems, x.Load(st, x.Index(slice, x.Int(i))))
		}
	}
	return elems
}

// postpone executes a defer statement.
func (x *Explorer) postpone(st *State, instr *ssa.Defer) {
	c := x.prepare(st, instr)
	if instr.DeferStack != nil { // it belongs to the function around a range-over-func loop
		x.abandon(st, c)
		return
	}
	// Every exit runs the deferred calls, so only the latest are followed.
	if len(st.defers) == maxDefers {
		x.abandon(st, st.defers[0])
		x.Clobber(st, st.defers[0].Fn)
		st.defers = st.defers[1:]
		x.sweep(st)
	}
	st.defers = append(st.defers, c)
}

// abandon hands on everything that c is given.
func (x *Explorer) abandon(st *State, c *Call) {
	for _, v := range append(c.Args[:len(c.Args):len(c.Args)], c.Fn) {
		x.EscapeValue(st, v)
	}
}

// runDefers makes the deferred calls of st, last first.
func (x *Explorer) runDefers(st *State) []*State {
	states, instr, step := []*State{st}, x.Instr, x.step
	defers := st.defers
	for i, c := range slices.Backward(defers) {
		c = c.WithArgs(c.Args)
		c.Step = x.Intern(key.Shape{Op: key.Unknown, A: step, B: c.Step})
		x.Instr, x.step = c.Instr, c.Step
		var next []*State
		for _, st := range states {
			st.defers = defers[:i:i] // which keep what they are given alive
			next = append(next, x.Call(st, c)...)
		}
		x.budget -= len(next)
		if states = next; len(states) > fewStates {
			states = x.join(states, maxStates)
		}
	}
	x.Instr, x.step = instr, step
	return states
}
