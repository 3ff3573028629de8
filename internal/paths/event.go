package paths

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
)

// An Event is something done to an object that may be a fault, depending on the
// object's attribute or value.
type Event struct {
	Name string // such as that of a method
	Kind string // for the rule's own use
	Site Site   // where it happens, perhaps deep in a callee

	Doubtful bool // a condition that no caller can see may keep it from happening
	Cleanup  bool // it is deferred, or a consequence of something that is

	// The rest says how the function being explored comes to it.
	Presumed bool        // no path has shown it, but a callee can want nothing else
	Async    bool        // it happens in a goroutine
	If       []Condition // what callees require, and the path has not decided
	Subject  *key.Key    // the argument through which the function reaches the object
	Arg      int         // its index
	Pos      token.Pos   // where the function does so
}

// NewEvent returns an event at the current instruction.
func (x *Explorer) NewEvent(name string) Event {
	return Event{Name: name, Site: x.Site(0), Pos: x.Pos()}
}

// EventOn returns an event that c causes for its i'th argument.
func (x *Explorer) EventOn(c *Call, i int, name string) Event {
	ev := c.Mode
	ev.Name = name
	if ev.Site.Line == 0 {
		ev.Site, ev.Pos = x.Site(i), x.Pos()
	}
	if ev.Subject == nil {
		ev.Subject, ev.Arg = c.Args[i], i
	}
	return ev
}

// IsGuarded reports whether the event happens only in some state of memory, of
// which the path knows nothing.
func (ev Event) IsGuarded() bool {
	return slices.ContainsFunc(ev.If, func(c Condition) bool {
		return c.Kind == Hidden || c.Key.Has(key.Untracked) || c.Kind == Guard && c.Key.Has(key.FromMemory)
	})
}

// A Pending event is one that a running goroutine is going to cause.
type Pending struct {
	Event
	Object *key.Key
	Since  Moment
}

// Pend makes ev, which the goroutine being started causes, pending in its parent.
func (x *Explorer) Pend(obj *key.Key, ev Event) {
	x.started = append(x.started, Pending{ev, obj, x.Now()})
}

// A latent event concerns an input, so only a caller can judge it.
type latent struct {
	Event
	object *key.Key
	after  []Object
}

// Record leaves an event on the input obj for callers to judge, under the path's
// conditions on its inputs. after lists the inputs that the path has updated in
// ways that bear on it. Record reports whether the summary has room.
func (x *Explorer) Record(st *State, obj *key.Key, ev Event, after []Object) bool {
	l := latent{ev, obj, after}
	l.Doubtful, l.If = ev.Doubtful || st.AssumedSince(0, Hidden), nil
	for _, c := range slices.Concat(st.Conditions, ev.If) {
		switch {
		case c.Key.Has(key.Input) && c.Truth != Undecided:
			l.If = append(l.If, c)
		case c.Key.Has(key.Untracked), c.Kind != Routine && c.Key.Has(key.FromMemory) && (c.Key.Has(key.Input) || c.At == 0):
			l.Doubtful = true
		}
	}
	if l.Doubtful {
		l.If, l.after = nil, nil
	}
	for i, old := range x.latent {
		if old.object != obj || old.Name != ev.Name {
			continue
		}
		if old.subsumes(l) {
			return true
		}
		if l.subsumes(old) {
			x.latent[i] = l
			return true
		}
	}
	if len(x.latent) == maxEvents {
		return false
	}
	x.latent = append(x.latent, l)
	return true
}

// subsumes reports whether l is a fault whenever m, a like event, is.
func (l latent) subsumes(m latent) bool {
	if l.Doubtful || m.Doubtful {
		return m.Doubtful
	}
	for _, c := range l.If {
		if !slices.ContainsFunc(m.If, c.sameAs) {
			return false
		}
	}
	return slices.EqualFunc(l.after, m.after, func(o, p Object) bool { return o.Key == p.Key })
}

// ReplayEvents has the observer judge the events of s, for a call c that may happen.
func (x *Explorer) ReplayEvents(st *State, s *Summary, c *Call) {
	x.replayEvents(st, s, x.instantiate(st, s, c), c)
}

func (x *Explorer) replayEvents(st *State, s *Summary, values bindings, c *Call) {
	for _, record := range s.Events {
		open, possible := values.open(st, record.If)
		if !possible {
			continue
		}
		ev := c.Mode
		ev.Name, ev.Kind, ev.Site = record.Name, record.Kind, record.Site
		ev.Doubtful = ev.Doubtful || record.Doubtful
		ev.Cleanup = ev.Cleanup || record.Cleanup || x.IsDeferring()
		ev.If = slices.Concat(ev.If, open)
		if !ev.Pos.IsValid() {
			ev.Pos = x.Pos()
		}
		if ev.Site.Line == 0 { // the callee is a wrapper without source
			ev.Site = x.Site(0)
		}
		if i := s.ParamOf(record.Object); ev.Subject == nil && c.Instr != nil && 0 <= i && i < len(c.Args) {
			ev.Subject, ev.Arg = c.Args[i], i
		}
		obj := values[record.Object]
		if len(record.After) > 0 {
			x.observer.OnEvent(x.updated(st, record.After, values), obj, ev)
			ev.Doubtful = true
		}
		x.observer.OnEvent(st, obj, ev)
	}
}

// updated returns a copy of st in which a callee has updated some of its inputs.
func (x *Explorer) updated(st *State, updates []ObjectRecord, values bindings) *State {
	st = st.Clone()
	st.Pending = nil
	for _, u := range updates {
		if states := x.observer.OnUpdate(st.Clone(), values[u.Object], u.Attr, true); len(states) == 1 {
			st = states[0]
		}
	}
	return st
}
