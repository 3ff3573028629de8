package solve

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/bitset"
)

// collapse merges the nodes of each cycle, whose sets must be equal, and ranks
// the rest in topological order. It is Tarjan's algorithm without recursion, as
// paths can be as long as the program.
func (g *graph) collapse() {
	type visit struct {
		id    nodeID
		index int32
		base  int // where the node's successors start in todo
	}
	const finished = 1<<31 - 1
	var (
		low   = make([]int32, g.numNodes) // 0 if not yet visited
		count int32
		path  []visit
		todo  []nodeID // unexplored successors of the nodes on path
		open  []nodeID // visited nodes whose component is not complete
		rank  = int32(g.numNodes)
	)
	enter := func(id nodeID) {
		count++
		low[id] = count
		path, open = append(path, visit{id, count, len(todo)}), append(open, id)
		todo = slices.AppendSeq(todo, g.node(id).succs.All())
	}
	for root := g.numNodes - 1; root > 0; root-- {
		if low[root] == 0 && g.node(root).rep == 0 {
			enter(root)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if len(todo) > v.base {
				if succ := g.find(todo[len(todo)-1]); low[succ] == 0 {
					enter(succ) // and come back to this edge afterwards
				} else {
					low[v.id] = min(low[v.id], low[succ])
					todo = todo[:len(todo)-1]
				}
				continue
			}
			path = path[:len(path)-1]
			if low[v.id] < v.index {
				continue
			}
			at := len(open) - 1
			for open[at] != v.id {
				at--
			}
			for _, id := range open[at:] {
				low[id] = finished
			}
			g.merge(open[at:])
			open = open[:at]
			rank--
			g.node(v.id).rank = rank
		}
	}
	g.collapsedEdges, g.collapsedWork = g.numEdges, g.work
}

// merge makes the first node of a cycle stand for all.
func (g *graph) merge(cycle []nodeID) {
	if len(cycle) == 1 {
		return
	}
	rep := g.node(cycle[0])
	var all Set
	var succs bitset.Set[nodeID]
	for _, id := range cycle {
		n := g.node(id)
		all.Union(n.done)
		all.Union(n.pending)
		succs.Union(n.succs)
		g.work += int64(n.done.Words() + n.succs.Words())
		if n != rep {
			// Only what every node has passed on counts as passed on.
			g.scratch.Difference(rep.done, n.done)
			rep.done.Difference(rep.done, g.scratch)
			rep.uses = append(rep.uses, n.uses...)
			*n = node{rep: cycle[0], rank: n.rank, queued: n.queued}
		}
	}
	rep.succs = bitset.Set[nodeID]{}
	for succ := range succs.All() {
		if succ = g.find(succ); succ != cycle[0] {
			rep.succs.Add(succ)
		}
	}
	all.Difference(all, rep.done)
	rep.pending = all
	if !rep.queued {
		rep.queued, g.later = true, append(g.later, cycle[0])
	}
}
