package typestate

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
)

// opaque makes a call whose paths are unknown, going by its sketch if there is
// one. The caller accounts for the first skip arguments.
func (x *explorer) opaque(st *state, callee *fate.Callee, c *call, skip int) []*state {
	var sk *fate.Summary
	var effects *protocol.Func
	if callee != nil {
		sk, effects = x.Of(callee), callee.Func
	}
	results := x.opaqueResults(st, callee, sk, c)
	if x.inTest() && c.results().Len() <= 1 && x.errorArgs(st, c) == yes {
		st.releaseAll() // most likely an assertion that fails the test
	}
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
			p = fate.Unknown(t)
			if fate.IsBorrowed(t) {
				x.touch(st, arg)
			}
		}
		for _, method := range p.Methods {
			x.mayCall(st, arg, x.usage(c, i, nil, method))
		}
		if fn := arg.unboxed(); fn.op == opClosure && p.Fate&(fate.Invoked|fate.Kept) == fate.Invoked && !x.isNear(callee) {
			x.mayCallBack(st, fn, c.mode)
		}
		x.suffer(st, arg, p.Fate)
		if p.Fate&fate.Returned != 0 && !x.holdIn(st, results, c, arg) && sk != nil {
			x.loseValue(st, arg) // it is in a context or an error, which paths do not look into
		}
	}
	if callee == nil || x.isNear(callee) && (sk == nil || sk.Has(fate.WritesShared)) {
		x.havoc(st)
	}
	if !isPrompt(callee) {
		st.running = nil
	}
	x.setResults(st, results)
	return []*state{st}
}

// opaqueResults returns terms for the results of a call whose paths are unknown.
func (x *explorer) opaqueResults(st *state, callee *fate.Callee, sk *fate.Summary, c *call) []*term {
	errs := x.errorArgs(st, c)
	results := make([]*term, c.results().Len())
	for i := range results {
		t := c.results().At(i).Type()
		var flags flag
		switch isError := protocol.IsError(t); {
		case isError && (errs == yes || i == len(results)-1 && sk.Has(fate.NeverNil)):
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

// revealsState reports whether a result of type t may tell if something is closed.
func (x *explorer) revealsState(callee *fate.Callee, sk *fate.Summary, c *call, t types.Type) bool {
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
		return sk == nil || sk.Has(fate.Polls) || x.isNear(callee)
	}
	return false
}

func isBool(t types.Type) bool { return t.Underlying() == types.Typ[types.Bool] }

// suffer applies to v the fates that a sketch gives it.
func (x *explorer) suffer(st *state, v *term, fates fate.Set) {
	if fn := v.unboxed(); fn.op == opClosure && fates&fate.Kept == 0 {
		if fates != 0 {
			x.lend(st, fn, fate.Anything)
		}
		return
	}
	if fates&(fate.Kept|fate.Closed) != 0 {
		x.lose(st, v)
	} else if fates&fate.Invoked != 0 {
		x.loseBehindCode(st, v)
	}
	if fates&(fate.Kept|fate.Written|fate.Invoked) != 0 {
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
func (x *explorer) lend(st *state, closure *term, mask fate.Set) {
	if x.nesting >= maxNesting {
		x.lose(st, closure)
		return
	}
	x.nesting++
	defer func() { x.nesting-- }()
	callee, bindings := x.function(closure.name), closure.a.elements()
	for i, binding := range bindings {
		fates := fate.Anything
		if callee.Body != nil {
			fates = x.Of(callee).Param(len(callee.Body.Params) + i).Fate
		}
		if fates&fate.Returned != 0 {
			fates |= fate.Kept
		}
		if mask == fate.Anything {
			x.touch(st, binding)
		}
		x.suffer(st, binding, fates&mask)
	}
}

// holdIn records that the results of c may hold v, and reports whether any can.
func (x *explorer) holdIn(st *state, results []*term, c *call, v *term) (can bool) {
	if !v.is(isHolder) {
		return true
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
			can = true
		}
	}
	return can
}
