package paths

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/stdlib"
)

// Opaque makes a call whose paths are unknown, going by its fates if they are
// known. The caller accounts for the first skip arguments.
func (x *Explorer) Opaque(st *State, callee *fate.Callee, c *Call, skip int) []*State {
	var fates *fate.Summary
	if callee != nil {
		fates = x.Of(callee)
	}
	results := x.opaqueResults(st, callee, fates, c)
	for i := skip; i < len(c.Args); i++ {
		arg, p := c.Args[i], fates.Param(i)
		if t := c.ArgType(i); fates == nil && t != nil {
			if _, isPointer := t.Underlying().(*types.Pointer); !isPointer && !x.CanHold(t) {
				continue
			}
			p = fate.Unknown(t)
		}
		if !x.observer.OnPass(st, callee, c, i, p) {
			continue
		}
		if fn := arg.Unboxed(); fn.Op == key.Closure && p.Fate&(fate.Invoked|fate.Kept) == fate.Invoked && !x.IsNear(callee) {
			x.mayCallBack(st, fn, c.Mode)
		}
		x.Expose(st, arg, p.Fate)
		if p.Fate&fate.Returned != 0 && !x.holdIn(st, results, c, arg) && fates != nil {
			x.EscapeValue(st, arg) // it is in a context or an error, which paths do not look into
		}
	}
	if callee == nil || x.IsNear(callee) && (fates == nil || fates.Has(fate.WritesShared)) {
		x.Havoc(st)
	}
	if !isPrompt(callee) {
		st.Pending = nil
	}
	x.SetResults(st, results)
	return []*State{st}
}

// opaqueResults returns keys for the results of a call whose paths are unknown.
func (x *Explorer) opaqueResults(st *State, callee *fate.Callee, fates *fate.Summary, c *Call) []*key.Key {
	errs := x.ErrorArgs(st, c)
	results := make([]*key.Key, c.Results().Len())
	for i := range results {
		t := c.Results().At(i).Type()
		var flags key.Flag
		switch isError := gotypes.IsError(t); {
		case isError && (errs == Yes || i == len(results)-1 && fates.Has(fate.NeverNil)):
			flags = key.NonZero
		case errs == No && (isError || isBool(t)):
			flags = key.FromNilError
		case x.revealsState(callee, fates, c, t):
			flags = key.Untracked
		}
		// Paths that share the step may differ in what they know of the result.
		results[i] = x.Fresh(key.Unknown, c.Step, i<<8|int(flags)).Mark(flags)
	}
	return results
}

// ErrorArgs returns yes if c is given an error that is not nil, and otherwise
// no if it is given one that is.
func (x *Explorer) ErrorArgs(st *State, c *Call) Truth {
	errs := Undecided
	for i, arg := range c.Args {
		args, t := []*key.Key{arg}, c.ArgType(i)
		if slice, ok := t.(*types.Slice); ok {
			args, t = x.Variadic(st, arg), slice.Elem()
		}
		for _, arg := range args {
			if t != nil && gotypes.IsError(t) && errs != Yes && st.Truth(arg) != Undecided {
				errs = st.Truth(arg)
			}
		}
	}
	return errs
}

// revealsState reports whether a result of type t may tell an object's state.
func (x *Explorer) revealsState(callee *fate.Callee, fates *fate.Summary, c *Call, t types.Type) bool {
	switch {
	case callee != nil && callee.HasKnownReceiver():
		return false
	case gotypes.IsError(t):
		if callee == nil || callee.Name == "(context.Context).Err" {
			return callee != nil
		}
		return fates != nil && x.IsNear(callee) && slices.ContainsFunc(c.Args, func(arg *key.Key) bool { return arg.Has(key.Reference) })
	case callee != nil && stdlib.IsAtomic(callee.Name):
		return true
	case isBool(t), gotypes.IsInteger(t) && t != types.Typ[types.Int] && t != types.Typ[types.Int64]:
		return fates == nil || fates.Has(fate.Polls) || x.IsNear(callee)
	}
	return false
}

func isBool(t types.Type) bool { return t.Underlying() == types.Typ[types.Bool] }

// Expose applies to v the fates that unseen code has for it.
func (x *Explorer) Expose(st *State, v *key.Key, fates fate.Set) {
	if fn := v.Unboxed(); fn.Op == key.Closure && fates&fate.Kept == 0 {
		if fates != 0 {
			x.lend(st, fn, fate.Anything)
		}
		return
	}
	if fates&(fate.Kept|fate.Closed) != 0 {
		x.Escape(st, v)
	} else if fates&fate.Invoked != 0 {
		x.escapeBehindCode(st, v)
	}
	if fates&(fate.Kept|fate.Written|fate.Invoked) != 0 {
		x.Clobber(st, v)
	}
}

// escapeBehindCode lets escape what v leads to by way of a function or interface.
func (x *Explorer) escapeBehindCode(st *State, v *key.Key) {
	x.Walk(st, v, func(t *key.Key) bool {
		if t.Op == key.Closure || t.Op == key.Box || t.IsShared() {
			x.Escape(st, t)
			return false
		}
		return true
	})
}

// lend applies the fates among mask that calling a closure has for its free variables.
func (x *Explorer) lend(st *State, closure *key.Key, mask fate.Set) {
	if x.Nesting >= MaxNesting {
		x.Escape(st, closure)
		return
	}
	x.Nesting++
	defer func() { x.Nesting-- }()
	callee, bindings := x.Function(closure.Name), closure.A.Elements()
	for i, binding := range bindings {
		fates := fate.Anything
		if callee.Body != nil {
			fates = x.Of(callee).Param(len(callee.Body.Params) + i).Fate
		}
		if fates&fate.Returned != 0 {
			fates |= fate.Kept
		}
		if mask == fate.Anything {
			x.observer.OnLend(st, binding)
		}
		x.Expose(st, binding, fates&mask)
	}
}

// holdIn records that the results of c may hold v, and reports whether any can.
func (x *Explorer) holdIn(st *State, results []*key.Key, c *Call, v *key.Key) (can bool) {
	if !v.Has(key.Reference) {
		return true
	}
	for i, result := range results {
		if x.CanHold(c.Results().At(i).Type()) {
			addr := x.Field(result, key.Holds)
			held := x.Zero
			if old, ok := st.heap.get(addr.ID); ok {
				held = old.Value
			}
			st.heap.set(addr.ID, Cell{addr, x.With(held, "", v)})
			can = true
		}
	}
	return can
}
