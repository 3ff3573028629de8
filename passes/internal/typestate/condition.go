package typestate

import (
	"go/token"
	"slices"
)

// A truth is what a path knows about whether a value is non-zero.
type truth int8

const (
	no        truth = -1
	undecided truth = 0
	yes       truth = 1
)

// A fact is a condition that a path assumed because it could not decide it.
type fact struct {
	term  *term
	truth truth // undecided if paths that disagreed were merged
	kind  factKind
	at    moment
}

// A factKind says how likely a condition is to be tied to a resource's state.
type factKind uint8

const (
	routine factKind = iota // an error check or a loop condition
	guard                   // any other test
	hidden                  // a test of state that the path does not track
)

// truth reports whether t is non-zero.
func (st *state) truth(t *term) truth {
	switch t.op {
	case opZero:
		return no
	case opConst, opGlobal, opAlloc, opMade, opField, opIndex, opBox, opClosure, opAppend:
		return yes
	case opNot:
		return -st.truth(t.a)
	case opLen:
		if t.a.op == opAppend {
			return yes
		}
	}
	if t.is(isNonZero) {
		return yes
	}
	for _, f := range st.facts {
		if f.term == t && f.truth != undecided {
			return f.truth
		}
		if eq := f.term; eq.op == opEqual && f.truth == yes {
			switch {
			case eq.a == t && (eq.b.op == opConst || eq.b.is(isNonZero)), eq.b == t && eq.a.is(isNonZero):
				return yes
			case t.op == opEqual && t.a == eq.a && t.b.op == opConst && eq.b.op == opConst:
				return no
			}
		}
	}
	if t.op == opEqual {
		return st.equality(t.a, t.b)
	}
	return undecided
}

func (st *state) equality(a, b *term) truth {
	distinct := func(a, b *term) bool { return a.isLocal() && (b.isLocal() || b.is(isInput)) }
	switch ta, tb := st.truth(a), st.truth(b); {
	case ta == no && tb == no:
		return yes
	case ta*tb == no, distinct(a, b), distinct(b, a):
		return no
	}
	return undecided
}

// assume records that t has the given truth, and reports whether it can.
func (x *explorer) assume(st *state, t *term, want truth, kind factKind) bool {
	for ; t.op == opNot; t = t.a {
		want = -want
	}
	if known := st.truth(t); known != undecided {
		return known == want
	}
	switch {
	case t.is(isMurky):
		st.releaseAll()
		kind = hidden
	case t.op == opIs && !t.is(isInput):
		x.lose(st, t.a) // its type decides whether it is closed
	case t.op == opEqual && want == yes:
		st.releaseEmptyBody(t)
	}
	forgotten := slices.IndexFunc(st.facts, func(f fact) bool { return f.term == t })
	if forgotten >= 0 {
		st.facts = slices.Delete(st.facts, forgotten, forgotten+1)
	}
	if forgotten >= 0 || t.is(isHidden) || kind == guard && t.isCount() {
		kind = hidden
	}
	if kind == routine && t.op == opLess && slices.ContainsFunc(st.facts, func(f fact) bool { return f.kind == guard && f.term.countsWith(t) }) {
		kind = guard // an earlier test, such as for the last iteration, may settle it
	}
	st.facts = append(st.facts, fact{t, want, kind, x.now()})
	return true
}

// countsWith reports whether two comparisons have a variable in common.
func (t *term) countsWith(u *term) bool {
	isFormula := func(t *term) bool { return t.op == opLess || t.op == opEqual || t.op == opArith }
	switch {
	case isFormula(t):
		return t.a.countsWith(u) || t.b.countsWith(u)
	case isFormula(u):
		return u.countsWith(t)
	}
	return t == u && !t.isConstant()
}

// isCount reports whether t tests a counter in memory, such as a reference count.
func (t *term) isCount() bool {
	return (t.op == opEqual || t.op == opLess) && (t.a.isCount() || t.b.isCount()) || t.op == opArith && t.is(isStateful)
}

// assumedSince reports whether the path has assumed a fact of at least the given kind.
func (st *state) assumedSince(since moment, kind factKind) bool {
	return slices.ContainsFunc(st.facts, func(f fact) bool { return f.at > since && f.kind >= kind })
}

// surelyClosed reports whether r is closed, and no condition since then could
// be the program's way of knowing that.
func (st *state) surelyClosed(r resource) bool {
	switch {
	case r.closed == nil:
		return false
	case !r.contested:
		return st.isUnrecorded(r) || !st.assumedSince(r.since, hidden)
	}
	return !slices.ContainsFunc(st.facts, func(f fact) bool {
		isLoopBound := f.kind == routine && f.term.op == opLess
		return f.at > r.since && !(isLoopBound && r.closed.midway)
	})
}

// isUnrecorded reports whether memory can hold no record of the state of r: this
// path opened it, and has made no note since.
func (st *state) isUnrecorded(r resource) bool { return r.opened != nil && st.notedAt < r.opened.at }

// closedRegardless reports whether r is closed whatever memory holds, so that no
// test in a callee can be there to avoid it.
func (st *state) closedRegardless(r resource) bool {
	return st.isUnrecorded(r) && !r.contested && !st.assumedSince(r.opened.at, guard)
}

// isMidway reports whether the path's latest condition can hold in any
// iteration of a loop, not just the last: a call failed, or a batch is full.
func (st *state) isMidway() bool {
	if len(st.facts) == 0 {
		return st.failedAt > 0
	}
	last := st.facts[len(st.facts)-1]
	t, isEqual := last.term, last.truth == no // to zero
	if t.op == opEqual {
		t, isEqual = t.a, last.truth == yes
	}
	return st.failedAt > last.at || isEqual && t.op == opArith && token.Token(t.n) == token.REM
}

// surelyOwed is the like of surelyClosed for the duty to close r.
func (st *state) surelyOwed(r resource) bool {
	return r.owed && !(r.contested && st.assumedSince(r.since, guard))
}

// mergeFacts returns facts that hold whenever all of a or all of b do.
func mergeFacts(a, b []fact) []fact {
	common, forgotten := splitFacts(a, b)
	for _, f := range forgotten {
		if !slices.ContainsFunc(common, func(g fact) bool { return g.term == f.term }) {
			f.truth = undecided
			common = append(common, f)
		}
	}
	return common
}

// splitFacts returns the facts that a and b share, and the rest unless one
// side's rest is sure to hold.
func splitFacts(a, b []fact) (common, forgotten []fact) {
	shared := 0
	for shared < min(len(a), len(b)) && a[shared] == b[shared] {
		shared++
	}
	common, onlyB := a[:shared:shared], slices.Clone(b[shared:])
	var onlyA []fact
	for _, f := range a[shared:] {
		if i := slices.IndexFunc(onlyB, func(g fact) bool { return g.term == f.term && g.truth == f.truth }); i >= 0 {
			common = append(common, f)
			onlyB = slices.Delete(onlyB, i, i+1)
		} else {
			onlyA = append(onlyA, f)
		}
	}
	if len(onlyA) == 0 || len(onlyB) == 0 || covers(onlyA, onlyB) || covers(onlyB, onlyA) {
		return common, nil
	}
	return common, append(onlyA, onlyB...)
}

// forgetsInput reports whether merging would forget a condition that callers can decide.
func forgetsInput(a, b []fact) bool {
	_, forgotten := splitFacts(a, b)
	return slices.ContainsFunc(forgotten, func(f fact) bool { return f.truth != undecided && f.term.is(isInput) })
}

// covers reports whether a and b are the two outcomes of one test, apart from
// routine checks, so that one of them always holds.
func covers(a, b []fact) bool {
	if a[0].term != b[0].term || a[0].truth*b[0].truth != no {
		return false
	}
	matters := func(f fact) bool { return f.kind != routine || f.term.is(isInput) && f.truth != undecided }
	return !slices.ContainsFunc(a[1:], matters) && !slices.ContainsFunc(b[1:], matters)
}
