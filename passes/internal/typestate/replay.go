package typestate

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/protocol"
)

// bindings holds the caller's term for each term of a summary, by ref.
type bindings []*term

// instantiate evaluates the terms of s in the state before the call c.
func (x *explorer) instantiate(st *state, s *summary, c *call) bindings {
	x.budget -= len(s.Terms) / 4
	values := make(bindings, 1, len(s.Terms)+1)
	for i, t := range s.Terms {
		a, b := values[t.A], values[t.B]
		var v *term
		switch t.Op {
		case opParam:
			if v = x.fresh(opUnknown, c.step, -3-i); int(t.N) < len(c.args) {
				v = c.args[t.N]
			}
		case opUnknown, opAlloc, opMade, opSmudge:
			// Paths that share the step may be calling different functions.
			v = x.intern(shape{op: t.Op, a: x.stepOf(s, c), n: int32(i), name: t.Name}).mark(t.Flags &^ isInput)
		case opField:
			v = x.field(a, t.Name).mark(t.Flags & isFixed)
		case opIndex:
			v = x.index(a, b)
		case opLoad:
			if v = x.load(st, a); t.Flags&isNonZero != 0 {
				v = x.intern(shape{op: opLoad, a: a}).mark(isNonZero)
			}
		case opSelect:
			v = x.selection(a, t.Name)
		case opSome:
			v = x.someKey(st, a)
		case opNot:
			v = x.not(a)
		case opEqual:
			v = x.equal(a, b)
		case opLess:
			v = x.less(a, b)
		case opLen:
			v = x.length(a)
		case opArith:
			v = x.arith(token.Token(t.N), a, b)
		case opIs:
			v = x.hasType(a, t.Name)
		default:
			v = x.intern(shape{op: t.Op, name: t.Name, a: a, b: b})
		}
		values = append(values, v.mark(t.Flags&isHolder))
	}
	return values
}

// stepOf returns the step in which c runs the function that s summarizes.
func (x *explorer) stepOf(s *summary, c *call) *term {
	n, ok := x.summaryNumbers[s]
	if !ok {
		n = int32(len(x.summaryNumbers))
		x.summaryNumbers[s] = n
	}
	return x.intern(shape{op: opUnknown, name: "call", a: c.step, n: n})
}

// open returns the conditions that st does not decide, and whether it allows the others.
func (values bindings) open(st *state, conditions []conditionRecord) (open []fact, possible bool) {
	for _, c := range conditions {
		t, want := values[c.Term], c.Truth
		for ; t.op == opNot; t = t.a {
			want = -want
		}
		if known := st.truth(t); known == undecided {
			open = append(open, fact{term: t, truth: want, kind: c.Kind})
		} else if known != want {
			return nil, false
		}
	}
	return open, true
}

// replayUses checks the uses that a callee makes of its inputs.
func (x *explorer) replayUses(st *state, s *summary, values bindings, c *call) {
	for _, record := range s.Uses {
		open, possible := values.open(st, record.If)
		if !possible {
			continue
		}
		u := c.mode
		u.Method, u.Site, u.protocol = record.Usage.Method, record.Usage.Site, protocol.Named(record.Protocol)
		u.Doubtful = u.Doubtful || record.Usage.Doubtful
		u.Cleanup = u.Cleanup || record.Usage.Cleanup || x.isDeferring()
		u.conditions = slices.Concat(u.conditions, open)
		u.closesSurely = u.protocol.Effect(u.Method)&(protocol.Closes|protocol.EndsIfFalse) != 0
		if !u.pos.IsValid() {
			u.pos = x.pos()
		}
		if u.Site.Line == 0 { // the callee is a wrapper without source
			u.Site = x.site(0)
		}
		if root := s.rootOf(record.Object); u.subject == nil && root.Op == opParam && int(root.N) < len(c.args) {
			u.subject, u.arg = c.args[root.N], int(root.N)
		}
		obj := values[record.Object]
		if len(record.After) > 0 {
			x.mayCall(x.closedFirst(st, record.After, values), obj, u)
			u.Doubtful = true
		}
		x.mayCall(st, obj, u)
	}
}

func (s *summary) rootOf(r ref) termRecord {
	t := s.Terms[r-1]
	for t.A != 0 {
		t = s.Terms[t.A-1]
	}
	return t
}

// closedFirst returns a copy of st in which the callee has closed some of its inputs.
func (x *explorer) closedFirst(st *state, closed []resourceRecord, values bindings) *state {
	st = st.clone()
	st.running = nil
	for _, r := range closed {
		how := x.closingBy(r.Closed)
		how.inner = true
		if states := x.close(st.clone(), values[r.Object], protocol.Named(r.Protocol), how); len(states) == 1 {
			st = states[0]
		}
	}
	return st
}

// closingBy describes a callee's closing as seen from this function.
func (x *explorer) closingBy(inner *closing) *closing {
	if inner.Site.Line == 0 {
		return &closing{Method: inner.Method, Site: x.site(0)}
	}
	return &closing{Method: inner.Method, Site: inner.Site, via: x.site(0)}
}

// replayCases returns a state for each way in which the callee can return.
func (x *explorer) replayCases(st *state, s *summary, values bindings, c *call) (states []*state) {
	var cases []*caseRecord
	doubt := certain
	for i := range s.Cases {
		if _, possible := values.open(st, s.Cases[i].If); possible {
			cases = append(cases, &s.Cases[i])
			doubt = max(doubt, x.doubtOf(st, s, &s.Cases[i], values))
		}
	}
	st.running = nil // the callee may wait
	var unsure []ref
	if doubt != certain {
		unsure = closedBySome(cases)
	}
	if doubt == eitherWay {
		for _, r := range unsure {
			x.lose(st, values[r])
		}
	}
	for i, k := range cases {
		path := st
		if i < len(cases)-1 {
			path = st.clone()
		}
		if k.Vague && len(cases) > 1 {
			path.facts = append(path.facts, fact{x.fresh(opUnknown, c.step, -1), undecided, hidden, x.now()})
		}
		if slices.ContainsFunc(k.If, func(cond conditionRecord) bool { return !x.assume(path, values[cond.Term], cond.Truth, cond.Kind) }) {
			continue
		}
		if s.ReturnsOnlyError && givesUpClosing(k, path, values) {
			for _, r := range closedBySome(cases) {
				if s.rootOf(r).Op == opParam && s.rootOf(r).N == 0 && !k.closes(r) {
					x.lose(path, values[r])
				}
			}
		}
		paths := []*state{path}
		for _, r := range k.Closes {
			if slices.Contains(unsure, r.Object) {
				x.lose(path, values[r.Object])
			} else {
				paths = each(paths, func(st *state) []*state {
					return x.close(st, values[r.Object], protocol.Named(r.Protocol), x.closingBy(r.Closed))
				})
			}
		}
		for _, path := range x.atMost(paths, maxCases) {
			x.finishCase(path, s, k, values, c)
			states = append(states, path)
		}
	}
	x.contrastExisting(states)
	return states
}

// A doubt is how far a path can trust that a case it allows can really happen.
type doubt uint8

const (
	certain   doubt = iota
	whenShut        // the case depends on data that the caller may know to rule out a close
	eitherWay       // it depends on state that the path does not track
)

func (x *explorer) doubtOf(st *state, s *summary, k *caseRecord, values bindings) (d doubt) {
	if k.Vague {
		return eitherWay
	}
	for _, cond := range k.If {
		t := values[cond.Term]
		if s.Terms[cond.Term-1].Flags&isInput == 0 || t.is(isInput) || st.truth(t) != undecided {
			continue
		}
		if cond.Kind != guard || t.is(isHidden) || x.isDeferring() {
			return eitherWay
		}
		d = whenShut
	}
	return d
}

// givesUpClosing reports whether k is like a Close method that returns at its
// first error. Its caller has done all that it can.
func givesUpClosing(k *caseRecord, st *state, values bindings) bool {
	return st.truth(values[k.Results[0]]) != no
}

func (k *caseRecord) closes(obj ref) bool {
	return slices.ContainsFunc(k.Closes, func(r resourceRecord) bool { return r.Object == obj })
}

// closedBySome returns the inputs that some of cases close and others do not.
func closedBySome(cases []*caseRecord) (unsure []ref) {
	for _, k := range cases {
		for _, r := range k.Closes {
			if slices.ContainsFunc(cases, func(other *caseRecord) bool { return !other.closes(r.Object) }) {
				unsure = append(unsure, r.Object)
			}
		}
	}
	return unsure
}

// contrastExisting is contrast for the outcomes of a call. That only some of
// them open a resource is no contest, as the results tell which.
func (x *explorer) contrastExisting(states []*state) {
	if len(states) < 2 {
		return
	}
	x.contrast(states)
	for _, st := range states {
		for i, e := range st.resources {
			if r := e.value; r.owed && r.opened.call == x.instr {
				st.resources[i].value.contested = false
			}
		}
	}
}

// finishCase applies the effects of a case other than its closes.
func (x *explorer) finishCase(st *state, s *summary, k *caseRecord, values bindings, c *call) {
	for _, r := range s.Lost {
		x.lose(st, values[r])
	}
	if s.Meddles {
		x.havoc(st)
	}
	results := make([]*term, len(k.Results))
	for i, r := range k.Results {
		results[i] = values[r]
	}
	var made []resource
	for _, record := range k.Resources {
		r := resource{object: values[record.Object], protocol: protocol.Named(record.Protocol), since: x.now(),
			owed: record.Owed && c.instr != nil, written: record.Written, flushed: record.Flushed}
		if record.Closed != nil {
			r.closed = x.closingBy(record.Closed)
		}
		if c.instr != nil {
			r.opened = &opening{call: c.instr, at: r.since}
		}
		st.update(r)
		made = append(made, r)
	}
	for _, w := range k.Writes {
		if addr, v := values[w[0]], values[w[1]]; addr.name == holdsField {
			st.heap.set(addr.id, cell{addr, v})
		} else {
			x.store(st, addr, v)
		}
	}
	for _, r := range k.Escaped {
		x.lose(st, values[r])
	}
	for _, r := range made {
		if r.owed {
			x.locate(st, r, s, results)
		}
	}
	if k.mayNoteClose(s) {
		st.notedAt = x.now()
	}
	st.result = x.fresh(opUnknown, c.step, 0)
	x.setResults(st, results)
}

// mayNoteClose reports whether the case closes something and also leaves a trace
// by which the program could tell.
func (k *caseRecord) mayNoteClose(s *summary) bool {
	isClosed := func(r resourceRecord) bool { return r.Closed != nil }
	isChannel := func(r resourceRecord) bool { return r.Protocol == protocol.Channel.Name }
	return slices.ContainsFunc(k.Closes, isChannel) ||
		(len(k.Closes) > 0 || slices.ContainsFunc(k.Resources, isClosed)) && (len(k.Writes) > 0 || s.Meddles)
}

// locate finds the result of a call that holds r, which the call opened.
func (x *explorer) locate(st *state, r resource, s *summary, results []*term) {
	o := r.opened
	o.result = slices.IndexFunc(results, func(result *term) bool {
		if body, ok := st.heap.get(x.field(result, "Body").id); ok && body.value == r.object && result.op == opMade {
			o.field = "Body"
		}
		o.direct = result.unboxed() == r.object || o.field != ""
		return x.leadsTo(st, result, r.object)
	})
	if o.result >= 0 && (x.expectsNothing(o.call, o.result) || s.isOptional(o.result) && len(usersOf(o.call, o.result)) == 0) {
		st.release(r.object)
	}
}

// isOptional reports whether the function can succeed with a nil i'th result,
// as a caller that discards the result may know it will.
func (s *summary) isOptional(i int) bool {
	return slices.ContainsFunc(s.Cases, func(k caseRecord) bool {
		return s.Terms[k.Results[i]-1].Op == opZero && s.Terms[k.Results[len(k.Results)-1]-1].Op == opZero
	})
}

// leadsTo reports whether v is known to hold obj.
func (x *explorer) leadsTo(st *state, v, obj *term) (found bool) {
	x.walk(st, v, func(t *term) bool {
		found = found || t == obj
		return !found
	})
	return found
}
