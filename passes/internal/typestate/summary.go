package typestate

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"github.com/aliasvet/aliasvet/internal/wire"
)

func (x *observer) Export(st *paths.State, o paths.Object) paths.Attr {
	r := asResource(o)
	s := status{protocol: r.protocol, written: r.written, flushed: r.flushed, noCloser: r.noCloser}
	if o.Key.Has(key.Input) {
		if s.drained, s.givenUp = r.drained, r.givenUp; r.Attr.Class() == 0 {
			return nil
		}
	} else if s.owed = surelyOwed(st, r); !surelyClosed(st, r) {
		r.closed = nil
	}
	if r.closed != nil {
		s.closed = &closing{Method: r.closed.Method, Site: r.closed.Site}
	}
	if s.owed && r.opened.beside.Line != 0 {
		s.opened = &opening{beside: r.opened.beside}
	}
	return s
}

func (*rule) CodeAttr(c *wire.Codec, attr *paths.Attr) {
	s, _ := (*attr).(status)
	protocol.Code(c, &s.protocol)
	wire.Bools(c, &s.owed, &s.written, &s.flushed, &s.drained, &s.givenUp, &s.noCloser)
	wire.Pointer(c, &s.closed, func(c *wire.Codec, how *closing) {
		wire.Text(c, &how.Method)
		how.Site.Code(c)
	})
	wire.Pointer(c, &s.opened, func(c *wire.Codec, o *opening) { o.beside.Code(c) })
	if *attr == nil {
		*attr = s
	}
}

func (x *observer) OnUpdate(st *paths.State, obj *key.Key, attr paths.Attr, interim bool) []*paths.State {
	switch s := attr.(status); {
	case s.closed != nil:
		how := x.closingBy(s.closed)
		how.inner = interim
		return x.close(st, obj, s.protocol, how)
	case s.drained:
		drain(st, obj.Unboxed())
	default:
		x.Escape(st, obj)
	}
	return []*paths.State{st}
}

// closingBy describes a callee's closing as seen from this function.
func (x *observer) closingBy(inner *closing) *closing {
	if inner.Site.Line == 0 {
		return &closing{Method: inner.Method, Site: x.Site(0)}
	}
	return &closing{Method: inner.Method, Site: inner.Site, via: x.Site(0)}
}

func (x *observer) OnAdopt(st *paths.State, obj *key.Key, attr paths.Attr, c *paths.Call) {
	made := attr.(status)
	r := resource{paths.Object{Key: obj, Since: x.Now()}, made}
	r.owed, r.opened = made.owed && c.Instr != nil, nil
	if made.closed != nil {
		r.closed = x.closingBy(made.closed)
	}
	if c.Instr != nil {
		r.opened = &opening{openingID: openingID{c.Instr, -1}, at: r.Since}
		if made.opened != nil {
			r.opened.beside = made.opened.beside
		}
		x.adopted = append(x.adopted, r)
	}
	update(st, r)
}

func (x *observer) OnResume(st *paths.State, c *paths.Call, s *paths.Summary, k *paths.Case) {
	for _, r := range x.adopted {
		if r.owed {
			x.locate(st, r, s, resultsOf(st, len(k.Results)))
		}
	}
	x.adopted = x.adopted[:0]
	if mayNoteClose(s, k) {
		st.NotedAt = x.Now()
	}
}

// resultsOf returns the n results of the call just made.
func resultsOf(st *paths.State, n int) []*key.Key {
	if n == 1 {
		return []*key.Key{st.Result}
	}
	return st.Result.Elements()
}

// mayNoteClose reports whether the case closes something and also leaves a trace
// by which the program could tell.
func mayNoteClose(s *paths.Summary, k *paths.Case) bool {
	isClosed := func(o paths.ObjectRecord) bool { return o.Attr.(status).closed != nil }
	isChannel := func(o paths.ObjectRecord) bool { return o.Attr.(status).protocol == protocol.Channel }
	return slices.ContainsFunc(k.Updates, isChannel) ||
		(len(k.Updates) > 0 || slices.ContainsFunc(k.Made, isClosed)) && (len(k.Writes) > 0 || s.WritesShared)
}

// locate finds the result of a call that holds r, which the call opened.
func (x *observer) locate(st *paths.State, r resource, s *paths.Summary, results []*key.Key) {
	o := r.opened
	o.result = slices.IndexFunc(results, func(result *key.Key) bool {
		if st.Known(x.Field(result, "Body")) == r.Key && result.Op == key.Made {
			o.field = "Body"
		}
		o.direct = result.Unboxed() == r.Key || o.field != "" || r.protocol == stdlib.Cancel && result.Op == key.Closure && result.A.B == r.Key
		return x.Holds(st, result, r.Key)
	})
	if r.protocol == stdlib.Cancel && !o.direct && !x.IsNear(x.Callee(o.call.Common())) {
		release(st, r.Key) // a dependency has many a use for a context, and may mean it to last
	}
	if o.result >= 0 && (x.expectsNothing(o.call, o.result) || isOptional(s, o.result) && len(usersOf(o.call, o.result)) == 0) {
		release(st, r.Key)
	}
}

// isOptional reports whether the function can succeed with a nil i'th result,
// as a caller that discards the result may know it will.
func isOptional(s *paths.Summary, i int) bool {
	return slices.ContainsFunc(s.Cases, func(k paths.Case) bool {
		return s.Key(k.Results[i]).Op == key.Zero && s.Key(k.Results[len(k.Results)-1]).Op == key.Zero
	})
}
