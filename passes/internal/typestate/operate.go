package typestate

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// operate makes a call that a protocol describes, or of a method of an object
// that may have one.
func (x *explorer) operate(st *state, callee *fate.Callee, c *call, isMethod bool) []*state {
	states, skip := []*state{st}, 0
	var effect protocol.Effect
	if isMethod && !callee.Func.Mentions(0) || callee.Protocol != nil {
		p := protocolOf(st.resource(c.args[0].unboxed()), callee.Protocol)
		effect, skip = p.Effect(callee.Method), 1
		states = x.perform(st, c.args[0], x.usage(c, 0, p, callee.Method))
	}
	if callee.Func != nil {
		for _, inner := range callee.Func.Calls {
			states = each(states, func(st *state) []*state { return x.callOnArg(st, c, inner) })
		}
	}
	return each(states, func(st *state) []*state {
		if effect&protocol.Resets != 0 && len(c.args) > 1 {
			x.lose(st, c.args[0])
			x.store(st, x.field(c.args[0], overField), c.args[1])
			return []*state{st}
		}
		x.opaque(st, callee, c, skip)
		if callee.Func != nil && len(callee.Func.Opens) > 0 && c.instr != nil {
			return x.open(st, callee.Func.Opens, c)
		}
		return x.drain(st, effect, c)
	})
}

func each(states []*state, f func(*state) []*state) (next []*state) {
	for _, st := range states {
		next = append(next, f(st)...)
	}
	return next
}

func protocolOf(r resource, static *protocol.Protocol) *protocol.Protocol {
	if r.protocol != nil && (r.protocol != protocol.Declared || static == nil) {
		return r.protocol
	}
	return static
}

func (x *explorer) callOnArg(st *state, c *call, inner protocol.Call) []*state {
	if inner.Arg >= len(c.args) {
		return []*state{st}
	}
	obj := c.args[inner.Arg]
	if inner.Field == protocol.Origin {
		obj = obj.root()
	} else if inner.Field != "" {
		if obj == x.zero {
			return nil
		}
		if held, ok := st.heap.get(x.field(obj, holdsField).id); ok {
			x.lose(st, held.value)
		}
		obj = x.load(st, x.field(obj, inner.Field)).mark(isHolder)
	}
	var p *protocol.Protocol
	if strings.HasPrefix(inner.Method, "#") {
		obj, p = obj.unboxed(), protocolOf(st.resource(obj.unboxed()), protocol.Declared)
	}
	return x.perform(st, obj, x.usage(c, inner.Arg, p, inner.Method))
}

// perform calls a method of obj on this path.
func (x *explorer) perform(st *state, obj *term, u usage) []*state {
	if obj.isConstant() {
		return []*state{st}
	}
	u.closesSurely = protocolOf(st.resource(obj.unboxed()), u.protocol).Effect(u.Method)&protocol.Closes != 0
	x.mayCall(st, obj, u)
	if !u.closesSurely {
		return []*state{st}
	}
	how := &closing{Method: u.Method, Site: u.Site}
	// Closing a connection or a result set is one way to end the loop that reads it.
	if p := protocolOf(st.resource(obj.unboxed()), u.protocol); p != nil && !p.Interruptible && p.Effect("Next") == 0 {
		how.midway = st.isMidway() && x.inLoop(x.instr.Block())
	}
	if call, ok := x.instr.(*ssa.Call); ok && u.subject == obj && x.nesting == 0 && u.arg < len(fate.Args(call.Common())) {
		how.value = fate.Args(call.Common())[u.arg]
		how.stream = protocol.IsStream(how.value.Type()) && !x.inTest()
	}
	return x.close(st, obj, u.protocol, how)
}

// close applies a closing method to obj, which has been checked as a use.
func (x *explorer) close(st *state, obj *term, p *protocol.Protocol, how *closing) []*state {
	if how.Method == protocol.Keep {
		st.drain(obj.unboxed())
		return []*state{st}
	}
	if obj.op == opBox && p == nil {
		callee, exists := x.method(obj.name, how.Method)
		switch {
		case callee == nil || x.nesting >= maxNesting:
			if exists {
				x.lose(st, obj)
			}
			return []*state{st}
		case callee.Protocol == nil:
			x.nesting++
			defer func() { x.nesting-- }()
			c := x.indirect(nil, obj.a)
			c.mode.Doubtful = true
			return x.apply(st, callee, c)
		}
		p = callee.Protocol
	}
	r := st.resource(obj.unboxed())
	r.protocol = protocolOf(r, p)
	if r.object.isConstant() || r.closed != nil || r.protocol.Effect(how.Method)&protocol.Closes == 0 {
		return []*state{st}
	}
	if r.opened == nil && !r.object.is(isInput) {
		x.lose(st, r.object) // it may be, or hold, something known by another name
	}
	if r.lent && how.Method == "Commit" {
		x.committed[r.opened.call] = true
	}
	r.closed, r.owed, r.contested, r.since = how, false, false, x.now()
	st.update(r)
	for _, e := range st.heap {
		if c := e.value; c.addr.name == withinField && c.value == r.object {
			st.release(c.addr.a)
		}
	}
	x.checkRunning(st, r)
	return []*state{st}
}

// open makes the resources among the results of c, and a state in which it fails.
func (x *explorer) open(st *state, openings []protocol.Opening, c *call) []*state {
	n := c.results().Len()
	results := []*term{st.result}
	if n > 1 {
		results = st.result.elements()
	}
	states := []*state{st}
	if n > 1 && protocol.IsError(c.results().At(n-1).Type()) {
		failed, zeros := st.clone(), slices.Repeat([]*term{x.zero}, n)
		zeros[n-1] = x.fresh(opUnknown, c.step, -1).mark(isNonZero)
		x.setResults(failed, zeros)
		states, results[n-1] = append(states, failed), x.zero
	}
	for _, o := range openings {
		obj := x.fresh(opMade, c.step, o.Result).mark(isHolder)
		results[o.Result] = obj
		if o.Field != "" {
			addr := x.field(obj, o.Field)
			if obj = x.fresh(opMade, c.step, -1).mark(isHolder); o.Protocol == nil {
				obj = c.args[o.Arg]
			}
			x.store(st, addr, obj)
			o.Free = x.isHead(st, results[o.Result], o, c)
		}
		if o.Protocol == protocol.Iterator {
			o.Free = !x.tiePull(st, results, c)
		}
		if o.Protocol != nil {
			x.track(st, obj, o, c)
		}
	}
	x.setResults(st, results)
	return states
}

// isHead reports whether c sends a HEAD request, whose response has no body.
// If c makes a request, isHead notes its method.
func (x *explorer) isHead(st *state, result *term, o protocol.Opening, c *call) bool {
	if o.Protocol == nil {
		x.store(st, x.field(result, "Method"), c.args[o.Arg-2]) // method, URL, body
		return false
	}
	return x.load(st, x.field(c.args[len(c.args)-1], "Method")) == x.constant(`"HEAD"`)
}

func (x *explorer) track(st *state, obj *term, o protocol.Opening, c *call) {
	switch o.Tie {
	case protocol.Over:
		x.store(st, x.field(obj, overField), c.args[o.Arg])
		x.releaseBuffer(st, c.args[o.Arg])
	case protocol.Within:
		x.store(st, x.field(obj, withinField), c.args[o.Arg].unboxed())
	}
	// Cancelling its context ends a query or a transaction.
	cancellable := o.Protocol.EndsWithContext && slices.ContainsFunc(c.args, func(t *term) bool { return t.is(isCancellable) })
	now := x.now()
	st.update(resource{
		object:   obj,
		protocol: o.Protocol,
		opened:   &opening{call: c.instr, result: o.Result, field: o.Field, direct: true, at: now},
		since:    now,
		owed:     o.Protocol.Duty != protocol.None && !o.Free && !cancellable && !x.expectsNothing(c.instr, o.Result),
	})
}

// releaseBuffer allows for wrappers that adopt a bufio.Writer as their own
// buffer, so that flushing them flushes it.
func (x *explorer) releaseBuffer(st *state, v *term) {
	if r := st.resource(v.unboxed()); r.protocol != nil && r.protocol.Finish == "Flush" {
		st.release(r.object)
	}
}

// drain splits st by whether a method such as Rows.Next released its receiver.
func (x *explorer) drain(st *state, effect protocol.Effect, c *call) []*state {
	if effect&(protocol.EndsIfFalse|protocol.EndsIfError) == 0 {
		return []*state{st}
	}
	ends := yes
	if effect&protocol.EndsIfFalse != 0 {
		ends = no
	}
	obj := c.args[0].unboxed()
	if r := st.resource(obj); !r.owed && (!obj.is(isInput) || r.drained || r.closed != nil) {
		return []*state{st}
	}
	ended := st.clone()
	ended.drain(obj)
	ended.result, st.result = x.zero, x.true
	if ends == yes {
		ended.result, st.result = x.fresh(opUnknown, c.step, -1).mark(isNonZero), x.zero
	}
	return []*state{st, ended}
}

// resolve makes a dynamic call by asking the pointer analysis for its targets.
// Solving is costly, so it asks only about calls that concern a resource.
func (x *explorer) resolve(st *state, c *call) ([]*state, bool) {
	if c.instr == nil || c.instr.Parent().Pkg == nil || !x.points.Own || !x.concernsResource(st, c) {
		return nil, false
	}
	targets, complete := x.points.Pointer.Callees(c.instr)
	if !complete || len(targets) == 0 {
		return nil, false
	}
	var callees []*fate.Callee
	for _, target := range targets {
		callee := x.function(protocol.WithoutTypeArgs(target.Name))
		if target.Func != nil {
			callee = x.Static(target.Func)
		}
		callees = append(callees, callee)
	}
	if common := c.instr.Common(); common.IsInvoke() {
		// The target's receiver may be a field of the interface's value.
		x.suffer(st, c.args[0], fate.Anything)
		c = c.withArgs(slices.Concat([]*term{x.fresh(opUnknown, c.step, -2)}, c.args[1:]))
	} else if slices.ContainsFunc(callees, func(callee *fate.Callee) bool { return takesReceiver(callee, common) }) {
		return nil, false
	} else {
		x.lose(st, c.fn)
	}
	x.havoc(st) // the targets' free variables and receivers are unknown
	if len(callees) == 1 {
		return x.apply(st, callees[0], c), true
	}
	c = c.withArgs(c.args)
	c.mode.Doubtful = true // which target runs may depend on the state
	for _, callee := range callees {
		if callee.Protocol != nil || callee.Func != nil {
			callee = nil
		}
		x.opaque(st, callee, c, 0)
	}
	x.setResults(st, x.opaqueResults(st, nil, nil, c))
	return []*state{st}, true
}

// takesReceiver reports whether callee may be the method behind a method value.
func takesReceiver(callee *fate.Callee, call *ssa.CallCommon) bool {
	if callee.Body != nil {
		return len(callee.Body.Params) != len(call.Args)
	}
	return strings.HasPrefix(callee.Name, "(")
}

func (x *explorer) concernsResource(st *state, c *call) bool {
	for result := range c.results().Variables() {
		if p := protocol.ForType(result.Type()); p != nil && p.Duty == protocol.Release {
			return true
		}
	}
	found := false
	for _, arg := range c.args {
		x.walk(st, arg, func(t *term) bool {
			r := st.resource(t)
			found = found || r.owed || r.closed != nil
			return !found
		})
	}
	return found
}
