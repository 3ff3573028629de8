package modref

import (
	"maps"
	"slices"

	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// A node is a frame whose function has SSA.
type node struct {
	frame      *solve.Frame
	fn         *ssa.Function
	statements []*statement
	byInstr    map[ssa.Node]*statement
	effects    relative

	// For finding the cycles of the call graph, as Tarjan does.
	index, low int
	done       bool
}

// A statement is an instruction that touches memory, in one frame.
type statement struct {
	node    *node
	instr   ssa.Instruction
	direct  relative // its own accesses, and those of callees without SSA
	callees []callee

	// Computed on first use.
	all, own *Effects
	visible  *Set // what its caller can reach
}

type callee struct {
	frame *solve.Frame

	// args holds the values that become its parameters, or nil if the call
	// goes through a wrapper or a function without SSA.
	args []ssa.Value

	calledBack bool // by a function without SSA
}

// Relative effects are partly in terms of the parameters of a function.
type relative struct {
	Effects
	routes map[route]bool
}

// maxRoutes bounds the routes of a function; the rest are resolved at once.
const maxRoutes = 64

func (r *relative) addRoute(rt route) bool {
	if len(r.routes) >= maxRoutes {
		return r.routes[rt]
	}
	if r.routes == nil {
		r.routes = make(map[route]bool)
	}
	r.routes[rt] = true
	return true
}

func (r *relative) sortedRoutes() []route {
	return slices.SortedFunc(maps.Keys(r.routes), compareRoutes)
}

// node returns the node of a frame. Unless a call of node is under way, its
// effects are complete.
func (a *Analysis) node(frame *solve.Frame) *node {
	if n := a.nodes[frame]; n != nil {
		return n
	}
	n := a.scan(frame)
	n.index, n.low = len(a.nodes), len(a.nodes)
	a.nodes[frame] = n
	base := len(a.stack)
	a.stack = append(a.stack, n)
	recursive := false
	for _, st := range n.statements {
		for _, c := range st.callees {
			if callee := a.node(c.frame); !callee.done {
				n.low, recursive = min(n.low, callee.low), true
			}
		}
	}
	if n.low == n.index {
		a.finish(a.stack[base:], recursive)
		a.stack = a.stack[:base]
	}
	return n
}

// finish computes the effects of nodes that call only each other and nodes that are done.
func (a *Analysis) finish(group []*node, recursive bool) {
	var shared Effects
	for _, n := range group {
		var all relative
		for _, st := range n.statements {
			r := a.relative(st)
			all.union(r.Effects)
			for _, rt := range r.sortedRoutes() {
				if !all.addRoute(rt) {
					all.set(rt.write).union(a.follow(a.value(n.frame, n.fn.Params[rt.param]), rt.steps))
				}
			}
		}
		a.dropLocals(n, &all.Effects)
		if recursive {
			shared.union(a.bind(all, a.params(n)))
		} else {
			n.effects = all
		}
	}
	for _, n := range group {
		if n.done = true; recursive {
			n.effects = relative{Effects: shared}
		}
	}
}

// dropLocals removes the variables that die with a call.
func (a *Analysis) dropLocals(n *node, e *Effects) {
	var locals Set
	for _, v := range n.fn.Locals {
		if set, ok := a.solution.ValueIn(n.frame, v); ok {
			locals.union(a.leaves(set))
		}
	}
	if len(n.fn.Locals) == 0 {
		return
	}
	for _, set := range []*Set{&e.Mod, &e.Use} {
		var kept solve.Set
		for l := range set.Locs.All() {
			if !locals.Locs.Has(l) {
				kept.Add(l)
			}
		}
		set.Locs = kept
	}
}

// relative returns the effects of a statement with those of its callees.
func (a *Analysis) relative(st *statement) relative {
	all := relative{routes: maps.Clone(st.direct.routes)}
	all.union(st.direct.Effects)
	for _, c := range st.callees {
		n := a.nodes[c.frame]
		all.union(n.effects.Effects)
		for _, rt := range n.effects.sortedRoutes() {
			param := a.value(n.frame, n.fn.Params[rt.param])
			if c.args != nil {
				arg := c.args[rt.param]
				if outer, ok := routeOf(arg, rt.steps, rt.write); ok && all.addRoute(outer) {
					continue
				}
				param = a.narrow(param, a.value(st.node.frame, arg))
			}
			all.set(rt.write).union(a.follow(param, rt.steps))
		}
	}
	return all
}

// narrow returns the part of a parameter's set that comes from one argument,
// which may be the interface value that holds a receiver.
func (a *Analysis) narrow(param, arg solve.Set) (both solve.Set) {
	pointees, complete := a.solution.Pointees(arg)
	for l := range param.All() {
		if !complete || pointees.Has(l) {
			both.Add(l)
		}
	}
	return both
}

// effects returns the effects of a statement in its frame.
func (a *Analysis) effects(st *statement) *Effects {
	if st.all == nil {
		st.all = new(a.bind(a.relative(st), a.params(st.node)))
	}
	return st.all
}

func (a *Analysis) params(n *node) []solve.Set {
	params := make([]solve.Set, len(n.fn.Params))
	for i, p := range n.fn.Params {
		params[i] = a.value(n.frame, p)
	}
	return params
}

func (a *Analysis) bind(r relative, params []solve.Set) (e Effects) {
	e.union(r.Effects)
	for rt := range r.routes {
		e.set(rt.write).union(a.follow(params[rt.param], rt.steps))
	}
	return e
}
