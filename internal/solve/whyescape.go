package solve

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
)

// A leak is a variable whose members go straight to unseen code.
type leak struct {
	Site // the Op is nil for a result of a frame that unseen code calls
	v    constraint.Var
}

// WhyEscapes returns the steps by which unseen code gets hold of l, or nil if it
// finds none. They start at the outermost object that leads to l.
func (s *Solver) WhyEscapes(l Loc) []Step {
	s.indexFlows()
	at := slices.Index(s.escapes, l)
	if slot := s.Slot(l); at < 0 && s.Escapes(l) && slot != nil && slot.Up != 0 {
		return s.WhyEscapes(l - Loc(slot.Up)) // an unexported field
	} else if at < 0 {
		return nil
	}
	o := s.Object(l)
	for _, leak := range s.flows.leaks {
		for member := range s.PointsTo(leak.Frame, leak.v).All() {
			if member == l || leak.Op != nil && leak.Op.Kind == constraint.Expose && s.Object(member) == o {
				return append(s.Why([]*Frame{leak.Frame}, leak.v, member), Step{Site: leak.Site, Kind: Leaked})
			}
		}
	}
	// What led to l escaped before it, so the recursion ends.
	for _, holder := range s.escapes[:at] {
		switch slot := s.Slot(l); {
		case slot != nil && slot.Up != 0 && holder == l-Loc(slot.Up):
			return s.WhyEscapes(holder)
		case s.Slot(holder) != nil && s.Content(holder).Has(l):
			return append(s.WhyEscapes(holder), Step{Kind: Held, Holder: holder, Member: l})
		}
	}
	return nil
}

// leaks returns the variables of f whose members go straight to unseen code.
func (s *Solver) leaks(f *Frame) (leaks []leak) {
	add := func(op *constraint.Op, vars ...constraint.Var) {
		for _, v := range vars {
			if v != 0 {
				leaks = append(leaks, leak{Site{f, op}, v})
			}
		}
	}
	for i := range f.Func.Ops {
		switch op := &f.Func.Ops[i]; op.Kind {
		case constraint.Escape, constraint.Expose:
			add(op, op.Src)
		case constraint.Panic:
			if !s.closed() {
				add(op, op.Src)
			}
		case constraint.Store:
			if !f.Bind(op.Type).Aggregate() && hasUnknown(s.PointsTo(f, op.Dst)) {
				add(op, op.Src)
			}
		}
	}
	for _, c := range f.Calls {
		missing := func(e *Edge) bool { return e.Callee.Func.Origin == constraint.Missing }
		if c.Unknown != 0 && c.Unknown != withheld && s.leavesProgram(c) || slices.ContainsFunc(c.Out, missing) {
			add(c.Op, c.Op.Args...)
		}
	}
	if f.rooted {
		add(nil, f.Func.Results...)
	}
	return leaks
}

func hasUnknown(set Set) bool {
	for l := range set.All() {
		if !l.IsNil() {
			return l.IsUnknown() && l != withheld // those come before the objects
		}
	}
	return false
}
