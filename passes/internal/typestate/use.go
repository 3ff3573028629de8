package typestate

import (
	"go/token"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
)

// A usage is a method call that needs its receiver open. The event's name is the method's.
type usage struct {
	paths.Event
	protocol     *protocol.Protocol // by the receiver's static type
	closesSurely bool               // the caller also closes the receiver
}

// usage describes a call of method on the i'th argument of c.
func (x *observer) usage(c *paths.Call, i int, p *protocol.Protocol, method string) usage {
	u := usage{Event: x.EventOn(c, i, method), protocol: p}
	u.Cleanup = u.Cleanup || x.IsDeferring() && (method == "Close" || method == "Flush")
	return u
}

func (x *observer) OnEvent(st *paths.State, obj *key.Key, ev paths.Event) {
	p := protocol.Named(ev.Kind)
	x.mayCall(st, obj, usage{ev, p, p.Effect(ev.Name)&(protocol.Closes|protocol.EndsIfFalse) != 0})
}

// mayCall accounts for a method call on obj that happens on some paths of a callee.
func (x *observer) mayCall(st *paths.State, obj *key.Key, u usage) {
	if u.Name == protocol.Share && obj.Op == key.Box && obj.Name != "*bufio.Writer" {
		return
	}
	if p := resourceOf(st, obj.Unboxed()).protocol; obj.Op == key.Box && u.protocol == nil && (p == nil || p.Through == "") {
		callee, exists := x.Method(obj.Name, u.Name)
		if callee == nil || callee.Protocol == nil {
			if exists {
				x.mayCallMethod(st, obj.A, callee, u)
			}
			return
		}
		u.protocol = callee.Protocol
	}
	obj = obj.Unboxed()
	if obj.IsConstant() {
		return
	}
	x.use(st, obj, u)
	r := resourceOf(st, obj)
	p := protocolOf(r, u.protocol)
	switch effect := p.Effect(u.Name); {
	case u.closesSurely:
	case effect&(protocol.Closes|protocol.Keeps) != 0, effect&protocol.EndsIfFalse != 0 && u.Site.Pos != x.Pos():
		x.Escape(st, obj)
	case effect&protocol.Resets != 0 && u.Site.Pos != x.Pos():
		x.Escape(st, obj)
		x.Store(st, x.Field(obj, overField), x.Unknown())
	case (p == nil || p == protocol.Declared) && u.Name != protocol.Use && !protocol.IsTransfer(u.Name) && !obj.Has(key.Input):
		x.Expose(st, obj, fate.Anything)
	}
}

// mayCallMethod is mayCall for a method of the program's own, which may be unknown.
func (x *observer) mayCallMethod(st *paths.State, recv *key.Key, callee *fate.Callee, u usage) {
	if callee == nil || x.Nesting >= paths.MaxNesting {
		x.Expose(st, recv, fate.Anything)
		return
	}
	x.Nesting++
	defer func() { x.Nesting-- }()
	p := x.Of(callee).Param(0)
	if callee.Func.Mentions(0) {
		p = fate.Declared(callee.Func, 0)
		if u.Name = protocol.Use; slices.Contains(p.Methods, u.Name) {
			u.protocol = protocol.Declared
			x.use(st, recv, u)
		}
	} else if s := x.Summary(callee); s != nil {
		c := x.Indirect(nil, recv)
		c.Mode = u.Event
		x.ReplayEvents(st, s, c)
	}
	if p.Fate&fate.Returned != 0 {
		p.Fate |= fate.Kept
	}
	if !u.closesSurely {
		x.Expose(st, recv, p.Fate)
	}
}

// use checks a use of obj and of what obj depends on.
func (x *observer) use(st *paths.State, obj *key.Key, u usage) {
	obj = obj.Unboxed()
	r := resourceOf(st, obj)
	p := protocolOf(r, u.protocol)
	effect := p.Effect(u.Name)
	if effect&protocol.Uses == 0 || obj.IsConstant() || u.Name == "Flush" && r.flushed {
		return
	}
	if r.doomed != nil && r.closed == nil && u.Name == "close" && len(u.If) == 0 && onlyWaitedSince(st, r.Since) {
		r.closed, u.Async = r.doomed, false // whichever close comes second panics
		x.reportUse(st, r, p, u)
		return
	}
	if r.closed != nil && r.closed.stream && p == nil {
		if protocol.Stream.Effect(u.Name)&protocol.Uses != 0 {
			p = protocol.Stream
		} else if isOwnMethod(u.Name) {
			update(st, r.mayReopen())
		}
	}
	if r.closed != nil && p != nil {
		if u.Name != "Close" && surelyClosed(st, r) && !stopsEarly(st, r, p, u) {
			x.reportUse(st, r, p, u)
		}
		return
	}
	x.checkContext(st, obj, u)
	if p != nil && p.Duty == protocol.Complete {
		if effect&(protocol.Flushes|protocol.Closes) == 0 && !u.Cleanup {
			r.taken = token.NoPos
		}
		r.protocol, r.written, r.flushed = p, true, effect&protocol.Flushes != 0
		if r.owed && r.flushed {
			r.owed, x.finished[r.opened.call] = false, true
		}
		update(st, r)
	}
	if u.Async && p == stdlib.Pipe {
		x.fed = append(x.fed, obj)
	}
	if u.Async && !u.Doubtful && !u.IsGuarded() {
		x.Pend(obj, u.Event)
	}
	if x.Nesting >= 2*paths.MaxNesting {
		return
	}
	x.Nesting++
	defer func() { x.Nesting-- }()
	if owner := x.Ghost(st, obj, withinField); owner != nil {
		u.Name, u.protocol, u.closesSurely = protocol.Use, nil, false
		x.use(st, owner, u)
	} else if inner := x.Ghost(st, obj, overField); inner != nil && p != nil {
		u.Name, u.protocol, u.closesSurely = p.Through, nil, false
		targets := x.Variadic(st, inner)
		if targets == nil {
			targets = []*key.Key{inner}
		}
		for _, target := range targets {
			x.mayCall(st, target, u)
			if shared := u; p.IsBuffer() && effect&protocol.Flushes != 0 {
				shared.Name = protocol.Share
				x.mayCall(st, target, shared)
			}
		}
	} else if obj.Has(key.Input) {
		u.protocol = p
		x.record(st, r, u)
	} else if held := x.Ghost(st, obj, key.Holds); held != nil {
		x.OnLend(st, held)
	}
}

// OnLend notes that unseen code may have written to the writers that v leads to.
func (x *observer) OnLend(st *paths.State, v *key.Key) {
	x.Walk(st, v, func(t *key.Key) bool {
		if r := resourceOf(st, t); r.Attr != nil {
			r.written, r.flushed = true, false
			update(st, r)
		}
		return true
	})
}

// record leaves a use of the input r for callers to judge.
func (x *observer) record(st *paths.State, r resource, u usage) {
	u.Kind = u.protocol.ID()
	u.Doubtful = u.Doubtful || r.closed != nil && !surelyClosed(st, r) || x.expectsFailure()
	if isReading(u.Name) && x.reads[r.Key] == nil {
		x.reads[r.Key] = x.Instr.Block()
	}
	var closed []paths.Object
	for _, r := range resources(st, func(r resource) bool { return r.Key.Has(key.Input) && surelyClosed(st, r) }) {
		r.Attr = x.Export(st, r.Object)
		closed = append(closed, r.Object)
	}
	if !x.Record(st, r.Key, u.Event, closed) && !protocol.IsTransfer(u.Name) {
		x.Expose(st, r.Key, fate.Anything)
	}
}

// isReading reports whether a method takes data out of its receiver.
func isReading(method string) bool {
	return strings.HasPrefix(method, "Read") || method == "WriteTo" || method == "Next" || method == "Scan"
}
