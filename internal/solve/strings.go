package solve

import (
	"math"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// This file has the policies that Lhoták and Hendren compare in
// "Context-sensitive points-to analysis: is it worth it?".

// CallSites tells calls apart by the last Depth call sites on the stack, and
// objects by the last HeapDepth.
type CallSites struct{ Depth, HeapDepth int }

func (CallSites) ByReceiver(*Instance) bool { return false }

func (p CallSites) Context(cs *Contexts, req Request) *Context {
	if req.Op == nil || isAdapter(req.Frame) {
		return req.Caller()
	}
	return cs.Push(Element{Op: req.Op}, req.Caller(), p.Depth)
}

func (p CallSites) Heap(cs *Contexts, site Site) *Context { return heapContext(cs, site, p.HeapDepth) }

// Receivers tells calls apart by the last Depth receivers on the stack, and
// objects by the last HeapDepth. A function without a receiver runs in the
// context of its caller.
type Receivers struct{ Depth, HeapDepth int }

func (Receivers) ByReceiver(*Instance) bool { return true }

func (p Receivers) Context(cs *Contexts, req Request) *Context {
	if req.Element == (Element{}) {
		return req.Caller()
	}
	return cs.Push(req.Element, req.Caller(), p.Depth)
}

func (p Receivers) Heap(cs *Contexts, site Site) *Context { return heapContext(cs, site, p.HeapDepth) }

// isAdapter reports whether f is a wrapper or the like, whose calls are not in the source.
func isAdapter(f *Frame) bool { return f.Func.Origin == constraint.Derived }

// heapContext limits the context of an object to depth. To put a pointer in an
// interface is a copy to the programmer, so that box keeps its frame's context.
func heapContext(cs *Contexts, site Site, depth int) *Context {
	if site.Op.Kind == constraint.Box && !site.Frame.Bind(site.Op.Type).Aggregate() {
		return site.Frame.Context
	}
	return cs.Limit(site.Frame.Context, depth)
}

// A Planner is a policy that must see a solution without contexts first.
// Until then it is [Insensitive].
type Planner interface {
	Policy
	Plan(first *Solver) Policy
}

// ZCWL tells calls apart by their whole call string, less the calls within a
// cycle of the call graph, as Zhu and Calman, and Whaley and Lam do.
type ZCWL struct{ Insensitive }

// Plan implements [Planner].
func (ZCWL) Plan(first *Solver) Policy {
	// The solver's graph finds the cycles, with a node for each instance.
	var g graph
	g.newNodes(1)
	nodes := make(acyclicStrings)
	node := func(inst *Instance) nodeID {
		key := inst.key()
		if nodes[key] == 0 {
			nodes[key] = g.newNodes(1)
		}
		return nodes[key]
	}
	for _, f := range first.frames {
		callee := node(f.Instance)
		for _, e := range f.In {
			g.include(node(e.Frame.Instance), callee)
		}
	}
	g.collapse()
	for key, n := range nodes {
		nodes[key] = g.find(n)
	}
	return nodes
}

// key identifies an instance among the solvers of one program.
func (inst *Instance) key() linkKey {
	if inst.derivedFrom != nil {
		return linkKey{inst.Func.Name, symtype.Key([]*symtype.Type{inst.derivedFrom})}
	}
	return linkKey{inst.Func.Name, symtype.Key(inst.TypeArgs)}
}

// acyclicStrings maps each function to its strongly connected component.
type acyclicStrings map[linkKey]nodeID

func (acyclicStrings) ByReceiver(*Instance) bool { return false }

func (p acyclicStrings) Context(cs *Contexts, req Request) *Context {
	if req.Op == nil || p[req.Frame.key()] == p[req.Callee.key()] {
		return req.Caller()
	}
	return cs.Push(Element{Op: req.Op}, req.Caller(), math.MaxInt32)
}

func (acyclicStrings) Heap(cs *Contexts, site Site) *Context { return heapContext(cs, site, 0) }
