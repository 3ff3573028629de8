package typestate

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
)

// open makes the resources among the results of c, and a state in which it fails.
func (x *observer) open(st *paths.State, openings []protocol.Opening, c *paths.Call) []*paths.State {
	n := c.Results().Len()
	results := resultsOf(st, n)
	states := []*paths.State{st}
	if n > 1 && protocol.IsError(c.Results().At(n-1).Type()) {
		failed, zeros := st.Clone(), slices.Repeat([]*key.Key{x.Zero}, n)
		zeros[n-1] = x.Fresh(key.Unknown, c.Step, -1).Mark(key.NonZero)
		x.SetResults(failed, zeros)
		states, results[n-1] = append(states, failed), x.Zero
	}
	for _, o := range openings {
		obj := x.Fresh(key.Made, c.Step, o.Result).Mark(key.Reference)
		results[o.Result] = obj
		if o.Field != "" {
			addr := x.Field(obj, o.Field)
			if obj = x.Fresh(key.Made, c.Step, -1).Mark(key.Reference); o.Protocol == nil {
				obj = c.Args[o.Arg]
			}
			x.Store(st, addr, obj)
			o.Free = x.isHead(st, results[o.Result], o, c)
		}
		if o.Protocol == protocol.Iterator {
			o.Free = !x.tiePull(st, results, c)
		}
		if o.Protocol != nil {
			x.track(st, obj, o, c)
		}
	}
	x.SetResults(st, results)
	return states
}

// isHead reports whether c sends a HEAD request, whose response has no body.
// If c makes a request, isHead notes its method.
func (x *observer) isHead(st *paths.State, result *key.Key, o protocol.Opening, c *paths.Call) bool {
	if o.Protocol == nil {
		x.Store(st, x.Field(result, "Method"), c.Args[o.Arg-2]) // method, URL, body
		return false
	}
	return x.Load(st, x.Field(c.Args[len(c.Args)-1], "Method")) == x.Constant(`"HEAD"`)
}

func (x *observer) track(st *paths.State, obj *key.Key, o protocol.Opening, c *paths.Call) {
	switch o.Tie {
	case protocol.Over:
		x.Store(st, x.Field(obj, overField), c.Args[o.Arg])
		x.releaseBuffer(st, c.Args[o.Arg])
	case protocol.Within:
		x.Store(st, x.Field(obj, withinField), c.Args[o.Arg].Unboxed())
	}
	// Cancelling its context ends a query or a transaction.
	cancelled := o.Protocol.EndsWithContext && slices.ContainsFunc(c.Args, func(t *key.Key) bool { return t.Has(cancellable) })
	now := x.Now()
	update(st, resource{paths.Object{Key: obj, Since: now}, status{
		protocol: o.Protocol,
		opened:   &opening{openingID: openingID{c.Instr, o.Result}, field: o.Field, direct: true, at: now},
		owed:     o.Protocol.Duty != protocol.None && !o.Free && !cancelled && !x.expectsNothing(c.Instr, o.Result),
	}})
}

// releaseBuffer allows for wrappers that adopt a bufio.Writer as their own
// buffer, so that flushing them flushes it.
func (x *observer) releaseBuffer(st *paths.State, v *key.Key) {
	if r := resourceOf(st, v.Unboxed()); r.protocol != nil && r.protocol.Finish == "Flush" {
		release(st, r.Key)
	}
}
