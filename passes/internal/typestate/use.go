package typestate

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// A usage is a method call that needs its receiver open.
type usage struct {
	Method   string
	Site     Site // of the call, perhaps deep in a callee
	Doubtful bool // a condition may keep it from happening once the receiver is closed
	Cleanup  bool // it is a deferred Close or Flush, or a consequence of one

	protocol     *protocol.Protocol // by the receiver's static type
	closesSurely bool               // the caller also closes the receiver
	presumed     bool               // the receiver is only handed over, to code that can do nothing else with it
	async        bool               // it happens in a goroutine
	conditions   []fact             // on this function's inputs, that callees require
	subject      *term              // the argument through which this function reaches the receiver
	arg          int                // its index
	pos          token.Pos          // where this function does so
}

// A recordedUse is a use of an input, which only a caller can judge.
type recordedUse struct {
	usage
	object *term
	closed []resource // the inputs that were closed before it
}

// usage describes a call of method on the i'th argument of c.
func (x *explorer) usage(c *call, i int, p *protocol.Protocol, method string) usage {
	u := c.mode
	u.Method, u.protocol = method, p
	if u.Site.Line == 0 {
		u.Site, u.pos = x.site(i), x.pos()
	}
	if u.subject == nil {
		u.subject, u.arg = c.args[i], i
	}
	_, deferred := x.instr.(*ssa.Defer)
	u.Cleanup = u.Cleanup || deferred && (method == "Close" || method == "Flush")
	return u
}

// mayCall accounts for a method call on obj that happens on some paths of a callee.
func (x *explorer) mayCall(st *state, obj *term, u usage) {
	if u.Method == protocol.Share && obj.op == opBox && obj.name != "*bufio.Writer" {
		return
	}
	if p := st.resource(obj.unboxed()).protocol; obj.op == opBox && u.protocol == nil && (p == nil || p.Through == "") {
		callee, exists := x.method(obj.name, u.Method)
		if callee == nil || callee.Protocol == nil {
			if exists {
				x.mayCallMethod(st, obj.a, callee, u)
			}
			return
		}
		u.protocol = callee.Protocol
	}
	obj = obj.unboxed()
	if obj.isConstant() {
		return
	}
	x.use(st, obj, u)
	r := st.resource(obj)
	p := protocolOf(r, u.protocol)
	switch effect := p.Effect(u.Method); {
	case u.closesSurely:
	case effect&(protocol.Closes|protocol.Keeps) != 0, effect&protocol.EndsIfFalse != 0 && u.Site.pos != x.pos():
		x.lose(st, obj)
	case effect&protocol.Resets != 0 && u.Site.pos != x.pos():
		x.lose(st, obj)
		x.store(st, x.field(obj, overField), x.unknown())
	case (p == nil || p == protocol.Declared) && u.Method != protocol.Use && !protocol.IsTransfer(u.Method) && !obj.is(isInput):
		x.suffer(st, obj, fate.Anything)
	}
}

// mayCallMethod is mayCall for a method of the program's own, which may be unknown.
func (x *explorer) mayCallMethod(st *state, recv *term, callee *fate.Callee, u usage) {
	if callee == nil || x.nesting >= maxNesting {
		x.suffer(st, recv, fate.Anything)
		return
	}
	x.nesting++
	defer func() { x.nesting-- }()
	p := x.Of(callee).Param(0)
	if callee.Func.Mentions(0) {
		p = fate.Declared(callee.Func, 0)
		if u.Method = protocol.Use; slices.Contains(p.Methods, u.Method) {
			u.protocol = protocol.Declared
			x.use(st, recv, u)
		}
	} else if s := x.summary(callee); s != nil {
		c := x.indirect(nil, recv)
		c.mode = u
		x.replayUses(st, s, x.instantiate(st, s, c), c)
	}
	if p.Fate&fate.Returned != 0 {
		p.Fate |= fate.Kept
	}
	if !u.closesSurely {
		x.suffer(st, recv, p.Fate)
	}
}

// use checks a use of obj and of what obj depends on.
func (x *explorer) use(st *state, obj *term, u usage) {
	obj = obj.unboxed()
	r := st.resource(obj)
	p := protocolOf(r, u.protocol)
	effect := p.Effect(u.Method)
	if effect&protocol.Uses == 0 || obj.isConstant() || u.Method == "Flush" && r.flushed {
		return
	}
	if r.doomed != nil && r.closed == nil && u.Method == "close" && len(u.conditions) == 0 && st.onlyWaitedSince(r.since) {
		r.closed, u.async = r.doomed, false // whichever close comes second panics
		x.reportUse(st, r, p, u)
		return
	}
	if r.closed != nil && r.closed.stream && p == nil {
		if protocol.Stream.Effect(u.Method)&protocol.Uses != 0 {
			p = protocol.Stream
		} else if isOwnMethod(u.Method) {
			st.update(r.mayReopen())
		}
	}
	if r.closed != nil && p != nil {
		if u.Method != "Close" && st.surelyClosed(r) && !st.stopsEarly(r, p, u) {
			x.reportUse(st, r, p, u)
		}
		return
	}
	if p != nil && p.Duty == protocol.Complete {
		r.protocol, r.written, r.flushed = p, true, effect&protocol.Flushes != 0
		r.owed = r.owed && !r.flushed
		st.update(r)
	}
	if u.async && !u.Doubtful && !st.isGuarded(u) {
		x.started = append(x.started, pendingUse{u, obj, x.now()})
	}
	if x.nesting >= 2*maxNesting {
		return
	}
	x.nesting++
	defer func() { x.nesting-- }()
	if owner, ok := st.heap.get(x.field(obj, withinField).id); ok {
		u.Method, u.protocol, u.closesSurely = protocol.Use, nil, false
		x.use(st, owner.value, u)
	} else if inner, ok := st.heap.get(x.field(obj, overField).id); ok && p != nil {
		u.Method, u.protocol, u.closesSurely = p.Through, nil, false
		targets := x.variadic(st, inner.value)
		if targets == nil {
			targets = []*term{inner.value}
		}
		for _, target := range targets {
			x.mayCall(st, target, u)
			if shared := u; p.IsBuffer() && effect&protocol.Flushes != 0 {
				shared.Method = protocol.Share
				x.mayCall(st, target, shared)
			}
		}
	} else if obj.is(isInput) {
		u.protocol = p
		x.record(st, r, u)
	} else if held, ok := st.heap.get(x.field(obj, holdsField).id); ok {
		x.touch(st, held.value)
	}
}

// touch notes that unseen code may have written to the writers that v leads to.
func (x *explorer) touch(st *state, v *term) {
	x.walk(st, v, func(t *term) bool {
		if r, ok := st.resources.get(t.id); ok {
			r.written, r.flushed = true, false
			st.update(r)
		}
		return true
	})
}

// isGuarded reports whether a callee makes the use only in some state of
// memory, of which the path knows nothing.
func (st *state) isGuarded(u usage) bool {
	return slices.ContainsFunc(u.conditions, func(f fact) bool {
		return f.kind == hidden || f.term.is(isHidden) || f.kind == guard && f.term.is(isStateful)
	})
}

// record leaves a use of the input r for callers to judge.
func (x *explorer) record(st *state, r resource, u usage) {
	use := recordedUse{usage: u, object: r.object}
	use.Doubtful = u.Doubtful || st.assumedSince(0, hidden) || r.closed != nil && !st.surelyClosed(r) || x.expectsFailure()
	use.conditions = nil
	for _, f := range slices.Concat(st.facts, u.conditions) {
		switch {
		case f.term.is(isInput) && f.truth != undecided:
			use.conditions = append(use.conditions, f)
		case f.term.is(isHidden), f.kind != routine && f.term.is(isStateful) && (f.term.is(isInput) || f.at == 0):
			use.Doubtful = true
		}
	}
	use.closed = st.resources.filter(func(r resource) bool { return r.object.is(isInput) && st.surelyClosed(r) })
	if use.Doubtful {
		use.conditions, use.closed = nil, nil
	}
	for i, old := range x.uses {
		if old.object != use.object || old.Method != use.Method {
			continue
		}
		if old.subsumes(use) {
			return
		}
		if use.subsumes(old) {
			x.uses[i] = use
			return
		}
	}
	if len(x.uses) < maxUses {
		x.uses = append(x.uses, use)
	} else if !protocol.IsTransfer(u.Method) {
		x.suffer(st, r.object, fate.Anything)
	}
}

// subsumes reports whether u is a fault whenever v, a like use, is.
func (u recordedUse) subsumes(v recordedUse) bool {
	if u.Doubtful || v.Doubtful {
		return v.Doubtful
	}
	for _, f := range u.conditions {
		if !slices.ContainsFunc(v.conditions, func(g fact) bool { return g.term == f.term && g.truth == f.truth }) {
			return false
		}
	}
	return slices.EqualFunc(u.closed, v.closed, func(r, s resource) bool { return r.object == s.object })
}
