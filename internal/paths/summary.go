package paths

import (
	"cmp"
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
)

// A Summary is what a function and its callees do, in terms of its inputs.
type Summary struct {
	Params int // inputs other than free variables
	Keys   []KeyRecord
	Events []EventRecord

	// Partial is set if some path was given up. The fields below are then
	// empty, and the function's fates stand in for them.
	Partial      bool
	Cases        []Case
	Lost         []Ref // inputs that escape on some path
	Call         *LatentCall
	WritesShared bool // some path may write shared memory

	number int32 // among those that one engine has applied
}

// A Ref is an index into a summary's keys, plus one so that zero is no key.
type Ref int32

// A KeyRecord is a key. Its operands precede it.
type KeyRecord struct {
	Op    key.Op
	Flags key.Flag
	N     int32
	Name  string
	A, B  Ref
}

// A ConditionRecord is a [Condition].
type ConditionRecord struct {
	Key   Ref
	Truth Truth
	Kind  ConditionKind
}

// An EventRecord is a latent [Event].
type EventRecord struct {
	Object            Ref
	Name, Kind        string
	Site              Site
	Doubtful, Cleanup bool
	If                []ConditionRecord
	After             []ObjectRecord // inputs that were updated before it
}

// An ObjectRecord is an [Object].
type ObjectRecord struct {
	Object Ref
	Attr   Attr
}

// A Case is one way in which a function returns.
type Case struct {
	If      []ConditionRecord
	Vague   bool           // it also depends on conditions that If does not state
	Updates []ObjectRecord // of inputs, in order
	Made    []ObjectRecord // the other objects
	Writes  [][2]Ref       // address and value
	Escaped []Ref
	Results []Ref
}

// Key returns the key that r refers to.
func (s *Summary) Key(r Ref) KeyRecord { return s.Keys[r-1] }

// ParamOf returns the index of the input from which r is reached, or -1.
func (s *Summary) ParamOf(r Ref) int {
	k := s.Key(r)
	for k.A != 0 {
		k = s.Key(k.A)
	}
	if k.Op != key.Param {
		return -1
	}
	return int(k.N)
}

// A summarizer numbers the keys of a summary.
type summarizer struct {
	*Summary
	observer Observer
	refs     map[*key.Key]Ref
}

func (x *Explorer) summarize() *Summary {
	var exits []*State
	if !x.Partial {
		exits = x.join(x.exits, maxCases)
	}
	if len(exits) == 1 {
		x.sweep(exits[0])
	}
	// With no exit it never returns, unless by recovering or in a later iteration.
	if !x.Partial && (len(exits) > 0 || x.Fn.Recover == nil && len(x.loops) == 0) {
		s := x.summarizeEvents()
		for k := range x.lost.values {
			s.Lost = append(s.Lost, s.ref(k))
		}
		for _, st := range exits {
			s.Cases = append(s.Cases, s.caseOf(st))
		}
		if x.latentCall != nil && !x.writesShared {
			s.Call = s.latentCall(x.latentCall)
			s.Call.Lost = slices.Clone(s.Lost)
		}
		if x.latentCall != nil {
			for k := range x.latentCall.lost.values {
				s.Lost = append(s.Lost, s.ref(k))
			}
		}
		if s.WritesShared = x.writesShared || x.latentCall != nil; len(s.Keys) <= maxKeys {
			return s.Summary
		}
	}
	s := x.summarizeEvents()
	if len(s.Keys) > maxKeys {
		return nil
	}
	s.Partial = true
	return s.Summary
}

func (x *Explorer) summarizeEvents() summarizer {
	s := summarizer{&Summary{Params: len(x.Fn.Params)}, x.observer, map[*key.Key]Ref{}}
	for _, l := range x.latent {
		s.Events = append(s.Events, EventRecord{Object: s.ref(l.object), Name: l.Name, Kind: l.Kind, Site: l.Site,
			Doubtful: l.Doubtful, Cleanup: l.Cleanup, After: s.inOrder(l.after), If: s.conditions(l.If)})
	}
	return s
}

func (s summarizer) conditions(conditions []Condition) (records []ConditionRecord) {
	for _, c := range conditions {
		records = append(records, ConditionRecord{s.ref(c.Key), c.Truth, c.Kind})
	}
	return records
}

func (s summarizer) ref(k *key.Key) Ref {
	if k == nil {
		return 0
	}
	if r, ok := s.refs[k]; ok {
		return r
	}
	record := KeyRecord{Op: k.Op, Flags: k.Flags, Name: k.Name}
	switch {
	case k.Op == key.Load && k.B != nil, k.IsFormula() && !k.Has(key.Input) && k.Op != key.Not:
		record.Op, record.Name = key.Unknown, ""
	case !k.IsFresh():
		record.N, record.A, record.B = k.N, s.ref(k.A), s.ref(k.B)
	}
	s.Keys = append(s.Keys, record)
	s.refs[k] = Ref(len(s.Keys))
	return s.refs[k]
}

// inOrder returns the records of objects, in the order in which they were updated.
func (s summarizer) inOrder(objects []Object) (records []ObjectRecord) {
	slices.SortStableFunc(objects, func(a, b Object) int { return cmp.Compare(a.Since, b.Since) })
	for _, o := range objects {
		records = append(records, ObjectRecord{s.ref(o.Key), o.Attr})
	}
	return records
}

func (s summarizer) caseOf(st *State) (c Case) {
	for result := range st.regs.values {
		c.Results = append(c.Results, s.ref(result))
	}
	for cell := range st.Cells() {
		c.Writes = append(c.Writes, [2]Ref{s.ref(cell.Addr), s.ref(cell.Value)})
	}
	// A whole variable is written before its parts, as it overwrites them.
	slices.SortStableFunc(c.Writes, func(a, b [2]Ref) int { return cmp.Compare(a[0], b[0]) })
	for k := range st.escaped.values {
		c.Escaped = append(c.Escaped, s.ref(k))
	}
	var updated []Object
	for o := range st.Objects() {
		switch o.Attr = s.observer.Export(st, o); {
		case o.Attr == nil:
		case o.Key.Has(key.Input):
			updated = append(updated, o)
		default:
			c.Made = append(c.Made, ObjectRecord{s.ref(o.Key), o.Attr})
		}
	}
	c.Updates = s.inOrder(updated)
	s.addConditions(&c, st)
	return c
}

// addConditions gives c the conditions of st that callers can decide or make use of.
func (s summarizer) addConditions(c *Case, st *State) {
	outputs := st.Reachable(st.Roots(), AnyCell)
	for _, cond := range st.Conditions {
		subject, isInput := cond.Key, cond.Key.Has(key.Input)
		if cond.Key.Op == key.Equal && !isInput {
			subject = cond.Key.A // as in err == io.EOF, which shows that err is not nil
			if subject.Has(key.Input) {
				subject = cond.Key.B
			}
		}
		_, isOutput := outputs[subject]
		if isInput && cond.Truth != Undecided {
			c.If = append(c.If, ConditionRecord{s.ref(cond.Key), cond.Truth, cond.Kind})
		} else if known := st.Truth(subject); isOutput && known != Undecided && !subject.Has(key.Input) {
			c.If = append(c.If, ConditionRecord{s.ref(subject), known, Routine})
		}
		c.Vague = c.Vague || cond.Kind == Hidden || cond.Truth == Undecided && cond.Kind == Guard && isInput
	}
}
