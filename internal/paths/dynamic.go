package paths

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"golang.org/x/tools/go/ssa"
)

// Target returns the function that c calls, if the path knows it, and the call
// with that function's free variables among its arguments.
func (x *Explorer) Target(c *Call) (*fate.Callee, *Call) {
	if fn := c.Fn.Unboxed(); fn.Op == key.Closure {
		return x.Function(fn.Name), c.WithArgs(slices.Concat(c.Args, fn.A.Elements()))
	}
	return nil, c
}

// invoke calls an interface method.
func (x *Explorer) invoke(st *State, method *fate.Callee, c *Call) []*State {
	recv := c.Args[0]
	if st.Truth(recv) == No || method.EndsPath(c.Results()) {
		return nil
	}
	if recv.Op == key.Box {
		if callee, _ := x.Method(recv.Name, method.Method); callee != nil && callee.Refines(method) {
			return x.Apply(st, callee, c.withReceiver(recv.A))
		}
	}
	if states, ok := x.resolve(st, c); ok {
		return states
	}
	return x.invokeLatently(st, method, c)
}

// withReceiver returns a copy of c as a call of a concrete method.
func (c *Call) withReceiver(recv *key.Key) *Call {
	c = c.WithArgs(slices.Concat([]*key.Key{recv}, c.Args[1:]))
	c.Abstract = false
	return c
}

// resolve makes a dynamic call by asking the points-to analysis for its targets.
// Solving is costly, so it asks only about calls that concern the rule.
func (x *Explorer) resolve(st *State, c *Call) ([]*State, bool) {
	if c.Instr == nil || c.Instr.Parent().Pkg == nil || x.Points == nil || !x.observer.Concerns(st, c) {
		return nil, false
	}
	targets, complete := x.Points.Callees(c.Instr)
	if !complete || len(targets) == 0 {
		return nil, false
	}
	var callees []*fate.Callee
	for _, target := range targets {
		callee := x.Function(gotypes.WithoutTypeArgs(target.Name))
		if target.Func != nil {
			callee = x.Static(target.Func)
		}
		callees = append(callees, callee)
	}
	if common := c.Instr.Common(); common.IsInvoke() {
		// The target's receiver may be a field of the interface's value.
		x.Expose(st, c.Args[0], fate.Anything)
		c = c.withReceiver(x.Fresh(key.Unknown, c.Step, -2))
	} else if slices.ContainsFunc(callees, func(callee *fate.Callee) bool { return takesReceiver(callee, common) }) {
		return nil, false
	} else {
		x.Escape(st, c.Fn)
	}
	x.Havoc(st) // the targets' free variables and receivers are unknown
	if len(callees) == 1 {
		return x.Apply(st, callees[0], c), true
	}
	c = c.WithArgs(c.Args)
	c.Mode.Doubtful = true // which target runs may depend on the state
	for _, callee := range callees {
		if callee.IsModelled() {
			callee = nil
		}
		x.Opaque(st, callee, c, 0)
	}
	x.SetResults(st, x.opaqueResults(st, nil, nil, c))
	return []*State{st}, true
}

// takesReceiver reports whether callee may be the method behind a method value.
func takesReceiver(callee *fate.Callee, call *ssa.CallCommon) bool {
	if callee.Body != nil {
		return len(callee.Body.Params) != len(call.Args)
	}
	return strings.HasPrefix(callee.Name, "(")
}
