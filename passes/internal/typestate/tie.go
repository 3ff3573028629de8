package typestate

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// maxContexts bounds the ancestors of a context that are looked at.
const maxContexts = 8

// tie relates obj, which c opens, to the arguments that it depends on.
func (x *observer) tie(st *paths.State, obj *key.Key, o protocol.Opening, c *paths.Call) {
	if o.Protocol.EndsWithContext || o.Protocol.NeedsContext {
		x.setContext(st, obj, x.contextOf(st, c))
	}
	if o.Tie == protocol.Untied {
		return
	}
	arg := c.Args[o.Arg]
	switch o.From {
	case protocol.Origin:
		arg = arg.Root()
	case protocol.Owner:
		if arg = x.Ghost(st, arg, withinField); arg == nil || !resourceOf(st, arg).protocol.IsTransaction() {
			return
		}
	}
	switch o.Tie {
	case protocol.Buffered:
		x.releaseBuffer(st, arg)
		fallthrough
	case protocol.Over:
		x.Store(st, x.Field(obj, overField), arg)
	case protocol.Latest:
		for _, last := range resources(st, func(r resource) bool { return x.Ghost(st, r.Key, withinField) == arg.Unboxed() }) {
			x.close(st, last.Key, last.protocol, &closing{Method: protocol.Close, Site: x.Site(0)})
		}
		fallthrough
	case protocol.Within:
		x.Store(st, x.Field(obj, withinField), arg.Unboxed())
	}
}

// releaseBuffer allows for wrappers that adopt a bufio.Writer as their own
// buffer, so that flushing them flushes it.
func (x *observer) releaseBuffer(st *paths.State, v *key.Key) {
	if r := resourceOf(st, v.Unboxed()); r.protocol.IsBuffer() {
		release(st, r.Key)
	}
}

// copy puts an argument of c in its first result, or in a variable of the library.
func (x *observer) copy(st *paths.State, cp protocol.Copy, results []*key.Key, c *paths.Call) {
	v := c.Args[cp.Arg]
	if cp.From != "" {
		v = x.fieldOf(st, v, cp.From)
	}
	switch {
	case cp.Global:
		x.Escape(st, v)
		x.Store(st, x.Global(cp.Field), v)
	case cp.Field == protocol.Context:
		x.setContext(st, x.newResult(st, results, 0, c).Mark(v.Flags&cancellable), v)
	default:
		x.Store(st, x.Field(x.newResult(st, results, 0, c).Mark(key.Reference), cp.Field), v)
		x.noteSnapshot(st, v, true)
	}
}

// fieldOf returns a field of obj for the library to work on.
func (x *observer) fieldOf(st *paths.State, obj *key.Key, name string) *key.Key {
	if held := x.Ghost(st, obj, key.Holds); held != nil {
		x.Escape(st, held)
	}
	return x.Load(st, x.Field(obj, name)).Mark(key.Reference)
}

// contextAddr returns the ghost field of obj that leads to what can cancel it.
func (x *observer) contextAddr(obj *key.Key) *key.Key {
	return x.Field(obj.Unboxed(), contextField).Mark(key.Immutable)
}

// setContext notes that obj is cancelled with ctx, if this function or a caller can tell when that is.
func (x *observer) setContext(st *paths.State, obj, ctx *key.Key) {
	if ctx != nil && obj.IsLocal() && (ctx.IsLocal() || ctx.Has(key.Input)) {
		x.Store(st, x.contextAddr(obj), ctx)
	}
}

// contextOf returns the context that c is given, by itself or in a request, or nil.
func (x *observer) contextOf(st *paths.State, c *paths.Call) *key.Key {
	for i, arg := range c.Args {
		if t := c.ArgType(i); t != nil && stdlib.IsContext(t) {
			return arg
		}
	}
	if req := requestOf(c); req != nil {
		return x.Load(st, x.contextAddr(req))
	}
	return nil
}

// makeCancellable puts the resource cancel between the new context ctx and its parent.
func (x *observer) makeCancellable(st *paths.State, ctx, cancel *key.Key) {
	x.setContext(st, cancel, st.Known(x.contextAddr(ctx)))
	x.setContext(st, ctx.Mark(cancellable), cancel)
}

// checkContext reports the use u of obj if its context has been cancelled.
func (x *observer) checkContext(st *paths.State, obj *key.Key, u usage) {
	for range maxContexts {
		if obj = x.Ghost(st, obj.Unboxed(), contextField); obj == nil {
			return
		}
		if r := resourceOf(st, obj); r.protocol == stdlib.Cancel && surelyClosed(st, r) {
			x.reportUse(st, r, r.protocol, u)
			return
		}
	}
}

// isIdle reports whether c makes a context that holds nothing by itself, having no
// timer and no parent to register with, and stores its cancel function for later.
func isIdle(c *paths.Call) bool {
	parent, ok := c.Instr.Common().Args[0].(*ssa.Call)
	if !ok || len(c.Args) > 1 || parent.Call.StaticCallee() == nil || stdlib.RoleOf(parent.Call.StaticCallee().String()) != stdlib.MakesRoot {
		return false
	}
	return slices.ContainsFunc(usersOf(c.Instr, 1), func(user ssa.Instruction) bool {
		store, ok := user.(*ssa.Store)
		if ok {
			_, ok = store.Addr.(*ssa.FieldAddr)
		}
		return ok
	})
}

// hasSeenDone reports whether the path has taken a select's case for a context
// that is done since r was opened. There is then nothing left to cancel.
func hasSeenDone(st *paths.State, r resource) bool {
	return slices.ContainsFunc(st.Branches(r.opened.at), func(b paths.Branch) bool {
		test, ok := b.If.Cond.(*ssa.BinOp)
		if !ok || !b.Holds {
			return false
		}
		index, isIndex := test.X.(*ssa.Extract)
		chosen, isConst := test.Y.(*ssa.Const)
		if !isIndex || !isConst || index.Index != 0 {
			return false
		}
		sel, ok := index.Tuple.(*ssa.Select)
		return ok && paths.IsDone(sel.States[chosen.Int64()].Chan)
	})
}

// releaseKind frees the path of closing anything that has the protocol p.
func releaseKind(st *paths.State, p *protocol.Protocol) {
	for _, r := range resources(st, func(r resource) bool { return r.owed && r.protocol == p }) {
		release(st, r.Key)
	}
}
