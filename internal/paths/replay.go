package paths

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
)

// bindings holds the caller's key for each key of a summary, by ref.
type bindings []*key.Key

// instantiate evaluates the keys of s in the state before the call c.
func (x *Explorer) instantiate(st *State, s *Summary, c *Call) bindings {
	x.budget -= len(s.Keys) / 4
	values := make(bindings, 1, len(s.Keys)+1)
	for i, t := range s.Keys {
		a, b := values[t.A], values[t.B]
		var v *key.Key
		switch t.Op {
		case key.Param:
			if v = x.Fresh(key.Unknown, c.Step, -3-i); int(t.N) < len(c.Args) {
				v = c.Args[t.N]
			}
		case key.Unknown, key.Alloc, key.Made, key.Havoc:
			// Paths that share the step may be calling different functions.
			v = x.Intern(key.Shape{Op: t.Op, A: x.stepOf(s, c), N: int32(i), Name: t.Name}).Mark(t.Flags &^ key.Input)
		case key.Field:
			v = x.Field(a, t.Name).Mark(t.Flags & key.Immutable)
		case key.Index:
			v = x.Index(a, b)
		case key.Load:
			if v = x.Load(st, a); t.Flags&key.NonZero != 0 {
				v = x.Intern(key.Shape{Op: key.Load, A: a}).Mark(key.NonZero)
			}
		case key.Select:
			v = x.Select(a, t.Name)
		case key.Some:
			v = x.someKey(st, a)
		case key.Not:
			v = x.Not(a)
		case key.Equal:
			v = x.Equal(a, b)
		case key.Less:
			v = x.Less(a, b)
		case key.Len:
			v = x.Len(a)
		case key.Arith:
			v = x.Arith(token.Token(t.N), a, b)
		case key.Is:
			v = x.Passes(a, t.Name)
		default:
			v = x.Intern(key.Shape{Op: t.Op, Name: t.Name, A: a, B: b})
		}
		values = append(values, v.Mark(t.Flags&key.Reference))
	}
	return values
}

// stepOf returns the step in which c runs the function that s summarizes.
func (x *Explorer) stepOf(s *Summary, c *Call) *key.Key {
	if s.number == 0 {
		x.numbered++
		s.number = x.numbered
	}
	return x.Intern(key.Shape{Op: key.Unknown, Name: "call", A: c.Step, N: s.number})
}

// open returns the conditions that st does not decide, and whether it allows the others.
func (values bindings) open(st *State, conditions []ConditionRecord) (open []Condition, possible bool) {
	for _, c := range conditions {
		t, want := values[c.Key], c.Truth
		for ; t.Op == key.Not; t = t.A {
			want = -want
		}
		known := st.Truth(t)
		if known == Undecided {
			known = (&State{Conditions: open}).Truth(t) // two parameters may have one argument
		}
		if known == Undecided {
			open = append(open, Condition{Key: t, Truth: want, Kind: c.Kind})
		} else if known != want {
			return nil, false
		}
	}
	return open, true
}

// replayCases returns a state for each way in which the callee can return.
func (x *Explorer) replayCases(st *State, s *Summary, values bindings, c *Call) (states []*State) {
	var cases []*Case
	doubt := certain
	for i := range s.Cases {
		if _, possible := values.open(st, s.Cases[i].If); possible {
			cases = append(cases, &s.Cases[i])
			doubt = max(doubt, x.doubtOf(st, s, &s.Cases[i], values))
		}
	}
	st.Pending = nil // the callee may wait
	var unsure []Ref
	if doubt != certain {
		unsure = updatedBySome(cases)
	}
	if doubt == eitherWay {
		for _, r := range unsure {
			x.Escape(st, values[r])
		}
	}
	if doubt != certain {
		unsure = append(unsure, madeUnalike(cases)...)
	}
	for i, k := range cases {
		path := st
		if i < len(cases)-1 {
			path = st.Clone()
		}
		if k.Vague && len(cases) > 1 {
			x.Doubt(path, x.Fresh(key.Unknown, c.Step, -1))
		}
		if slices.ContainsFunc(k.If, func(cond ConditionRecord) bool { return !x.Assume(path, values[cond.Key], cond.Truth, cond.Kind) }) {
			continue
		}
		forks := []*State{path}
		for _, u := range k.Updates {
			if slices.Contains(unsure, u.Object) {
				x.Escape(path, values[u.Object])
			} else {
				forks = Each(forks, func(st *State) []*State { return x.observer.OnUpdate(st, values[u.Object], u.Attr, false) })
			}
		}
		for _, path := range x.atMost(forks, maxCases) {
			x.finishCase(path, s, k, unsure, values, c)
			states = append(states, path)
		}
	}
	x.contrastOutcomes(states, x.stepOf(s, c))
	return states
}

// A doubt is how far a path can trust that a case it allows can really happen.
type doubt uint8

const (
	certain   doubt = iota
	ifUpdated       // the case depends on data that the caller may know to rule out an update
	eitherWay       // it depends on state that the path does not track
)

func (x *Explorer) doubtOf(st *State, s *Summary, k *Case, values bindings) (d doubt) {
	if k.Vague {
		return eitherWay
	}
	for _, cond := range k.If {
		t := values[cond.Key]
		if s.Keys[cond.Key-1].Flags&key.Input == 0 || t.Has(key.Input) || st.Truth(t) != Undecided {
			continue
		}
		if cond.Kind != Guard || t.Has(key.Untracked) || x.IsDeferring() {
			return eitherWay
		}
		d = ifUpdated
	}
	return d
}

// updatedBySome returns the inputs that some of cases update and others do not, or not alike.
func updatedBySome(cases []*Case) (unsure []Ref) {
	for _, k := range cases {
		for _, u := range k.Updates {
			isLike := func(v ObjectRecord) bool { return v.Object == u.Object && v.Attr.Class() == u.Attr.Class() }
			if slices.ContainsFunc(cases, func(other *Case) bool { return !slices.ContainsFunc(other.Updates, isLike) }) {
				unsure = append(unsure, u.Object)
			}
		}
	}
	return unsure
}

// madeUnalike returns the objects that several of cases make, but not alike.
func madeUnalike(cases []*Case) (unsure []Ref) {
	classes := map[Ref]int32{}
	for _, k := range cases {
		for _, made := range k.Made {
			if class, ok := classes[made.Object]; ok && class != made.Attr.Class() {
				unsure = append(unsure, made.Object)
			}
			classes[made.Object] = made.Attr.Class()
		}
	}
	return unsure
}

// contrastOutcomes is Contrast for the outcomes of a call. That only some of them
// make a pinned object in the given step is no contest, as the results tell which.
func (x *Explorer) contrastOutcomes(states []*State, step *key.Key) {
	if len(states) < 2 {
		return
	}
	x.Contrast(states)
	for _, st := range states {
		for o := range st.Objects() {
			if o.isPinned() && o.Key.A == step {
				o.Contested = false
				st.Set(o)
			}
		}
	}
}

// finishCase applies the effects of a case other than its updates.
func (x *Explorer) finishCase(st *State, s *Summary, k *Case, unsure []Ref, values bindings, c *Call) {
	for _, r := range s.Lost {
		x.Escape(st, values[r])
	}
	if s.WritesShared {
		x.Havoc(st)
	}
	for _, made := range k.Made {
		if made.Attr.Pinned() || !slices.Contains(unsure, made.Object) {
			x.observer.OnAdopt(st, values[made.Object], made.Attr, c)
		}
	}
	for _, w := range k.Writes {
		if addr, v := values[w[0]], values[w[1]]; addr.Name == key.Holds {
			st.heap.set(addr.ID, Cell{addr, v})
		} else {
			x.Store(st, addr, v)
		}
	}
	for _, r := range k.Escaped {
		x.Escape(st, values[r])
	}
	results := make([]*key.Key, len(k.Results))
	for i, r := range k.Results {
		results[i] = values[r]
	}
	st.Result = x.Fresh(key.Unknown, c.Step, 0)
	x.SetResults(st, results)
	x.observer.OnResume(st, c, s, k)
}
