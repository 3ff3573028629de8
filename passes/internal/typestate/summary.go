package typestate

import (
	"cmp"
	"slices"

	"github.com/aliasvet/aliasvet/internal/protocol"
)

// A summary is what a function and its callees do to resources, in terms of
// its inputs.
type summary struct {
	Params           int // inputs other than free variables
	ReturnsOnlyError bool
	Terms            []termRecord
	Uses             []useRecord

	// Partial is set if some path was given up. The other fields are then
	// empty, and the function's sketch stands in for them.
	Partial bool
	Cases   []caseRecord
	Lost    []ref // inputs that some path hands on
	Meddles bool  // some path may write shared memory
}

// isEventful reports whether callers can see the function open or close
// something, or get a closure from it that might.
func (s *summary) isEventful() bool {
	return s != nil && (slices.ContainsFunc(s.Cases, caseRecord.isEventful) ||
		slices.ContainsFunc(s.Terms, func(t termRecord) bool { return t.Op == opClosure }))
}

// isEventful does not count what is left open for someone else to close, such
// as a log in a global variable.
func (k caseRecord) isEventful() bool {
	return len(k.Closes) > 0 || slices.ContainsFunc(k.Resources, func(r resourceRecord) bool {
		p := protocol.Named(r.Protocol)
		return r.Owed || r.Closed != nil || p == nil || p.Duty != protocol.Release
	})
}

// A ref is an index into Terms, plus one so that zero is no term.
type ref int32

// A termRecord is a term. Its operands precede it.
type termRecord struct {
	Op    op
	Flags flag
	N     int32
	Name  string
	A, B  ref
}

type conditionRecord struct {
	Term  ref
	Truth truth
	Kind  factKind
}

type useRecord struct {
	Object   ref
	Protocol string
	Usage    usage
	If       []conditionRecord
	After    []resourceRecord // inputs closed earlier
}

// A caseRecord is one way in which a function returns.
type caseRecord struct {
	If        []conditionRecord
	Vague     bool             // it also depends on conditions that If does not state
	Closes    []resourceRecord // inputs, in order
	Resources []resourceRecord // made by the function
	Writes    [][2]ref         // address and value
	Escaped   []ref
	Results   []ref
}

type resourceRecord struct {
	Object                 ref
	Protocol               string
	Closed                 *closing
	Owed, Written, Flushed bool
}

// A summarizer numbers the terms of a summary.
type summarizer struct {
	*summary
	refs map[*term]ref
}

func (x *explorer) summarize() *summary {
	var exits []*state
	if !x.partial {
		exits = x.join(x.exits, maxCases)
	}
	if len(exits) == 1 {
		x.sweep(exits[0])
	}
	// With no exit it never returns, unless by recovering or in a later iteration.
	if !x.partial && (len(exits) > 0 || x.fn.Recover == nil && len(x.loops) == 0) {
		s := x.summarizeUses()
		for _, e := range x.lost {
			s.Lost = append(s.Lost, s.ref(e.value))
		}
		for _, st := range exits {
			s.Cases = append(s.Cases, s.caseOf(st))
		}
		if s.Meddles = x.meddles; len(s.Terms) <= maxTerms {
			return s.summary
		}
	}
	s := x.summarizeUses()
	if len(s.Terms) > maxTerms {
		return nil
	}
	s.Partial = true
	return s.summary
}

func (x *explorer) summarizeUses() summarizer {
	s := summarizer{&summary{Params: len(x.fn.Params)}, map[*term]ref{}}
	results := x.fn.Signature.Results()
	s.ReturnsOnlyError = results.Len() == 1 && protocol.IsError(results.At(0).Type())
	for _, u := range x.uses {
		record := useRecord{
			Object:   s.ref(u.object),
			Protocol: nameOf(u.protocol),
			Usage:    usage{Method: u.Method, Site: u.Site, Doubtful: u.Doubtful, Cleanup: u.Cleanup},
			After:    s.closes(u.closed),
		}
		for _, f := range u.conditions {
			record.If = append(record.If, conditionRecord{s.ref(f.term), f.truth, f.kind})
		}
		s.Uses = append(s.Uses, record)
	}
	return s
}

func nameOf(p *protocol.Protocol) string {
	if p == nil {
		return ""
	}
	return p.Name
}

func (s summarizer) ref(t *term) ref {
	if t == nil {
		return 0
	}
	if r, ok := s.refs[t]; ok {
		return r
	}
	record := termRecord{Op: t.op, Flags: t.flags, Name: t.name}
	switch {
	case t.op == opLoad && t.b != nil, t.op >= opNot && !t.is(isInput) && t.op != opNot:
		record.Op, record.Name = opUnknown, ""
	case !t.isFresh():
		record.N, record.A, record.B = t.n, s.ref(t.a), s.ref(t.b)
	}
	s.Terms = append(s.Terms, record)
	s.refs[t] = ref(len(s.Terms))
	return s.refs[t]
}

func (s summarizer) closes(closed []resource) (records []resourceRecord) {
	slices.SortStableFunc(closed, func(a, b resource) int { return cmp.Compare(a.since, b.since) })
	for _, r := range closed {
		records = append(records, s.resource(r))
	}
	return records
}

func (s summarizer) resource(r resource) resourceRecord {
	record := resourceRecord{s.ref(r.object), nameOf(r.protocol), nil, r.owed, r.written, r.flushed}
	if r.closed != nil {
		record.Closed = &closing{Method: r.closed.Method, Site: r.closed.Site}
	}
	return record
}

func (s summarizer) caseOf(st *state) (c caseRecord) {
	outputs := st.reachable(st.roots(), anyCell)
	for _, e := range st.regs {
		c.Results = append(c.Results, s.ref(e.value))
	}
	for _, e := range st.heap {
		c.Writes = append(c.Writes, [2]ref{s.ref(e.value.addr), s.ref(e.value.value)})
	}
	// A whole variable is written before its parts, as it overwrites them.
	slices.SortStableFunc(c.Writes, func(a, b [2]ref) int { return cmp.Compare(a[0], b[0]) })
	for _, e := range st.escaped {
		c.Escaped = append(c.Escaped, s.ref(e.value))
	}
	c.Closes = s.closes(st.resources.filter(func(r resource) bool { return r.closed != nil && r.object.is(isInput) }))
	for _, r := range st.resources.filter(func(r resource) bool { return r.drained && r.closed == nil }) {
		c.Closes = append(c.Closes, resourceRecord{Object: s.ref(r.object), Closed: &closing{Method: protocol.Keep}})
	}
	for _, r := range st.resources.filter(func(r resource) bool { return !r.object.is(isInput) }) {
		if r.owed = st.surelyOwed(r); !st.surelyClosed(r) {
			r.closed = nil
		}
		c.Resources = append(c.Resources, s.resource(r))
	}
	for _, f := range st.facts {
		subject := f.term
		if f.term.op == opEqual && !f.term.is(isInput) {
			subject = f.term.a // as in err == io.EOF, which shows that err is not nil
			if subject.is(isInput) {
				subject = f.term.b
			}
		}
		_, isOutput := outputs[subject]
		if f.term.is(isInput) && f.truth != undecided {
			c.If = append(c.If, conditionRecord{s.ref(f.term), f.truth, f.kind})
		} else if known := st.truth(subject); isOutput && known != undecided && !subject.is(isInput) {
			c.If = append(c.If, conditionRecord{s.ref(subject), known, routine})
		}
		c.Vague = c.Vague || f.kind == hidden || f.truth == undecided && f.kind == guard && f.term.is(isInput)
	}
	return c
}
