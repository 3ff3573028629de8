package typestate

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/passes/internal/protocol"
	"github.com/aliasvet/aliasvet/passes/internal/sketch"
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
	return &call{instr: instr, fn: x.value(st, common.Value), args: x.values(st, sketch.Args(common)), step: x.step}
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
		if args := sketch.Args(c.instr.Common()); i < len(args) {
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
		if common.IsInvoke() {
			return x.invoke(st, x.Abstract(common.Method), c)
		}
	}
	if callee, c := x.target(c); callee != nil {
		return x.apply(st, callee, c)
	}
	if states, ok := x.resolve(st, c); ok {
		return states
	}
	x.lose(st, c.fn)
	return x.opaque(st, nil, c, 0)
}

// target returns the function that c calls, if the path knows it, and the call
// with that function's free variables among its arguments.
func (x *explorer) target(c *call) (*sketch.Callee, *call) {
	if fn := c.fn.unboxed(); fn.op == opClosure {
		return x.function(fn.name), c.withArgs(slices.Concat(c.args, fn.a.elements()))
	}
	return nil, c
}

// invoke calls an interface method.
func (x *explorer) invoke(st *state, method *sketch.Callee, c *call) []*state {
	recv := c.args[0]
	if st.truth(recv) == no || endsPath(method) {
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
func (x *explorer) apply(st *state, callee *sketch.Callee, c *call) []*state {
	if endsPath(callee) {
		return nil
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
			return x.replayCases(st, s, values, full)
		}
		c = c.withArgs(c.args)
		c.mode.Doubtful = true // the summary's uses are the ones to trust
	}
	return x.opaque(st, callee, c, 0)
}

// opaque makes a call whose paths are unknown, going by its sketch if there is
// one. The caller accounts for the first skip arguments.
func (x *explorer) opaque(st *state, callee *sketch.Callee, c *call, skip int) []*state {
	var sk *sketch.Sketch
	var effects *protocol.Func
	if callee != nil {
		sk, effects = x.Of(callee), callee.Func
	}
	results := x.opaqueResults(st, callee, sk, c)
	for i, arg := range c.args {
		if i < skip || effects.Mentions(i) {
			continue
		}
		p := sk.Param(i)
		if t := c.argType(i); sk == nil && t != nil {
			if _, isPointer := t.Underlying().(*types.Pointer); !isPointer && !x.CanHold(t) {
				continue
			}
			if x.lendTransaction(st, arg) {
				continue
			}
			p = sketch.Unknown(t)
			if sketch.IsBorrowed(t) {
				x.touch(st, arg)
			}
		}
		for _, method := range p.Methods {
			x.mayCall(st, arg, x.usage(c, i, nil, method))
		}
		if fn := arg.unboxed(); fn.op == opClosure && p.Fate&(sketch.Invoked|sketch.Kept) == sketch.Invoked && !x.isNear(callee) {
			x.mayCallBack(st, fn, c.mode)
		}
		x.suffer(st, arg, p.Fate)
		if p.Fate&sketch.Returned != 0 {
			x.holdIn(st, results, c, arg)
		}
	}
	if callee == nil || x.isNear(callee) && (sk == nil || sk.Has(sketch.Meddles)) {
		x.havoc(st)
	}
	if !isPrompt(callee) {
		st.running = nil
	}
	x.setResults(st, results)
	return []*state{st}
}

func (x *explorer) setResults(st *state, results []*term) {
	if len(results) == 1 {
		st.result = results[0]
	} else if len(results) > 1 {
		st.result = x.tuple(results...)
	}
}

// opaqueResults returns terms for the results of a call whose paths are unknown.
func (x *explorer) opaqueResults(st *state, callee *sketch.Callee, sk *sketch.Sketch, c *call) []*term {
	errs := x.errorArgs(st, c)
	results := make([]*term, c.results().Len())
	for i := range results {
		t := c.results().At(i).Type()
		var flags flag
		switch isError := protocol.IsError(t); {
		case isError && (errs == yes || i == len(results)-1 && sk.Has(sketch.NeverNil)):
			flags = isNonZero
		case errs == no && (isError || isBool(t)):
			flags = isMurky
		case x.revealsState(callee, sk, c, t):
			flags = isHidden
		}
		// Paths that share the step may differ in what they know of the result.
		results[i] = x.fresh(opUnknown, c.step, i<<8|int(flags)).mark(flags)
	}
	return results
}

// errorArgs returns yes if c is given an error that is not nil, and otherwise
// no if it is given one that is.
func (x *explorer) errorArgs(st *state, c *call) truth {
	errs := undecided
	for i, arg := range c.args {
		args, t := []*term{arg}, c.argType(i)
		if slice, ok := t.(*types.Slice); ok {
			args, t = x.variadic(st, arg), slice.Elem()
		}
		for _, arg := range args {
			if t != nil && protocol.IsError(t) && errs != yes && st.truth(arg) != undecided {
				errs = st.truth(arg)
			}
		}
	}
	return errs
}

// variadic returns the elements of a slice that was made from a list.
func (x *explorer) variadic(st *state, slice *term) (elems []*term) {
	if n, _ := x.length(slice).integer(); slice.op == opAlloc && n <= 8 {
		for i := range n {
			elems = append(elems, x.load(st, x.index(slice, x.integer(i))))
		}
	}
	return elems
}

// revealsState reports whether a result of type t may tell if something is closed.
func (x *explorer) revealsState(callee *sketch.Callee, sk *sketch.Sketch, c *call, t types.Type) bool {
	switch {
	case callee != nil && callee.Protocol != nil:
		return false
	case protocol.IsError(t):
		if callee == nil || callee.Name == "(context.Context).Err" {
			return callee != nil
		}
		return sk != nil && x.isNear(callee) && slices.ContainsFunc(c.args, func(arg *term) bool { return arg.is(isHolder) })
	case callee != nil && isAtomic(callee.Name):
		return true
	case isBool(t), isInteger(t) && t != types.Typ[types.Int] && t != types.Typ[types.Int64]:
		return sk == nil || sk.Has(sketch.StatusBit) || x.isNear(callee)
	}
	return false
}

func isBool(t types.Type) bool { return t.Underlying() == types.Typ[types.Bool] }

// suffer applies to v the fate that a sketch gives it.
func (x *explorer) suffer(st *state, v *term, fate sketch.Fate) {
	if fn := v.unboxed(); fn.op == opClosure && fate&sketch.Kept == 0 {
		if fate != 0 {
			x.lend(st, fn, sketch.Anything)
		}
		return
	}
	if fate&(sketch.Kept|sketch.Closed) != 0 {
		x.lose(st, v)
	} else if fate&sketch.Invoked != 0 {
		x.loseBehindCode(st, v)
	}
	if fate&(sketch.Kept|sketch.Written|sketch.Invoked) != 0 {
		x.dirty(st, v)
	}
}

// loseBehindCode hands on what v leads to by way of a function or interface.
func (x *explorer) loseBehindCode(st *state, v *term) {
	x.walk(st, v, func(t *term) bool {
		if t.op == opClosure || t.op == opBox || t.isShared() {
			x.lose(st, t)
			return false
		}
		return true
	})
}

// lend applies the fates among mask that calling a closure has for its free variables.
func (x *explorer) lend(st *state, closure *term, mask sketch.Fate) {
	if x.nesting >= maxNesting {
		x.lose(st, closure)
		return
	}
	x.nesting++
	defer func() { x.nesting-- }()
	callee, bindings := x.function(closure.name), closure.a.elements()
	for i, binding := range bindings {
		fate := sketch.Anything
		if callee.Body != nil {
			fate = x.Of(callee).Param(len(callee.Body.Params) + i).Fate
		}
		if fate&sketch.Returned != 0 {
			fate |= sketch.Kept
		}
		if mask == sketch.Anything {
			x.touch(st, binding)
		}
		x.suffer(st, binding, fate&mask)
	}
}

// holdIn records that the results of c may hold v.
func (x *explorer) holdIn(st *state, results []*term, c *call, v *term) {
	if !v.is(isHolder) {
		return
	}
	for i, result := range results {
		if x.CanHold(c.results().At(i).Type()) {
			addr := x.field(result, holdsField)
			held := x.zero
			if old, ok := st.heap.get(addr.id); ok {
				held = old.value
			}
			st.heap.set(addr.id, cell{addr, x.with(held, "", v)})
			x.releaseBuffer(st, v)
		}
	}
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

// spawn starts c in a goroutine. Its uses may happen at any time from now on.
func (x *explorer) spawn(st *state, c *call) {
	c.mode.async = true
	goroutine := st.clone()
	goroutine.running = nil
	x.started = nil
	x.foresee(st, x.run(goroutine, c))
	st.running = append(st.running, x.started...)
	x.abandon(st, c)
	callee, c := x.target(c)
	for i, arg := range c.args {
		if (callee == nil || x.Of(callee).Param(i).Fate&(sketch.Written|sketch.Kept) != 0) && (arg.is(isHolder) || arg.isLocal()) {
			x.dirty(st, arg)
		}
	}
}

// foresee notes in st the channels that a goroutine closes in all of its final states.
func (x *explorer) foresee(st *state, finals []*state) {
	if len(finals) == 0 {
		return
	}
	for _, e := range finals[0].resources {
		r := st.resource(e.value.object)
		if e.value.protocol == protocol.Channel && r.closed == nil &&
			!slices.ContainsFunc(finals, func(final *state) bool { return final.resource(r.object).closed == nil }) {
			r.protocol, r.doomed, r.since = protocol.Channel, e.value.closed, x.now()
			st.update(r)
		}
	}
}

func (x *explorer) builtin(st *state, name string, c *call) {
	switch name {
	case "close":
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
