package typestate

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// A variant is a function as called with a known callback, such as a helper
// that retries it or runs it in a transaction. The callback's free variables
// are further inputs, after the function's own. Or it is a function as called
// with a known type in an interface, whose value then takes the interface's place.
type variant struct {
	fn       *ssa.Function
	param    int
	callback *fate.Callee // nil for the function in general
	bindings int
	boxed    string // the name of that type
}

// summaryFor returns the summary that best describes the call c of callee, and
// the call with the arguments that this summary expects.
func (x *explorer) summaryFor(st *state, callee *fate.Callee, c *call) (*summary, *call) {
	if callee.Body == nil || len(c.args) != len(fate.Inputs(callee.Body)) {
		return x.summary(callee), c
	}
	for i, arg := range c.args {
		if x.wrapsResource(st, arg) && slices.ContainsFunc(x.Of(callee).Param(i).Methods, isOwnMethod) {
			if s := x.summaryOfVariant(variant{fn: callee.Body, param: i, boxed: arg.name}); s != nil && !s.Partial {
				return s, c.withArgs(slices.Concat(c.args[:i], []*term{arg.a}, c.args[i+1:]))
			}
		}
		if arg.op != opClosure || x.Of(callee).Param(i).Fate&(fate.Invoked|fate.Kept) != fate.Invoked {
			continue
		}
		callback, bindings := x.function(arg.name), arg.a.elements()
		if !x.Of(callee).Has(fate.Active) && !x.summary(callback).isEventful() && !x.concernsResource(st, c) {
			continue
		}
		if s := x.summaryOfVariant(variant{callee.Body, i, callback, len(bindings), ""}); s != nil && !s.Partial {
			return s, c.withArgs(slices.Concat(c.args, bindings))
		}
	}
	return x.summary(callee), c
}

// wrapsResource reports whether v is an interface that holds a type of the
// program's own, with a resource in it.
func (x *explorer) wrapsResource(st *state, v *term) bool {
	return v.op == opBox && st.resource(v.a).protocol == nil && x.concernsResource(st, &call{args: []*term{v}})
}

// isOwnMethod reports whether a method's name does not tell what it does.
func isOwnMethod(name string) bool { return name != "Close" && !protocol.IsTransfer(name) }

func (e *engine) summaryOfVariant(v variant) *summary {
	s, ok := e.variants[v]
	if !ok {
		e.variants[v] = nil
		contain.Do(v.fn.String(), func() { s = e.explore(v, variantSteps) })
		e.variants[v] = s
	}
	return s
}

// bindInputs makes the terms of the inputs of v.
func (x *explorer) bindInputs(v variant) {
	inputs := fate.Inputs(v.fn)
	param := func(i int) *term { return x.intern(shape{op: opParam, n: int32(i)}) }
	for i, input := range inputs {
		x.inputs[input] = x.typed(param(i), input.Type())
	}
	x.isVariant = v.callback != nil || v.boxed != ""
	if v.boxed != "" {
		x.inputs[inputs[v.param]] = x.intern(shape{op: opBox, name: v.boxed, a: param(v.param)}).mark(isHolder)
	} else if v.callback != nil {
		bindings := make([]*term, v.bindings)
		for i := range bindings {
			bindings[i] = param(len(inputs) + i).mark(isHolder)
		}
		x.inputs[inputs[v.param]] = x.intern(shape{op: opClosure, name: v.callback.Name, a: x.tuple(bindings...)}).mark(isHolder)
	}
}

// mayCallBack checks the uses that a closure makes of its free variables, as
// unseen code may call it.
func (x *explorer) mayCallBack(st *state, closure *term, mode usage) {
	s := x.summary(x.function(closure.name))
	if s == nil {
		return
	}
	c := x.indirect(closure)
	for i := range s.Params {
		c.args = append(c.args, x.fresh(opUnknown, c.step, i+1).mark(isHidden))
	}
	c.args, c.mode = append(c.args, closure.a.elements()...), mode
	x.replayUses(st, s, x.instantiate(st, s, c), c)
}
