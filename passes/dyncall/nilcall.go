package dyncall

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// This file judges calls by the points-to sets of their operands.

func init() {
	proof.Register(func(p *proof.Prover) func(*constraint.Op, []*solve.Frame) { return (&rule{Prover: p}).judge })
}

type rule struct {
	*proof.Prover
	reflective *bool // see reflects
}

// A finding is a fault of a dynamic call.
type finding struct {
	proof.Fault

	// origin is the source of the nil that is called. promoted is set if that is an
	// interface embedded in the receiver.
	origin   proof.Origin
	promoted bool

	// targets are the symbols of the known callees, sorted. If there may be
	// others, unknown says why.
	targets []string
	unknown string
}

func (r *rule) judge(op *constraint.Op, frames []*solve.Frame) {
	if !op.Kind.IsCall() || op.Kind == constraint.Call && !model.Has(op.Name) {
		return
	}
	c := proof.Claim{Op: op, Category: catNil}
	var calls []*solve.Call
	for _, f := range frames {
		call := solve.Site{Frame: f, Op: op}.Call()
		if call == nil {
			continue // it waits for the tests
		}
		calls = append(calls, call)
		if r.nilCall(call, 0) != nil {
			c.Frames = append(c.Frames, f)
		} else if op.Kind == constraint.Call || !r.Operand(f, op.Src).None() {
			c.Partial = true
		}
	}
	if len(c.Frames) > 0 && r.IsNew(op, catNil) {
		r.proveNilCall(c)
	} else if len(calls) > 0 && op.Kind != constraint.Call && r.IsNew(op, catNil) {
		r.proveNeverSet(op, frames)
	}
	if all && len(calls) > 0 && op.Kind != constraint.Call && r.IsNew(op, catUnresolved) {
		r.resolve(calls)
	}
}

// maxPromotion bounds the embedded interfaces that nilCall looks through.
const maxPromotion = 4

// nilCall returns the call that only nil reaches when c runs: c itself, or one
// that a wrapper or model makes for it. It returns nil if there is none.
func (r *rule) nilCall(c *solve.Call, depth int) *solve.Call {
	if c.Op.Kind != constraint.Call && (r.Operand(c.Frame, c.Op.Src).ProvesNil() || r.EmptyMap(c.Frame, c.Op.Src) != 0) {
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
		if inner = r.nilCall(next, depth+1); inner == nil {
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

func (r *rule) proveNilCall(c proof.Claim) {
	first := r.nilCall(solve.Site{Frame: c.Frames[0], Op: c.Op}.Call(), 0)
	if r.EmptyMap(first.Frame, first.Op.Src) != 0 {
		c.Rigor = proof.NoLoops
	} else if r.HasOtherCallers(c) && !r.Operand(first.Frame, first.Op.Src).Unset {
		c.Rigor = proof.Strict
	} else if r.isForgotten(r.Origin(first.Frame, first.Op.Src)) {
		c.Rigor = proof.Loose
	}
	w, fault := r.Prove(c)
	if w == nil {
		return
	}
	call := solve.Site{Frame: w.Frame, Op: c.Op}.Call()
	inner := r.nilCall(call, 0)
	if inner != call && !r.Made(call.Out[0].Via, proof.Usual) {
		return
	}
	if origin := r.Origin(inner.Frame, inner.Op.Src); !r.Refused(w, origin) {
		r.Record(finding{Fault: fault, origin: origin, promoted: inner.Frame.Func.Origin == constraint.Derived})
	}
}

// resolve records a call unless all its frames together have exactly one target.
func (r *rule) resolve(calls []*solve.Call) {
	fault, ok := r.Local(calls[0].Site, catUnresolved)
	if !ok {
		return
	}
	fault.Inventory = true
	f := finding{Fault: fault}
	targets, unknown := solve.Targets(calls)
	for _, inst := range targets {
		f.targets = append(f.targets, model.Base(inst.Func.Name))
	}
	slices.Sort(f.targets)
	f.targets = slices.Compact(f.targets)
	if unknown != 0 {
		f.unknown = unknown.Reason().String()
	}
	if unknown != 0 || len(f.targets) != 1 {
		r.Record(f)
	}
}
