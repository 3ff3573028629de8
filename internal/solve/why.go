package solve

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A Step is an op that passes a location on.
type Step struct {
	Site // the Op is nil where unseen code is the source
	Kind StepKind

	Callee *Frame // of Passed and Returned
	Holder Loc    // of Escaped and Held
	Member Loc    // of Held
}

// A StepKind says what a [Step] does.
type StepKind uint8

const (
	ByOp     StepKind = iota // what the kind of its op says
	Passed                   // as an argument
	Returned                 // as a result
	Captured                 // by a closure
	Entered                  // unseen code passes it to the Frame
	Escaped                  // unseen code stores it in Holder
	Leaked                   // unseen code gets it from the op, or else as a result of the Frame
	Held                     // unseen code finds Member in Holder
)

// A claim says that a variable, or else the content of a location, holds a member.
type claim struct {
	frame  *Frame
	v      constraint.Var
	holder Loc
	member Loc
	inner  Loc // what to follow into the member, a box, once that is explained
}

// An explainer searches backwards through a solution, which keeps no record of
// how it came about, for the shortest way to where a location is made.
type explainer struct {
	*Solver
	queue []reason
	seen  map[claim]bool
	at    int // in queue
	found *Step
}

// A reason is a claim that leads by a step to an earlier one in the queue.
type reason struct {
	claim
	step Step
	next int
}

// A flowIndex finds the ops that write a variable or a location.
type flowIndex struct {
	defs   map[*constraint.Func][][]*constraint.Op
	stores map[*symtype.Type][]Site // by the shape of what they store
	peers  map[fieldKey][]Loc       // fields that may be one variable
	panics []Site
	leaks  []leak
}

// Why returns the steps by which l gets into the variable v of one of frames,
// or into a box that it holds. It returns nil if it finds none.
func (s *Solver) Why(frames []*Frame, v constraint.Var, l Loc) []Step {
	e := s.newExplainer()
	for _, f := range frames {
		e.push(claim{frame: f, v: v, member: l}, Step{})
		for box := range s.PointsTo(f, v).All() {
			if o := s.Object(box); o != nil && o.Kind == Box && s.Content(box).Has(l) {
				e.push(claim{frame: f, v: v, member: box, inner: l}, Step{})
			}
		}
	}
	return e.search()
}

// WhyIn is like [Solver.Why] for the content of holder.
func (s *Solver) WhyIn(holder, l Loc) []Step {
	e := s.newExplainer()
	e.push(claim{holder: holder, member: l}, Step{})
	return e.search()
}

func (s *Solver) newExplainer() *explainer {
	s.indexFlows()
	return &explainer{Solver: s, seen: make(map[claim]bool), at: -1}
}

func (e *explainer) search() []Step {
	for e.at = 0; e.at < len(e.queue); e.at++ {
		if c := e.queue[e.at].claim; c.frame != nil {
			e.variable(c)
		} else {
			e.contents(c)
		}
		if e.found != nil {
			steps := []Step{*e.found}
			for i := e.at; i >= 0; i = e.queue[i].next {
				steps = append(steps, e.queue[i].step)
			}
			return slices.DeleteFunc(steps, func(step Step) bool { return step == Step{} })
		}
	}
	return nil
}

// push follows up a claim, if it is true.
func (e *explainer) push(c claim, step Step) {
	var set Set
	if c.frame != nil {
		set = e.PointsTo(c.frame, c.v)
	} else {
		set = e.Content(c.holder)
	}
	if set.Has(c.member) && !e.seen[c] {
		e.seen[c] = true
		e.queue = append(e.queue, reason{c, step, e.at})
	}
}

func (c claim) in(f *Frame, v constraint.Var) claim { return claim{f, v, 0, c.member, c.inner} }
func (c claim) at(holder Loc) claim                 { return claim{nil, 0, holder, c.member, c.inner} }

func (e *explainer) variable(c claim) {
	f := c.frame
	if e.flows.defs[f.Func] == nil {
		e.flows.defs[f.Func] = f.Func.Definitions()
	}
	for _, f := range e.mixedWith(f) {
		e.parameter(c, f)
		for _, op := range e.flows.defs[f.Func][c.v] {
			e.definition(c, Site{f, op})
		}
	}
}

// parameter follows a parameter or captured variable to the callers of f.
func (e *explainer) parameter(c claim, f *Frame) {
	if i := slices.Index(f.Func.Free, c.v); i >= 0 {
		for _, o := range e.closuresOf(f) {
			for _, maker := range o.Makers {
				e.push(c.in(maker.Frame, maker.Op.Args[i]), Step{Site: maker, Kind: Captured})
			}
		}
	}
	i := slices.Index(f.Func.Params, c.v)
	if i >= 0 && f.rooted && c.member == Unknown(constraint.Outside) {
		e.found = &Step{Site: Site{Frame: f}, Kind: Entered}
	}
	for _, in := range f.In {
		for _, caller := range e.mixedWith(in.Frame) {
			e.argument(c, i, Step{Site: Site{caller, in.Op}, Kind: Passed, Callee: f})
		}
	}
}

// argument follows parameter i to one call.
func (e *explainer) argument(c claim, i int, step Step) {
	args := step.Op.Args
	if step.Op.Kind == constraint.Invoke || step.Op.Kind == constraint.Lookup {
		args = append([]constraint.Var{step.Op.Src}, args...)
		if i == 0 {
			e.unbox(c, step.Frame, step.Op.Src, step)
		}
	}
	if 0 <= i && i < len(args) {
		e.push(c.in(step.Frame, args[i]), step)
	}
}

// mixedWith returns the frames whose values the policy may mix with those of f.
func (e *explainer) mixedWith(f *Frame) []*Frame {
	if e.replicator != nil || e.callMerger != nil {
		return f.Frames
	}
	return []*Frame{f}
}

// closuresOf returns the closures that run in f.
func (e *explainer) closuresOf(f *Frame) (closures []*Object) {
	for _, in := range f.In {
		for l := range in.seen.All() {
			closures = append(closures, e.Object(l))
		}
	}
	closures = append(closures, e.escapedFuncs...)
	return slices.DeleteFunc(closures, func(o *Object) bool { return o == nil || o.Func != f.Instance })
}

// unbox follows a member out of the boxes in an interface.
func (e *explainer) unbox(c claim, f *Frame, iface constraint.Var, step Step) {
	for l := range e.PointsTo(f, iface).All() {
		switch o := e.Object(l); {
		case l.IsUnknown() && c.member.IsUnknown():
			e.push(claim{frame: f, v: iface, member: l}, step)
		case o == nil || o.Kind != Box || !e.Content(l).Has(c.member):
		case c.inner == 0:
			e.push(claim{frame: f, v: iface, member: l, inner: c.member}, step)
		default:
			e.push(c.at(l), step)
		}
	}
}

func (e *explainer) definition(c claim, site Site) {
	f, op, step := site.Frame, site.Op, Step{Site: site}
	switch op.Kind {
	case constraint.Copy, constraint.Excuse:
		e.push(c.in(f, op.Src), step)
	case constraint.Field:
		e.field(c, step)
	case constraint.Load:
		if f.Bind(op.Type).Aggregate() || c.member.IsUnknown() {
			e.push(c.in(f, op.Src), step)
		}
		for l := range e.PointsTo(f, op.Src).All() {
			if e.Object(l) != nil {
				e.push(c.at(l), step)
			}
		}
	case constraint.Assert:
		e.push(c.in(f, op.Src), step)
		e.unbox(c, f, op.Src, step)
	case constraint.Call, constraint.CallValue, constraint.Invoke, constraint.Lookup:
		e.result(c, site)
	case constraint.Recover:
		for _, thrown := range e.flows.panics {
			e.push(c.in(thrown.Frame, thrown.Op.Src), Step{Site: thrown})
		}
		fallthrough
	default:
		e.source(c, site)
	}
}

// source ends the search if the op at site makes the member.
func (e *explainer) source(c claim, site Site) {
	op, o := site.Op, e.Object(c.member)
	switch {
	case op.Kind == constraint.Box && site.Frame.Bind(op.Type).IsInterface():
		e.push(c.in(site.Frame, op.Src), Step{})
	case o != nil && len(o.Makers) > 0 && o.Makers[0].Op == op && c.inner != 0:
		e.push(claim{holder: c.member, member: c.inner}, Step{})
	case o != nil && len(o.Makers) > 0 && o.Makers[0].Op == op,
		o != nil && op.Kind == constraint.Global && o.Name == op.Name,
		o != nil && op.Kind == constraint.Nil && o.Kind == ZeroValue,
		op.Kind == constraint.Unknown && c.member == Unknown(constraint.Reason(op.Index)),
		op.Kind == constraint.Recover && c.member == Unknown(constraint.Thrown),
		op.Kind == constraint.Box && c.member.IsUnknown():
		e.found = &Step{Site: site}
	}
}

// field follows the address of a field to that of its struct.
func (e *explainer) field(c claim, step Step) {
	for l := range e.PointsTo(step.Frame, step.Op.Src).All() {
		o, want := e.Object(l), e.Object(c.member)
		if l.IsUnknown() && (want == nil || want.Kind == External) || o != nil && o == want && l+Loc(symtype.Offset(o.Slots[l-o.First:], int(step.Op.Index))) == c.member {
			e.push(claim{frame: step.Frame, v: step.Op.Src, member: l}, step)
		}
	}
}

func (e *explainer) result(c claim, site Site) {
	call, i := site.Call(), slices.Index(site.Op.Results, c.v)
	if call == nil {
		return
	}
	if call.Unknown == c.member || model.IsStep(site.Op.Name) {
		e.push(c.in(site.Frame, site.Op.Src), Step{Site: site})
	}
	for _, out := range call.Out {
		if results := out.Callee.Func.Results; i < len(results) {
			e.push(c.in(out.Callee, results[i]), Step{Site: site, Kind: Returned, Callee: out.Callee})
		} else if c.member.IsUnknown() {
			e.found = &Step{Site: site, Kind: Returned, Callee: out.Callee}
		}
	}
}

// contents follows what a location holds to the ops that store in it or in a struct around it.
func (e *explainer) contents(c claim) {
	slot := e.Slot(c.holder)
	if c.member == Unknown(constraint.Outside) && e.locs[c.holder].flags&escaped != 0 {
		e.found = &Step{Kind: Escaped, Holder: c.holder}
	}
	if slot == nil {
		return
	}
	if key, ok := e.peerKey(c.holder); ok {
		for _, peer := range e.flows.peers[key] {
			e.push(c.at(peer), Step{})
		}
	}
	for l := c.holder; ; l -= Loc(e.Slot(l).Up) {
		shape := e.Slot(l).Shape
		if o := e.Object(c.member); o != nil && o.Kind == Box && (shape.Kind == symtype.Pointer || shape.Kind == symtype.Func) {
			shape = shape.Table().Any() // a model keeps boxes where there is room
		}
		for _, site := range e.flows.stores[shape] {
			if e.PointsTo(site.Frame, site.Op.Dst).Has(l) {
				e.store(c, site, c.holder-l)
			}
		}
		if e.Slot(l).Up == 0 {
			break
		}
	}
	if o := e.Object(c.holder); o.Kind == Box {
		for _, maker := range o.Makers {
			e.store(c, maker, c.holder-o.First)
		}
	}
}

// store follows a store, which puts the member at the given offset in what it writes.
func (e *explainer) store(c claim, site Site, offset Loc) {
	t := site.Frame.Bind(site.Op.Type)
	if !t.Aggregate() {
		if offset == 0 {
			e.push(c.in(site.Frame, site.Op.Src), Step{Site: site})
		}
		return
	}
	for l := range e.PointsTo(site.Frame, site.Op.Src).All() {
		if slot := e.Slot(l); slot != nil && Loc(slot.Size) > offset {
			e.push(c.at(l+offset), Step{Site: site})
		} else if external, ok := e.externalOf[t]; ok && l.IsUnknown() {
			e.push(c.at(external+offset), Step{Site: site})
		}
	}
}

// peerKey returns what a field has in common with those that it is one with, if there are any.
func (s *Solver) peerKey(l Loc) (key fieldKey, ok bool) {
	switch o, slot := s.Object(l), s.Slot(l); {
	case slot == nil || slot.Up == 0:
		return key, false
	case s.fieldMerger != nil:
		return s.fieldMerger.fieldKey(o, int32(l-o.First)), true
	default:
		return FieldBased{}.fieldKey(o, int32(l-o.First)), s.locs[l].flags&shared != 0
	}
}

func (s *Solver) indexFlows() {
	if s.flows != nil {
		return
	}
	s.flows = &flowIndex{
		defs:   make(map[*constraint.Func][][]*constraint.Op),
		stores: make(map[*symtype.Type][]Site),
		peers:  make(map[fieldKey][]Loc),
	}
	for _, f := range s.frames {
		s.flows.leaks = append(s.flows.leaks, s.leaks(f)...)
		for i := range f.Func.Ops {
			switch op := &f.Func.Ops[i]; op.Kind {
			case constraint.Store:
				shape := f.Bind(op.Type).Shape()
				s.flows.stores[shape] = append(s.flows.stores[shape], Site{f, op})
			case constraint.Panic:
				s.flows.panics = append(s.flows.panics, Site{f, op})
			}
		}
	}
	for l := firstObject; int(l) < len(s.locs); l++ {
		if key, ok := s.peerKey(l); ok && s.locs[l].node != 0 {
			s.flows.peers[key] = append(s.flows.peers[key], l)
		}
	}
}
