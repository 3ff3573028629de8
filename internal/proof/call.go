package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// A Call is a finding about a dynamic call.
type Call struct {
	Fault

	// Nil is the source of the nil that is called. Promoted is set if that is an
	// interface embedded in the receiver.
	Nil      Origin
	Promoted bool

	// Targets are the symbols of the known callees, sorted. If there may be
	// others, Unknown says why.
	Targets []string
	Unknown string
}

func (p *prover) call(op *constraint.Op, frames []*solve.Frame) {
	c := claim{op: op}
	var calls []*solve.Call
	for _, f := range frames {
		call := solve.Site{Frame: f, Op: op}.Call()
		if call == nil {
			continue // it waits for the tests
		}
		calls = append(calls, call)
		if p.nilCall(call, 0) != nil {
			c.frames = append(c.frames, f)
		} else if op.Kind == constraint.Call || !p.operand(f, op.Src).none() {
			c.partial = true
		}
	}
	if len(c.frames) > 0 && p.isNew(op, "nil") {
		p.proveNilCall(c)
	} else if len(calls) > 0 && op.Kind != constraint.Call && p.isNew(op, "nil") {
		p.proveNeverSet(op, frames)
	}
	if len(calls) > 0 && op.Kind != constraint.Call && p.isNew(op, "unresolved") {
		p.resolve(calls)
	}
}

// maxPromotion bounds the embedded interfaces that nilCall looks through.
const maxPromotion = 4

// nilCall returns the call that only nil reaches when c runs: c itself, or one
// that a wrapper or model makes for it. It returns nil if there is none.
func (p *prover) nilCall(c *solve.Call, depth int) *solve.Call {
	if c.Op.Kind != constraint.Call && (p.operand(c.Frame, c.Op.Src).provesNil() || p.emptyMap(c.Frame, c.Op.Src) != 0) {
		return c
	}
	if c.Unknown != 0 || depth == maxPromotion {
		return nil
	}
	var inner *solve.Call
	for _, e := range c.Out {
		next := forwarded(e.Callee)
		if next == nil {
			return nil
		}
		if inner = p.nilCall(next, depth+1); inner == nil {
			return nil
		}
	}
	return inner
}

// forwarded returns the call that a wrapper or a model is sure to make, or nil.
func forwarded(f *solve.Frame) *solve.Call {
	for _, c := range f.Calls {
		if c.Op.Mode&constraint.Certain != 0 || f.Func.Origin == constraint.Derived && len(f.Calls) == 1 {
			return c
		}
	}
	return nil
}

func (p *prover) proveNilCall(c claim) {
	first := p.nilCall(solve.Site{Frame: c.frames[0], Op: c.op}.Call(), 0)
	if p.emptyMap(first.Frame, first.Op.Src) != 0 {
		c.rigor = noLoops
	} else if p.hasOtherCallers(c) && !p.operand(first.Frame, first.Op.Src).unset {
		c.rigor = strict
	} else if p.isForgotten(p.origin(first.Frame, first.Op.Src)) {
		c.rigor = loose
	}
	w, fault := p.prove(c)
	if w == nil {
		return
	}
	call := solve.Site{Frame: w.frame, Op: c.op}.Call()
	inner := p.nilCall(call, 0)
	if inner != call && !p.made(call.Out[0].Via, usual) {
		return
	}
	if origin := p.origin(inner.Frame, inner.Op.Src); !p.refused(w, origin) {
		record(p, &p.out.NilCalls, "nil", c.op, Call{Fault: fault, Nil: origin, Promoted: inner.Frame.Func.Origin == constraint.Derived})
	}
}

// resolve records a call unless all its frames together have exactly one target.
func (p *prover) resolve(calls []*solve.Call) {
	fault, ok := p.local(calls[0].Site)
	if !ok {
		return
	}
	finding := Call{Fault: fault}
	targets, unknown := solve.Targets(calls)
	for _, inst := range targets {
		finding.Targets = append(finding.Targets, model.Base(inst.Func.Name))
	}
	slices.Sort(finding.Targets)
	finding.Targets = slices.Compact(finding.Targets)
	if unknown != 0 {
		finding.Unknown = unknown.Reason().String()
	}
	if unknown != 0 || len(finding.Targets) != 1 {
		record(p, &p.out.Unresolved, "unresolved", fault.Op, finding)
	}
}
