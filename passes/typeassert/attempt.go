package typeassert

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// This file judges assertions by the points-to sets of their operands.

func init() {
	proof.Register(func(p *proof.Prover) func(*constraint.Op, []*solve.Frame) {
		return (&rule{Prover: p, indices: make(map[*constraint.Op]int), tested: make(map[*constraint.Func]map[constraint.Var]bool)}).judge
	})
}

type rule struct {
	*proof.Prover
	indices map[*constraint.Op]int                       // see indexOf
	tested  map[*constraint.Func]map[constraint.Var]bool // see tests
}

// A finding is a fault of a type assertion or of a case of a type switch.
type finding struct {
	proof.Fault
	want *symtype.Type

	// held lists the first dynamic types that fail, and more counts the rest. If
	// there are none, the value is nil, for the reason in origin, or else unknown.
	held    []held
	more    int
	origin  proof.Origin
	unknown string

	miss nearMiss
}

// A held is a dynamic type, and a place where a value of it enters an interface.
type held struct {
	typ     *symtype.Type
	place   proof.Place
	decoder string // the package that makes the value from a document, if any
}

// An attempt is an assertion in one frame.
type attempt struct {
	solve.Site
	proof.Split
	want    *symtype.Type
	values  *proof.Values
	unknown solve.Loc // of values, unless it is known not to pass
}

// fails reports whether something reaches the assertion and nothing passes it.
func (a *attempt) fails() bool {
	return a.unknown == 0 && len(a.Pass) == 0 && (a.SomeFail || a.values.ProvesNil())
}

func (r *rule) attempt(site solve.Site) *attempt {
	values, want := r.Operand(site.Frame, site.Op.Src), site.Frame.Bind(site.Op.Type)
	return &attempt{Site: site, Split: r.Split(values, want), want: want, values: values, unknown: values.Unknown}
}

func isSingle(op *constraint.Op) bool { return constraint.Form(op.Index) == constraint.Single }

// categoryOf returns the category of an assertion that is a bug because it never succeeds.
func categoryOf(op *constraint.Op) string {
	if isSingle(op) {
		return catPanics
	}
	return catNearMiss
}

func (r *rule) judge(op *constraint.Op, frames []*solve.Frame) {
	if op.Kind == constraint.Assert && constraint.Form(op.Index) != constraint.Implicit {
		r.assertion(op, frames)
		r.misform(op, frames)
	}
}

func (r *rule) assertion(op *constraint.Op, frames []*solve.Frame) {
	c := proof.Claim{Op: op, Category: categoryOf(op)}
	attempts := make(map[*solve.Frame]*attempt, len(frames))
	var list []*attempt
	complete := true
	for _, f := range frames {
		a := r.attempt(solve.Site{Frame: f, Op: op})
		if mayFail && isSingle(op) && r.IsNew(op, catMayFail) {
			r.doubt(a)
		}
		if isSingle(op) {
			r.proposeMisuses(a)
		}
		r.discountUnknown(a)
		complete = complete && a.unknown == 0
		r.discountEdits(a)
		if r.isRecovered(a.Site) {
			r.narrowToPanics(a)
		}
		attempts[f], list = a, append(list, a)
	}
	if complete {
		r.discountCircular(op, list)
	}
	for _, a := range list {
		if a.fails() {
			c.Frames = append(c.Frames, a.Frame)
		} else if !a.values.None() {
			c.Partial = true
		}
	}
	if len(c.Frames) == 0 {
		return
	}
	if all && !c.Partial && complete {
		r.list(attempts[c.Frames[0]], catImpossible)
	}
	// Whatever is reported in the comma-ok form is reported in the one that panics.
	if !c.Partial && r.IsNew(op, c.Category) {
		r.proveNearMiss(c, attempts)
	}
	if isSingle(op) && r.IsNew(op, c.Category) {
		r.provePanic(c, attempts)
	}
}

// list records an attempt for one of the modes that list sites without proving a bug.
func (r *rule) list(a *attempt, category string) {
	if fault, ok := r.Local(a.Site, category); ok {
		fault.Inventory = true
		r.Record(r.explain(fault, a))
	}
}

func (r *rule) provePanic(c proof.Claim, attempts map[*solve.Frame]*attempt) {
	if first := attempts[c.Frames[0]]; !first.SomeFail && r.HasOtherCallers(c) && !first.values.Unset {
		c.Rigor = proof.Strict
	}
	made := func(box *solve.Object) bool { return r.Made(box, c.Rigor) }
	c.Frames = slices.DeleteFunc(slices.Clone(c.Frames), func(f *solve.Frame) bool {
		return attempts[f].SomeFail && attempts[f].Failing(made) == nil
	})
	if len(c.Frames) == 0 {
		return
	}
	w, fault := r.Prove(c)
	if w == nil || r.misrouted(w, attempts[w.Frame]) {
		return
	}
	if f := r.explain(fault, attempts[w.Frame]); len(f.held) > 0 || !r.Refused(w, f.origin) {
		r.Record(f)
	}
}

// misrouted reports whether the way passes a dynamic call with another target
// that expects the failing value. A table of functions is a switch on a tag.
func (r *rule) misrouted(w *proof.Way, a *attempt) bool {
	for t := range a.FailingTypes() {
		if r.offByPointer(t, a.want) {
			return false
		}
	}
	var others []*solve.Frame
	for _, e := range w.Edges {
		for _, other := range e.Out {
			if other != e {
				others = append(others, other.Callee)
			}
		}
	}
	return slices.ContainsFunc(append(others, r.Callees(others)...), func(f *solve.Frame) bool {
		return a.Failing(func(box *solve.Object) bool { return len(r.accepting(f, box)) > 0 }) != nil
	})
}

// accepting returns the assertions in f that box reaches and passes.
func (r *rule) accepting(f *solve.Frame, box *solve.Object) (ops []*constraint.Op) {
	for i := range f.Func.Ops {
		op := &f.Func.Ops[i]
		if op.Kind == constraint.Assert && r.PointsTo(f, op.Src).Has(box.First) && r.Passes(box.Type, f.Bind(op.Type)) {
			ops = append(ops, op)
		}
	}
	return ops
}

func (r *rule) proveNearMiss(c proof.Claim, attempts map[*solve.Frame]*attempt) {
	if f := c.Frames[0]; f.Func.Pkg != r.Pkg && !r.IsProgram() && attempts[f].want.IsInterface() {
		return // another package's probe, which serves callers that are not in view
	}
	misses := make(map[*solve.Frame]nearMiss)
	c.Frames = slices.DeleteFunc(slices.Clone(c.Frames), func(f *solve.Frame) bool {
		misses[f] = r.miss(attempts[f])
		return misses[f].kind == noMiss
	})
	if len(c.Frames) == 0 {
		return
	}
	c.Rigor = misses[c.Frames[0]].rigor()
	w, fault := r.Prove(c)
	if w == nil || c.Rigor != proof.Loose && r.misrouted(w, attempts[w.Frame]) {
		return
	}
	f := r.explain(fault, attempts[w.Frame])
	if !isSingle(c.Op) {
		f.miss = misses[w.Frame]
	}
	r.Record(f)
}

// doubt records an attempt that might fail. Like the papers' cast client, it
// does not count the zero value that every field and element starts with.
func (r *rule) doubt(a *attempt) {
	if a.unknown == 0 && !a.SomeFail && !a.values.ProvesNil() && (!a.values.Written || r.tests(a.Frame.Func, a.Op.Src)) {
		return
	}
	if r.Arrives(a.Site, proof.Loose) && !r.testedBefore(a) {
		r.list(a, catMayFail)
	}
}

// testedBefore reports whether the only way to an assertion is a successful test of the same.
func (r *rule) testedBefore(a *attempt) bool {
	fn := a.Frame.Func
	for b, steps := a.Op.Block, 0; steps < len(fn.Blocks) && len(r.Predecessors(fn)[b]) == 1; steps++ {
		pred := r.Predecessors(fn)[b][0]
		if test := fn.Blocks[pred].Test; test.Var == a.Op.Src && test.Type == a.Op.Type && test.Kind != constraint.NotNil {
			return (test.Kind == constraint.HasType || test.Kind == constraint.IsType) && fn.Blocks[pred].Succs[0] == b
		}
		b = pred
	}
	return false
}

// maxTypes is the most types that a message lists.
const maxTypes = 5

func (r *rule) explain(fault proof.Fault, a *attempt) finding {
	f := finding{Fault: fault, want: a.want}
	for _, boxes := range a.FailingTypes() {
		if len(f.held) == maxTypes {
			f.more++
			continue
		}
		h := r.heldIn(boxes[0])
		if h.decoder == "" || !slices.ContainsFunc(f.held, func(other held) bool { return other.place == h.place }) {
			f.held = append(f.held, h)
		}
	}
	if a.unknown != 0 {
		f.unknown = a.unknown.Reason().String()
	} else if !a.SomeFail {
		f.origin = r.Origin(a.Frame, a.Op.Src)
	}
	return f
}

func (r *rule) heldIn(box *solve.Object) held {
	return held{typ: box.Type, place: r.MadeAt(box), decoder: decoderOf(box)}
}
