package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// An Assertion is a finding about a type assertion or a case of a type switch.
type Assertion struct {
	Fault
	Want *symtype.Type

	// Held lists the dynamic types that fail. If there are none, the value is
	// nil, for the reason in Nil, or else unknown, for the reason in Unknown.
	Held    []Held
	Nil     Origin
	Unknown string

	Miss Miss
}

// A Held is a dynamic type, and a place where a value of it enters an interface.
type Held struct {
	Type  *symtype.Type
	Place Place
	JSON  bool // encoding/json makes the value
}

// An attempt is an assertion in one frame.
type attempt struct {
	solve.Site
	content
	want       *symtype.Type
	pass, fail []*solve.Object
}

// fails reports whether something reaches the assertion and nothing passes it.
func (a *attempt) fails() bool {
	return a.unknown == 0 && len(a.pass) == 0 && (len(a.fail) > 0 || a.provesNil())
}

func (p *prover) attempt(site solve.Site) *attempt {
	a := &attempt{Site: site, content: p.operand(site.Frame, site.Op.Src), want: site.Frame.Bind(site.Op.Type)}
	a.pass, a.fail = p.split(a.content, a.want)
	return a
}

func (p *prover) assertion(op *constraint.Op, frames []*solve.Frame) {
	single := constraint.Form(op.Index) == constraint.Single
	c := claim{op: op}
	attempts := make(map[*solve.Frame]*attempt, len(frames))
	var all []*attempt
	complete := true
	for _, f := range frames {
		a := p.attempt(solve.Site{Frame: f, Op: op})
		if single && p.isNew(op, "unproven") {
			p.doubt(a)
		}
		p.discountUnknown(a)
		complete = complete && a.unknown == 0
		p.discountEdits(a)
		if p.isRecovered(a.Site) {
			p.narrowToPanics(a)
		}
		attempts[f], all = a, append(all, a)
	}
	if complete {
		p.discountCircular(op, all)
	}
	for _, a := range all {
		if a.fails() {
			c.frames = append(c.frames, a.Frame)
		} else if !a.none() {
			c.partial = true
		}
	}
	if len(c.frames) == 0 {
		return
	}
	if a := attempts[c.frames[0]]; !c.partial && complete {
		if fault, ok := p.local(a.Site); ok {
			record(p, &p.out.Impossible, "impossible", op, p.explain(fault, a))
		}
	}
	if single && p.isNew(op, "panics") {
		p.provePanic(c, attempts)
	} else if !single && !c.partial && p.isNew(op, "near miss") {
		p.proveNearMiss(c, attempts)
	}
}

func (p *prover) provePanic(c claim, attempts map[*solve.Frame]*attempt) {
	first := attempts[c.frames[0]]
	if len(first.fail) == 0 && p.hasOtherCallers(c) && !first.unset {
		c.rigor = strict
	} else if !c.partial {
		c.rigor = p.nearMiss(first).rigor()
	}
	c.frames = slices.DeleteFunc(c.frames, func(f *solve.Frame) bool {
		fail := attempts[f].fail
		return len(fail) > 0 && !slices.ContainsFunc(fail, func(box *solve.Object) bool { return p.made(box, c.rigor) })
	})
	if len(c.frames) == 0 {
		return
	}
	w, fault := p.prove(c)
	if w == nil || p.misrouted(w, attempts[w.frame]) {
		return
	}
	if finding := p.explain(fault, attempts[w.frame]); len(finding.Held) > 0 || !p.refused(w, finding.Nil) {
		record(p, &p.out.Panics, "panics", c.op, finding)
	}
}

// misrouted reports whether the way passes a dynamic call with another target
// that expects the failing value. A table of functions is a switch on a tag.
func (p *prover) misrouted(w *way, a *attempt) bool {
	if slices.ContainsFunc(a.fail, func(box *solve.Object) bool { return p.offByPointer(box.Type, a.want) }) {
		return false
	}
	var others []*solve.Frame
	for _, e := range w.edges {
		for _, other := range e.Out {
			if other != e {
				others = append(others, other.Callee)
			}
		}
	}
	return slices.ContainsFunc(append(others, p.callees(others)...), func(f *solve.Frame) bool {
		return slices.ContainsFunc(a.fail, func(box *solve.Object) bool { return len(p.accepting(f, box)) > 0 })
	})
}

// accepting returns the assertions in f that box reaches and passes.
func (p *prover) accepting(f *solve.Frame, box *solve.Object) (ops []*constraint.Op) {
	for i := range f.Func.Ops {
		op := &f.Func.Ops[i]
		if op.Kind == constraint.Assert && p.PointsTo(f, op.Src).Has(box.First) && p.Passes(box.Type, f.Bind(op.Type)) {
			ops = append(ops, op)
		}
	}
	return ops
}

func (p *prover) proveNearMiss(c claim, attempts map[*solve.Frame]*attempt) {
	if f := c.frames[0]; f.Func.Pkg != p.pkg && !p.main.IsValid() && attempts[f].want.IsInterface() {
		return // another package's probe, which serves callers that are not in view
	}
	misses := make(map[*solve.Frame]Miss)
	c.frames = slices.DeleteFunc(c.frames, func(f *solve.Frame) bool {
		misses[f] = p.nearMiss(attempts[f])
		return misses[f].Kind == NoMiss
	})
	if len(c.frames) == 0 {
		return
	}
	c.rigor = misses[c.frames[0]].rigor()
	if w, fault := p.prove(c); w != nil {
		finding := p.explain(fault, attempts[w.frame])
		finding.Miss = misses[w.frame]
		record(p, &p.out.NearMisses, "near miss", c.op, finding)
	}
}

// doubt records an attempt that might fail. Like the papers' cast client, it
// does not count the zero value that every field and element starts with.
func (p *prover) doubt(a *attempt) {
	if a.unknown == 0 && len(a.fail) == 0 && !a.provesNil() && (!a.written || testsForNil(a.Frame.Func, a.Op.Src)) {
		return
	}
	if fault, ok := p.local(a.Site); ok && p.arrives(a.Site, loose) && !p.testedBefore(a) {
		record(p, &p.out.Unproven, "unproven", a.Op, p.explain(fault, a))
	}
}

func testsForNil(fn *constraint.Func, v constraint.Var) bool {
	return slices.ContainsFunc(fn.Blocks, func(b constraint.Block) bool {
		return b.Test.Var == v && (b.Test.Kind == constraint.NotNil || b.Test.Kind == constraint.Failed)
	})
}

// testedBefore reports whether the only way to an assertion is a successful test of the same.
func (p *prover) testedBefore(a *attempt) bool {
	fn := a.Frame.Func
	for b, steps := a.Op.Block, 0; steps < len(fn.Blocks) && len(p.predecessors(fn)[b]) == 1; steps++ {
		pred := p.predecessors(fn)[b][0]
		if test := fn.Blocks[pred].Test; test.Var == a.Op.Src && test.Type == a.Op.Type && test.Kind != constraint.NotNil {
			return (test.Kind == constraint.HasType || test.Kind == constraint.IsType) && fn.Blocks[pred].Succs[0] == b
		}
		b = pred
	}
	return false
}

func (p *prover) explain(fault Fault, a *attempt) Assertion {
	finding := Assertion{Fault: fault, Want: a.want}
	for _, box := range a.fail {
		if !slices.ContainsFunc(finding.Held, func(h Held) bool { return h.Type == box.Type }) {
			finding.Held = append(finding.Held, p.held(box))
		}
	}
	if a.unknown != 0 {
		finding.Unknown = a.unknown.Reason().String()
	} else if len(a.fail) == 0 {
		finding.Nil = p.origin(a.Frame, a.Op.Src)
	}
	return finding
}

func (p *prover) held(box *solve.Object) Held {
	return Held{Type: box.Type, Place: p.madeAt(box), JSON: isDecoded(box)}
}

func isDecoded(box *solve.Object) bool { return box.Makers[0].Op.Name == model.JSONMark }
