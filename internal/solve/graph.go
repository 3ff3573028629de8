package solve

import "github.com/aliasvet/aliasvet/internal/bitset"

// A nodeID names a set variable. Node 0 is always empty.
type nodeID int32

// A node is a set of locations, with the nodes that include it and the
// constraints that act on each member.
type node struct {
	done    Set // members that have been passed on
	pending Set // members that have not; disjoint from done
	succs   bitset.Set[nodeID]
	uses    []*use

	rep    nodeID // the node that this one was merged into, or 0
	rank   int32  // position in topological order
	queued bool
}

const chunkSize = 1 << 10

// A graph is the inclusion graph and its worklist.
type graph struct {
	chunks   []*[chunkSize]node // in chunks, so that nodes never move
	numNodes nodeID
	numEdges int
	work     int64

	round   rankHeap // nodes to visit in this sweep through the graph
	later   []nodeID // nodes that the sweep has passed
	current int32    // rank of the node being visited

	collapsedEdges int   // numEdges at the last collapse
	collapsedWork  int64 // work at the last collapse

	scratch Set
}

func (g *graph) node(id nodeID) *node { return &g.chunks[id/chunkSize][id%chunkSize] }

// newNodes returns the first of n new nodes.
func (g *graph) newNodes(n int32) nodeID {
	first := g.numNodes
	g.numNodes += nodeID(n)
	for len(g.chunks)*chunkSize < int(g.numNodes) {
		g.chunks = append(g.chunks, new([chunkSize]node))
	}
	for id := first; id < g.numNodes; id++ {
		g.node(id).rank = int32(id)
	}
	g.work += int64(n)
	return first
}

// find returns the node that stands for id.
func (g *graph) find(id nodeID) nodeID {
	root := id
	for g.node(root).rep != 0 {
		root = g.node(root).rep
	}
	for id != root {
		n := g.node(id)
		id, n.rep = n.rep, root
	}
	return root
}

// insert adds the constraint l ∈ id.
func (g *graph) insert(id nodeID, l Loc) {
	if id == 0 {
		return
	}
	id = g.find(id)
	if n := g.node(id); !n.done.Has(l) && n.pending.Add(l) {
		g.enqueue(id)
	}
}

// include adds the constraint from ⊆ to.
func (g *graph) include(from, to nodeID) {
	if from == 0 || to == 0 {
		return
	}
	from, to = g.find(from), g.find(to)
	if n := g.node(from); from != to && n.succs.Add(to) {
		g.numEdges++
		g.propagate(n.done, to)
	}
}

func (g *graph) propagate(set Set, to nodeID) {
	g.work += int64(1 + set.Words())
	n := g.node(to)
	if g.scratch.Difference(set, n.done); !g.scratch.Empty() {
		n.pending.Union(g.scratch)
		g.enqueue(to)
	}
}

// flush passes a node's pending members to its successors, and returns them
// with the uses that have yet to see them.
func (g *graph) flush(id nodeID) (delta Set, uses []*use) {
	n := g.node(id)
	delta, n.pending = n.pending, Set{}
	if n.done.Empty() {
		n.done = delta
	} else {
		n.done.Union(delta)
	}
	for succ := range n.succs.All() {
		if succ = g.find(succ); succ != id {
			g.propagate(delta, succ)
		}
	}
	return delta, n.uses
}

func (g *graph) enqueue(id nodeID) {
	n := g.node(id)
	switch {
	case n.queued:
	case n.rank > g.current:
		g.round.push(n.rank, id)
	default:
		g.later = append(g.later, id)
	}
	n.queued = true
}

// next returns a node with pending members, or 0. It sweeps through the graph in
// topological order, so that a node mostly gets all its news before it passes them on.
func (g *graph) next() nodeID {
	for len(g.round) > 0 || len(g.later) > 0 {
		if len(g.round) == 0 {
			g.newRound()
			continue
		}
		id := g.round.pop()
		n := g.node(id)
		g.current, n.queued = n.rank, false
		if !n.pending.Empty() {
			return id
		}
	}
	return 0
}

func (g *graph) newRound() {
	// A collapse costs as much as the graph is large, so wait until as much has happened.
	size := int64(g.numNodes) + int64(g.numEdges)
	if g.numEdges > 2*g.collapsedEdges || g.work-g.collapsedWork > 8*size {
		g.collapse()
	}
	g.current = 0
	for _, id := range g.later {
		g.round.push(g.node(id).rank, id)
	}
	g.later = g.later[:0]
}

// A rankHeap is a binary min-heap of nodes by rank. It does without
// container/heap, whose interface would allocate for each push.
type rankHeap []uint64

func (h *rankHeap) push(rank int32, id nodeID) {
	q := append(*h, uint64(rank)<<32|uint64(id))
	for i := len(q) - 1; i > 0 && q[i] < q[(i-1)/2]; i = (i - 1) / 2 {
		q[i], q[(i-1)/2] = q[(i-1)/2], q[i]
	}
	*h = q
}

func (h *rankHeap) pop() nodeID {
	q := *h
	top, last := q[0], len(q)-1
	q[0], q = q[last], q[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && q[child+1] < q[child] {
			child++
		}
		if q[i] <= q[child] {
			break
		}
		q[i], q[child] = q[child], q[i]
	}
	*h = q
	return nodeID(uint32(top))
}
