package paths

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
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
func (x *Explorer) summaryFor(st *State, callee *fate.Callee, c *Call) (*Summary, *Call) {
	if callee.Body == nil || len(c.Args) != len(fate.Inputs(callee.Body)) {
		return x.Summary(callee), c
	}
	for i, arg := range c.Args {
		if arg.Op == key.Box && len(x.Of(callee).Param(i).Methods) > 0 && x.observer.Specializes(st, callee, c, i) {
			if s := x.summaryOfVariant(variant{fn: callee.Body, param: i, boxed: arg.Name}); s != nil && !s.Partial {
				return s, c.WithArgs(slices.Concat(c.Args[:i], []*key.Key{arg.A}, c.Args[i+1:]))
			}
		}
		if arg.Op != key.Closure || x.Of(callee).Param(i).Fate&(fate.Invoked|fate.Kept) != fate.Invoked {
			continue
		}
		if !x.observer.Specializes(st, callee, c, i) {
			continue
		}
		callback, bindings := x.Function(arg.Name), arg.A.Elements()
		if s := x.summaryOfVariant(variant{callee.Body, i, callback, len(bindings), ""}); s != nil && !s.Partial {
			return s, c.WithArgs(slices.Concat(c.Args, bindings))
		}
	}
	return x.Summary(callee), c
}

func (e *Engine) summaryOfVariant(v variant) *Summary {
	s, ok := e.variants[v]
	if !ok {
		e.variants[v] = nil
		contain.Do(v.fn.String(), func() { s = e.explore(v, variantSteps) })
		e.variants[v] = s
	}
	return s
}

// bindInputs makes the keys of the inputs of v.
func (x *Explorer) bindInputs(v variant) {
	inputs := fate.Inputs(v.fn)
	param := func(i int) *key.Key { return x.Intern(key.Shape{Op: key.Param, N: int32(i)}) }
	for i, input := range inputs {
		x.inputs[input] = x.typed(param(i), input)
	}
	x.IsVariant = v.callback != nil || v.boxed != ""
	if v.boxed != "" {
		x.inputs[inputs[v.param]] = x.Intern(key.Shape{Op: key.Box, Name: v.boxed, A: param(v.param)}).Mark(key.Reference)
	} else if v.callback != nil {
		bindings := make([]*key.Key, v.bindings)
		for i := range bindings {
			bindings[i] = param(len(inputs) + i).Mark(key.Reference)
		}
		x.inputs[inputs[v.param]] = x.Intern(key.Shape{Op: key.Closure, Name: v.callback.Name, A: x.Tuple(bindings...)}).Mark(key.Reference)
	}
}

// mayCallBack has the events judged that a closure causes for its free variables, as
// unseen code may call it.
func (x *Explorer) mayCallBack(st *State, closure *key.Key, mode Event) {
	s := x.Summary(x.Function(closure.Name))
	if s == nil {
		return
	}
	c := x.Indirect(closure)
	for i := range s.Params {
		c.Args = append(c.Args, x.Fresh(key.Unknown, c.Step, i+1).Mark(key.Untracked))
	}
	c.Args, c.Mode = append(c.Args, closure.A.Elements()...), mode
	x.ReplayEvents(st, s, c)
}

// Input returns the key of a parameter or free variable.
func (x *Explorer) Input(v ssa.Value) *key.Key { return x.inputs[v] }
