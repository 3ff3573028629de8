package typestate

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// A call is a call whose operands have been evaluated.
type call struct {
	instr ssa.CallInstruction // nil for a call that a summary or model makes
	fn    *term
	args  []*term // the receiver first, and a closure's free variables last
	step  *term
	mode  usage // how the callee's uses count
}

func (x *explorer) prepare(st *state, instr ssa.CallInstruction) *call {
	common := instr.Common()
	return &call{instr: instr, fn: x.value(st, common.Value), args: x.values(st, fate.Args(common)), step: x.step}
}

// indirect returns a call made on behalf of the current one.
func (x *explorer) indirect(fn *term, args ...*term) *call {
	return &call{fn: fn, args: args, step: x.newStep()}
}

// withArgs returns a copy of c with other arguments.
func (c *call) withArgs(args []*term) *call {
	d := *c
	d.args = args
	return &d
}

// argType returns the static type of the i'th argument, or nil.
func (c *call) argType(i int) types.Type {
	if c.instr != nil {
		if args := fate.Args(c.instr.Common()); i < len(args) {
			return args[i].Type()
		}
	}
	return nil
}

func (c *call) results() *types.Tuple {
	if c.instr == nil {
		return nil
	}
	return c.instr.Common().Signature().Results()
}

// run makes a call, and returns the states after it with their results set.
func (x *explorer) run(st *state, c *call) []*state {
	st.result = x.fresh(opUnknown, c.step, 0)
	if c.instr != nil {
		common := c.instr.Common()
		if builtin, ok := common.Value.(*ssa.Builtin); ok {
			x.builtin(st, builtin.Name(), c)
			return []*state{st}
		}
		x.checkHandedOver(st, c)
		if common.IsInvoke() {
			return x.invoke(st, x.Abstract(common.Method), c)
		}
	}
	if callee, c := x.target(c); callee != nil {
		return x.apply(st, callee, c)
	}
	if stop := x.stopOf(st, c.fn); stop != nil && c.instr != nil {
		return x.pull(st, stop, c)
	}
	if states, ok := x.resolve(st, c); ok {
		return states
	}
	x.lose(st, c.fn)
	states := x.opaque(st, nil, c, 0)
	if c.instr != nil {
		if f := protocol.ForValue(c.instr.Common().Signature()); f != nil {
			return x.open(st, f.Opens, c)
		}
	}
	return states
}

// target returns the function that c calls, if the path knows it, and the call
// with that function's free variables among its arguments.
func (x *explorer) target(c *call) (*fate.Callee, *call) {
	if fn := c.fn.unboxed(); fn.op == opClosure {
		return x.function(fn.name), c.withArgs(slices.Concat(c.args, fn.a.elements()))
	}
	return nil, c
}

// invoke calls an interface method.
func (x *explorer) invoke(st *state, method *fate.Callee, c *call) []*state {
	recv := c.args[0]
	if st.truth(recv) == no || method.EndsPath(c.results()) {
		return nil
	}
	if recv.op == opBox && !method.Func.Mentions(0) {
		if callee, _ := x.method(recv.name, method.Method); callee != nil && (callee.Func != nil || method.Func == nil) {
			return x.apply(st, callee, c.withArgs(slices.Concat([]*term{recv.a}, c.args[1:])))
		}
	}
	if method.Func == nil && !protocol.IsTransfer(method.Method) && st.resource(recv).protocol == nil && !recv.is(isInput) {
		if states, ok := x.resolve(st, c); ok {
			return states
		}
	}
	if states, ok := x.model(st, method, c); ok {
		return states
	}
	return x.operate(st, method, c, true)
}

// apply calls a known function.
func (x *explorer) apply(st *state, callee *fate.Callee, c *call) []*state {
	if callee.EndsPath(c.results()) {
		return nil
	}
	if isAtomic(callee.Name) || x.isNear(callee) && x.Of(callee).Has(fate.Polls) {
		st.notedAt = x.now()
	}
	if states, ok := x.model(st, callee, c); ok {
		return states
	}
	if callee.Protocol != nil || callee.Func != nil {
		return x.operate(st, callee, c, callee.Protocol != nil)
	}
	if s, full := x.summaryFor(st, callee, c); s != nil && x.nesting < maxNesting {
		values := x.instantiate(st, s, full)
		x.replayUses(st, s, values, full)
		if !s.Partial {
			return x.excusing(st, callee, c, func() []*state { return x.replayCases(st, s, values, full) })
		}
		c = c.withArgs(c.args)
		c.mode.Doubtful = true // the summary's uses are the ones to trust
	}
	return x.opaque(st, callee, c, 0)
}

func (x *explorer) setResults(st *state, results []*term) {
	if len(results) == 1 {
		st.result = results[0]
	} else if len(results) > 1 {
		st.result = x.tuple(results...)
	}
}

// variadic returns the elements of a slice that was made from a list, or by
// appending to one.
func (x *explorer) variadic(st *state, slice *term) (elems []*term) {
	if n, _ := x.length(slice).integer(); (slice.op == opAlloc || slice.op == opAppend) && n <= 8 {
		for i := range n {
			elems = append(elems, x.load(st, x.index(slice, x.integer(i))))
		}
	}
	return elems
}

// postpone executes a defer statement.
func (x *explorer) postpone(st *state, instr *ssa.Defer) {
	c := x.prepare(st, instr)
	if instr.DeferStack != nil { // it belongs to the function around a range-over-func loop
		x.abandon(st, c)
	} else {
		st.defers = append(st.defers, c)
	}
}

// abandon hands on everything that c is given.
func (x *explorer) abandon(st *state, c *call) {
	for _, v := range append(c.args[:len(c.args):len(c.args)], c.fn) {
		x.loseValue(st, v)
	}
}

// runDefers makes the deferred calls of st, last first.
func (x *explorer) runDefers(st *state) []*state {
	states, instr, step := []*state{st}, x.instr, x.step
	for _, c := range slices.Backward(st.defers) {
		c = c.withArgs(c.args)
		c.step = x.intern(shape{op: opUnknown, a: step, b: c.step})
		x.instr, x.step = c.instr, c.step
		var next []*state
		for _, st := range states {
			st.defers = nil
			next = append(next, x.run(st, c)...)
		}
		x.budget -= len(next)
		states = x.atMost(next, maxStates)
	}
	x.instr, x.step = instr, step
	return states
}

func (x *explorer) builtin(st *state, name string, c *call) {
	switch name {
	case "close":
		st.notedAt = x.now()
		x.perform(st, c.args[0], x.usage(c, 0, protocol.Channel, name))
	case "len":
		if _, isSlice := c.argType(0).Underlying().(*types.Slice); isSlice {
			st.result = x.length(c.args[0])
		} else if _, isString := c.argType(0).Underlying().(*types.Basic); isString {
			st.result = x.length(c.args[0])
		} else {
			st.result.mark(isHidden)
		}
	case "append":
		x.loseValue(st, c.args[1])
		if elems := x.variadic(st, c.args[1]); len(elems) > 0 {
			st.result = c.args[0]
			for _, elem := range elems {
				st.result = x.intern(shape{op: opAppend, a: st.result, b: elem})
			}
		} else {
			x.loseValue(st, c.args[0])
		}
	case "delete":
		entry := x.index(c.args[0], c.args[1])
		x.store(st, x.field(entry, presentField), x.zero)
		x.store(st, entry, x.zero)
	case "copy", "clear":
		x.abandon(st, c)
		if c.args[0].is(isHolder) {
			x.dirty(st, c.args[0])
		}
	case "recover":
		st.result = x.zero // paths that panic are not followed
	case "ssa:wrapnilchk":
		st.result = c.args[0]
	}
}
