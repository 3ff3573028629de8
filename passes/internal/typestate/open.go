package typestate

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

// open makes the results of c that f describes, and a state in which c fails.
func (x *observer) open(st *paths.State, f *protocol.Func, c *paths.Call) []*paths.State {
	n := c.Results().Len()
	results := resultsOf(st, n)
	states := []*paths.State{st}
	for _, o := range f.Opens {
		if o.Result == protocol.Global {
			x.Escape(st, c.Args[o.Arg]) // it is meant to last as long as the process
		}
	}
	if n > 0 && protocol.IsError(c.Results().At(n-1).Type()) {
		failed, zeros := st.Clone(), slices.Repeat([]*key.Key{x.Zero}, n)
		zeros[n-1] = x.Fresh(key.Unknown, c.Step, -1).Mark(key.NonZero)
		x.SetResults(failed, zeros)
		states, results[n-1] = append(states, failed), x.Zero
	}
	for _, cp := range f.Copies {
		if cp.From != "" && c.Args[cp.Arg] == x.Zero {
			return nil // it panics
		}
		x.copy(st, cp, results, c)
	}
	for _, o := range f.Opens {
		if obj := x.place(st, o, results, c); obj != nil {
			o.Free = o.Free || x.isFree(st, o, results, c)
			x.track(st, obj, o, c)
		}
	}
	x.SetResults(st, results)
	return states
}

// newResult makes the i'th of results a new object, unless it is one already.
func (x *observer) newResult(st *paths.State, results []*key.Key, i int, c *paths.Call) *key.Key {
	if held := x.Ghost(st, results[i], key.Holds); held != nil {
		x.Escape(st, held) // closing the result may close it
	}
	results[i] = x.Fresh(key.Made, c.Step, i)
	return results[i]
}

// place returns the object that o opens, having put it where the caller finds it.
// It returns nil for a receiver that others may close.
func (x *observer) place(st *paths.State, o protocol.Opening, results []*key.Key, c *paths.Call) *key.Key {
	inner := func() *key.Key { return x.Fresh(key.Made, c.Step, -1).Mark(key.Reference) }
	switch {
	case o.Result == protocol.Receiver:
		if !x.isExclusive(st, c.Args[0]) {
			return nil
		}
		return c.Args[0]
	case o.Result == protocol.Global:
		x.Store(st, x.Global(o.Field).Mark(key.Immutable), inner())
	case o.Closer != "":
		results[o.Result] = x.Intern(key.Shape{Op: key.Closure, Name: o.Closer, A: x.Tuple(inner())})
		x.makeCancellable(st, results[0], inner())
	case o.Embedded:
		obj := x.newResult(st, results, o.Result, c).Mark(key.Reference)
		x.Store(st, x.Field(obj, o.Field), obj) // one name serves for the methods of both
		return obj
	case o.Field != "":
		x.Store(st, x.Field(x.newResult(st, results, o.Result, c).Mark(key.Reference), o.Field), inner())
	default:
		return x.newResult(st, results, o.Result, c).Mark(key.Reference)
	}
	return inner()
}

// isExclusive reports whether only this path has obj: it has made obj or taken it
// from a pool, and has not handed it on.
func (x *observer) isExclusive(st *paths.State, obj *key.Key) bool {
	if r := resourceOf(st, obj); r.opened != nil {
		return !x.handedOn[r.opened.call]
	}
	call, ok := obj.Value.(*ssa.Call)
	return ok && x.Callee(call.Common()) != nil && x.Callee(call.Common()).Role == stdlib.Reuses
}

// isFree reports whether this call of an opener leaves its caller no duty.
func (x *observer) isFree(st *paths.State, o protocol.Opening, results []*key.Key, c *paths.Call) bool {
	switch {
	case o.Protocol == protocol.Iterator:
		return !x.tiePull(st, results, c)
	case o.Protocol.EndsWithContext:
		return slices.ContainsFunc(c.Args, func(arg *key.Key) bool { return arg.Has(cancellable) })
	case o.Protocol == stdlib.Cancel:
		return isIdle(c)
	case o.Tie.Wraps():
		return c.Args[o.Arg] == x.Zero // it has nothing to work on
	case o.ByTarget:
		return !x.someTargetOpens(c)
	}
	req := requestOf(c)
	return req != nil && x.Load(st, x.Field(req, "Method")) == x.Constant(`"HEAD"`) // its response has no body
}

// someTargetOpens reports whether the dynamic call c is seen to reach a function that leaves a duty.
func (x *observer) someTargetOpens(c *paths.Call) bool {
	if x.Points == nil {
		return false
	}
	targets, _ := x.Points.Callees(c.Instr)
	return slices.ContainsFunc(targets, func(target pointer.Callee) bool {
		callee := x.Function(target.Name)
		openings := callee.Opens
		if callee.Func != nil {
			openings = callee.Func.Opens
		}
		return slices.ContainsFunc(openings, func(o protocol.Opening) bool { return !o.Free })
	})
}

// requestOf returns the HTTP request among the arguments of c, or nil.
func requestOf(c *paths.Call) *key.Key {
	if last := len(c.Args) - 1; last >= 0 && c.ArgType(last) != nil && stdlib.IsRequest(c.ArgType(last)) && !c.Args[last].IsConstant() {
		return c.Args[last]
	}
	return nil
}

// track starts to follow obj, which c has opened.
func (x *observer) track(st *paths.State, obj *key.Key, o protocol.Opening, c *paths.Call) {
	x.tie(st, obj, o, c)
	field := o.Field
	if o.Result == protocol.Global || o.Embedded {
		field = "" // the source does not spell it
	}
	now := x.Now()
	update(st, resource{paths.Object{Key: obj, Since: now}, status{
		protocol: o.Protocol,
		opened:   &opening{openingID: openingID{c.Instr, o.Result}, field: field, direct: true, at: now, why: o.Why},
		owed:     o.Protocol.Duty != protocol.None && !o.Free && (o.Result < 0 || !x.expectsNothing(c.Instr, o.Result)),
	}})
}

// reset applies a method that opens its receiver anew, over its argument.
func (x *observer) reset(st *paths.State, p *protocol.Protocol, c *paths.Call) {
	obj := c.Args[0].Unboxed()
	if p.Duty == protocol.Complete && c.Instr != nil && x.isExclusive(st, obj) && !x.IsDeferring() {
		x.track(st, obj, protocol.Opening{Result: protocol.Receiver, Protocol: p, Tie: protocol.Buffered, Arg: 1}, c)
		return
	}
	x.Escape(st, obj)
	x.Store(st, x.Field(obj, overField), c.Args[1])
}
