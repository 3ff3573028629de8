package paths

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
)

// A Truth is what a path knows about whether a value is non-zero.
type Truth int8

const (
	No        Truth = -1
	Undecided Truth = 0
	Yes       Truth = 1
)

// A Condition is what a path assumed because it could not decide it.
type Condition struct {
	Key   *key.Key
	Truth Truth // undecided if paths that disagreed were merged
	Kind  ConditionKind
	At    Moment
}

func (c Condition) sameAs(d Condition) bool { return c.Key == d.Key && c.Truth == d.Truth }

// A ConditionKind says how likely a condition is to be tied to an object's attribute.
type ConditionKind uint8

const (
	Routine ConditionKind = iota // an error check or a loop condition
	Guard                        // any other test
	Hidden                       // a test of state that the path does not track
)

// Truth reports whether t is non-zero.
func (st *State) Truth(t *key.Key) Truth {
	switch t.Op {
	case key.Zero:
		return No
	case key.Const, key.Global, key.Alloc, key.Made, key.Field, key.Index, key.Box, key.Closure, key.Append:
		return Yes
	case key.Not:
		return -st.Truth(t.A)
	case key.Len:
		if t.A.Op == key.Append {
			return Yes
		}
	}
	if t.Has(key.NonZero) {
		return Yes
	}
	for _, f := range st.Conditions {
		if f.Key == t && f.Truth != Undecided {
			return f.Truth
		}
		if eq := f.Key; eq.Op == key.Equal && f.Truth == Yes {
			switch {
			case eq.A == t && (eq.B.Op == key.Const || eq.B.Has(key.NonZero)), eq.B == t && eq.A.Has(key.NonZero):
				return Yes
			case t.Op == key.Equal && t.A == eq.A && t.B.Op == key.Const && eq.B.Op == key.Const:
				return No
			}
		}
	}
	if t.Op == key.Equal {
		return st.equality(t.A, t.B)
	}
	return Undecided
}

func (st *State) equality(a, b *key.Key) Truth {
	distinct := func(a, b *key.Key) bool { return a.IsLocal() && (b.IsLocal() || b.Has(key.Input)) }
	switch ta, tb := st.Truth(a), st.Truth(b); {
	case ta == No && tb == No:
		return Yes
	case ta*tb == No, distinct(a, b), distinct(b, a):
		return No
	}
	return Undecided
}

// Assume records that t has the given truth, and reports whether it can.
func (x *Explorer) Assume(st *State, t *key.Key, want Truth, kind ConditionKind) bool {
	for ; t.Op == key.Not; t = t.A {
		want = -want
	}
	if known := st.Truth(t); known != Undecided {
		return known == want
	}
	x.observer.OnAssume(st, t, want)
	forgotten := slices.IndexFunc(st.Conditions, func(f Condition) bool { return f.Key == t })
	if forgotten >= 0 {
		st.Conditions = slices.Delete(st.Conditions, forgotten, forgotten+1)
	}
	if forgotten >= 0 || t.Has(key.Untracked|key.FromNilError) || kind == Guard && isCount(t) {
		kind = Hidden
	}
	if kind == Routine && t.Op == key.Less && slices.ContainsFunc(st.Conditions, func(f Condition) bool { return f.Kind == Guard && countsWith(f.Key, t) }) {
		kind = Guard // an earlier test, such as for the last iteration, may settle it
	}
	st.Conditions = append(st.Conditions, Condition{t, want, kind, x.Now()})
	return true
}

// countsWith reports whether two comparisons have a variable in common.
func countsWith(t, u *key.Key) bool {
	isFormula := func(t *key.Key) bool { return t.Op == key.Less || t.Op == key.Equal || t.Op == key.Arith }
	switch {
	case isFormula(t):
		return countsWith(t.A, u) || countsWith(t.B, u)
	case isFormula(u):
		return countsWith(u, t)
	}
	return t == u && !t.IsConstant()
}

// isCount reports whether t tests a counter in memory, such as a reference count.
func isCount(t *key.Key) bool {
	return (t.Op == key.Equal || t.Op == key.Less) && (isCount(t.A) || isCount(t.B)) || t.Op == key.Arith && t.Has(key.FromMemory)
}

// Doubt records that the path depends on k, in a way that it does not track.
func (x *Explorer) Doubt(st *State, k *key.Key) {
	st.Conditions = append(st.Conditions, Condition{k, Undecided, Hidden, x.Now()})
}

// AssumedSince reports whether the path has assumed a condition of at least the given kind.
func (st *State) AssumedSince(since Moment, kind ConditionKind) bool {
	return slices.ContainsFunc(st.Conditions, func(f Condition) bool { return f.At > since && f.Kind >= kind })
}

// IsMidway reports whether the path's latest condition can hold in any
// iteration of a loop, not just the last: a call failed, or a batch is full.
func (st *State) IsMidway() bool {
	if len(st.Conditions) == 0 {
		return st.FailedAt > 0
	}
	last := st.Conditions[len(st.Conditions)-1]
	t, isEqual := last.Key, last.Truth == No // to zero
	if t.Op == key.Equal {
		t, isEqual = t.A, last.Truth == Yes
	}
	return st.FailedAt > last.At || isEqual && t.Op == key.Arith && token.Token(t.N) == token.REM
}

// mergeConditions returns conditions that hold whenever all of a or all of b do.
func mergeConditions(a, b []Condition) []Condition {
	common, forgotten := splitConditions(a, b)
	for _, f := range forgotten {
		if !slices.ContainsFunc(common, func(g Condition) bool { return g.Key == f.Key }) {
			f.Truth = Undecided
			common = append(common, f)
		}
	}
	return common
}

// splitConditions returns the conditions that a and b share, and the rest unless one
// side's rest is sure to hold.
func splitConditions(a, b []Condition) (common, forgotten []Condition) {
	shared := 0
	for shared < min(len(a), len(b)) && a[shared] == b[shared] {
		shared++
	}
	common, onlyB := a[:shared:shared], slices.Clone(b[shared:])
	var onlyA []Condition
	for _, f := range a[shared:] {
		if i := slices.IndexFunc(onlyB, f.sameAs); i >= 0 {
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
func forgetsInput(a, b []Condition) bool {
	_, forgotten := splitConditions(a, b)
	return slices.ContainsFunc(forgotten, func(f Condition) bool { return f.Truth != Undecided && f.Key.Has(key.Input) })
}

// covers reports whether a and b are the two outcomes of one test, apart from
// routine checks, so that one of them always holds.
func covers(a, b []Condition) bool {
	if a[0].Key != b[0].Key || a[0].Truth*b[0].Truth != No {
		return false
	}
	matters := func(f Condition) bool { return f.Kind != Routine || f.Key.Has(key.Input) && f.Truth != Undecided }
	return !slices.ContainsFunc(a[1:], matters) && !slices.ContainsFunc(b[1:], matters)
}
