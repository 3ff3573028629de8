package typestate

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

func (r *rule) Effort(callee *fate.Callee) paths.Effort {
	switch {
	case r.isActive(callee):
		return paths.Full
	case r.mayMatter(callee):
		return paths.Brief
	}
	return paths.Skip
}

// mayBeActive reports whether a call of callee can lead to a resource being opened or closed.
func (r *rule) mayBeActive(callee *fate.Callee) bool {
	fn := callee.Body
	if fn == nil {
		return isEventful(r.Summary(callee))
	}
	active, ok := r.active[fn]
	if !ok {
		r.active[fn] = false
		active = slices.ContainsFunc(fn.AnonFuncs, func(lit *ssa.Function) bool { return r.mayBeActive(r.Static(lit)) }) ||
			r.anyCall(fn, func(_ *ssa.CallCommon, inner *fate.Callee) bool { return r.mayBeActive(inner) })
		r.active[fn] = active
	}
	return active
}

// isActive reports whether a resource is opened or closed in sight of the
// function: by itself, or by a callee that lets that show.
func (r *rule) isActive(callee *fate.Callee) bool {
	return r.mayBeActive(callee) && (r.anyCall(callee.Body, func(call *ssa.CallCommon, inner *fate.Callee) bool {
		return r.mayBeActive(inner) && (isEventful(r.Summary(inner)) || inner.Body != nil && slices.ContainsFunc(call.Args, isFunc))
	}) || slices.ContainsFunc(callee.Body.AnonFuncs, func(lit *ssa.Function) bool { return isEventful(r.Summary(r.Static(lit))) }))
}

// anyCall reports whether a call in fn opens or closes something, or is of a
// function with no protocol and satisfies f. It looks into method values too.
func (r *rule) anyCall(fn *ssa.Function, f func(*ssa.CallCommon, *fate.Callee) bool) bool {
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			switch instr := instr.(type) {
			case ssa.CallInstruction:
				if r.isActiveCall(instr.Common(), f) {
					return true
				}
			case *ssa.MakeClosure:
				if bound := instr.Fn.(*ssa.Function); bound.Parent() == nil && r.anyCall(bound, f) {
					return true
				}
			}
		}
	}
	return false
}

func (r *rule) isActiveCall(call *ssa.CallCommon, f func(*ssa.CallCommon, *fate.Callee) bool) bool {
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		return builtin.Name() == "close"
	}
	switch callee := r.Callee(call); {
	case callee == nil:
		return stdlib.ForValue(call) != nil
	case callee.EndsPath(call.Signature().Results()):
		return false
	case callee.Opens != nil, callee.Inferred != nil && callee.Inferred.Effect(callee.Method)&(protocol.Closes|protocol.Resets) != 0:
		return true
	case callee.IsModelled(), call.IsInvoke():
		return callee.Func.IsEventful() || callee.Protocol.Effect(callee.Method)&(protocol.Closes|protocol.Resets) != 0
	default:
		return f(call, callee)
	}
}

func isFunc(v ssa.Value) bool {
	_, ok := v.Type().Underlying().(*types.Signature)
	return ok
}

// mayMatter reports whether a function that opens and closes nothing is worth
// exploring: it may use a resource, pass one on, or decide a caller's path.
func (r *rule) mayMatter(callee *fate.Callee) bool {
	limit := 30 // instructions
	for i, v := range fate.Inputs(callee.Body) {
		if fates := r.Of(callee).Param(i).Fate; fates&fate.Used != 0 {
			limit = 500
		} else if fates&(fate.Returned|fate.Written) != 0 && r.CanHold(v.Type()) {
			limit = max(limit, 100)
		}
	}
	return paths.Size(callee.Body) <= limit
}

// isEventful reports whether callers can see the function open or close
// something, or get a closure from it that might. What is left open for someone
// else to close, such as a log in a global variable, does not count.
func isEventful(s *paths.Summary) bool {
	shows := func(made paths.ObjectRecord) bool {
		a := made.Attr.(status)
		return a.owed || a.closed != nil || a.protocol == nil || a.protocol.Duty != protocol.Release
	}
	return s != nil && (slices.ContainsFunc(s.Cases, func(k paths.Case) bool { return len(k.Updates) > 0 || slices.ContainsFunc(k.Made, shows) }) ||
		slices.ContainsFunc(s.Keys, func(k paths.KeyRecord) bool { return k.Op == key.Closure }))
}

func (x *observer) Concerns(st *paths.State, c *paths.Call) bool {
	if c.Abstract {
		method := x.Abstract(c.Instr.Common().Method)
		if method.Func != nil || method.Opens != nil || protocol.IsTransfer(method.Method) || resourceOf(st, c.Args[0]).protocol != nil || c.Args[0].Has(key.Input) {
			return false // the name of the method says enough, or a caller can tell
		}
	}
	return x.concernsResource(st, c)
}

func (x *observer) Specializes(st *paths.State, callee *fate.Callee, c *paths.Call, i int) bool {
	arg := c.Args[i]
	if arg.Op == key.Closure {
		return x.rule.mayBeActive(callee) || isEventful(x.Summary(x.Function(arg.Name))) || x.concernsResource(st, c)
	}
	// It is a type of the program's own, with a resource in it.
	return resourceOf(st, arg.A).protocol == nil && x.holdsResource(st, arg) && slices.ContainsFunc(x.Of(callee).Param(i).Methods, isOwnMethod)
}

// isOwnMethod reports whether a method's name does not tell what it does.
func isOwnMethod(name string) bool { return name != "Close" && !protocol.IsTransfer(name) }

func (x *observer) concernsResource(st *paths.State, c *paths.Call) bool {
	for result := range c.Results().Variables() {
		if p := protocol.ForType(result.Type()); p != nil && p.Duty == protocol.Release {
			return true
		}
	}
	return slices.ContainsFunc(c.Args, func(arg *key.Key) bool { return x.holdsResource(st, arg) })
}

// holdsResource reports whether v leads to something that is owed or closed.
func (x *observer) holdsResource(st *paths.State, v *key.Key) bool {
	return x.Finds(st, v, func(k *key.Key) bool {
		r := resourceOf(st, k)
		return r.owed || r.closed != nil
	})
}
