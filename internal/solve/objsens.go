package solve

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// ObjectSensitive is the framework of Milanova, Rountev and Ryder, "Parameterized
// Object Sensitivity for Points-to Analysis for Java". An object is named by its
// allocation site, then that of the receiver it was made for, and so on; a
// method runs in the context of its receiver's name.
type ObjectSensitive struct {
	// NameDepth returns how many sites name the objects that op makes.
	NameDepth func(op *constraint.Op) int

	// ContextDepth is how much of a name tells contexts apart.
	ContextDepth int

	Replicate Variables
}

// Variables selects the variables that have a copy in each context.
type Variables uint8

const (
	AllVariables Variables = iota
	ReceiverOnly
	Parameters // and the receiver
	ParametersAndResults
)

func (ObjectSensitive) ByReceiver(*Instance) bool { return true }

func (p ObjectSensitive) Context(cs *Contexts, req Request) *Context {
	switch {
	case req.Element == Element{}:
		return req.Caller()
	case req.Receiver == nil:
		return cs.Push(req.Element, nil, p.ContextDepth)
	}
	return cs.Push(req.Element, req.Receiver.Context, p.ContextDepth)
}

func (p ObjectSensitive) Heap(cs *Contexts, site Site) *Context {
	return heapContext(cs, site, p.NameDepth(site.Op)-1)
}

func (p ObjectSensitive) replicated(fn *constraint.Func) []bool {
	if p.Replicate == AllVariables || fn.Origin != constraint.Lowered {
		return nil
	}
	own := make([]bool, fn.NumVars+1)
	for i, v := range fn.Params {
		own[v] = p.Replicate != ReceiverOnly || i == 0 && fn.Recv != nil
	}
	for _, v := range fn.Free { // of a closure, which is its own receiver
		own[v] = true
	}
	// One statement, such as "return r.f", takes several ops. The temporaries
	// between them go with the variable that they serve.
	returned := make([]bool, fn.NumVars+1)
	for _, v := range fn.Results {
		own[v] = p.Replicate == ParametersAndResults
	}
	for i := range fn.Ops {
		if op := &fn.Ops[i]; (op.Kind == constraint.Copy || op.Kind == constraint.Excuse) && slices.Contains(fn.Results, op.Dst) {
			returned[op.Src] = own[op.Dst]
		}
	}
	for i := range fn.Ops {
		op := &fn.Ops[i]
		if op.Kind == constraint.Field || op.Kind == constraint.Box {
			own[op.Dst] = own[op.Src]
		}
	}
	for v := range own {
		own[v] = own[v] || returned[v]
	}
	return own
}

// Approximate is ObjSens of Milanova and Ryder, "Annotated Inclusion Constraints
// for Precise Flow Analysis". It departs from Full in two ways: a type with more
// than MaxSites allocation sites is one context, and a method call other than on
// the caller's own receiver is made once for all the caller's contexts.
type Approximate struct {
	Insensitive
	Full     ObjectSensitive
	MaxSites int
}

// Plan implements [Planner].
func (p Approximate) Plan(first *Solver) Policy {
	sites := make(map[*symtype.Type][]*constraint.Op)
	for l, loc := range first.locs {
		if o := loc.object; o != nil && o.First == Loc(l) && len(o.Makers) > 0 && o.Kind != Closure {
			if op := o.Makers[0].Op; len(sites[o.Type]) <= p.MaxSites && !slices.Contains(sites[o.Type], op) {
				sites[o.Type] = append(sites[o.Type], op)
			}
		}
	}
	planned := approximated{p.Full, make(map[*symtype.Type]*constraint.Op)}
	for t, ops := range sites {
		if len(ops) > p.MaxSites {
			planned.common[t] = ops[0]
		}
	}
	return planned
}

type approximated struct {
	ObjectSensitive
	common map[*symtype.Type]*constraint.Op // the site that stands for all of a type
}

func (p approximated) Context(cs *Contexts, req Request) *Context {
	if req.Receiver != nil && req.Element.Op != nil && p.common[req.Receiver.Type] != nil {
		req.Element.Op, req.Receiver = p.common[req.Receiver.Type], nil
	}
	return p.ObjectSensitive.Context(cs, req)
}

func (approximated) merges(site Site) bool {
	fn, op := site.Frame.Func, site.Op
	switch {
	case fn.Origin != constraint.Lowered:
		return false
	case op.Kind != constraint.Call:
		return true
	case len(op.Args) == 0 || op.Name[0] != '(': // not a method
		return false
	}
	return fn.Recv == nil || !within(fn, op.Args[0], fn.Params[0])
}

// within reports whether v is whole or the address of a field of it, as the
// receiver of a promoted method is.
func within(fn *constraint.Func, v, whole constraint.Var) bool {
	for _, op := range slices.Backward(fn.Ops) {
		if op.Kind == constraint.Field && op.Dst == v {
			v = op.Src
		}
	}
	return v == whole
}
