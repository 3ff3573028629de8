// Package demand answers one points-to question at a time, by searching only the
// constraints that bear on it.
//
// It follows Sridharan, Gopan, Shan and Bodík, "Demand-Driven Points-to Analysis
// for Java". A search goes backward from a variable to the objects that it may
// hold. At a load from a field it can take a match edge, straight to every store
// to that field of any struct. Or it can refine the edge: find the structs that
// the load reads, and follow each of them forward to the stores that write it.
// Calls are resolved on the way, by the same two searches.
//
// # Go
//
// A match edge starts from the address of the field, not from a store, and that
// address is followed wherever it goes. This keeps interior pointers sound. A
// struct copy moves a field to the same field, so only a refined edge has to
// look at it. Variables and the elements of slices are always refined.
//
// # Unseen code
//
// An answer that is complete contains that of package solve, which knows exactly
// what escapes. Here the [Index] tells by type what might. A field that unseen
// code might write has no match edge, and a search gives an object up as lost
// as soon as it might escape.
package demand

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// An Algorithm says which match edges a query takes.
type Algorithm uint8

const (
	Refined Algorithm = iota // all at first, then fewer in each pass until the client is satisfied
	Regular                  // all
	Full                     // none
)

// Options say how to run a query.
type Options struct {
	Algorithm Algorithm

	// Budget limits the nodes visited, over all passes. Zero means no limit. A
	// node is a variable, once for the backward search and once for each
	// location that is followed through it, or a function or type that the index names.
	Budget int

	// Batch, if set, is shared with other queries that have the same options.
	Batch *Batch
}

// An Answer is the result of a query. It depends on the program, the question
// and the options, and outside a [Batch] not on earlier queries.
type Answer[T any] struct {
	Items    []T
	Complete bool // there are no other items
	Nodes    int  // visited
}

// A Value is a variable of a function.
type Value struct {
	Func *Func
	Var  constraint.Var
}

// A Site is an op of a function.
type Site struct {
	Func *Func
	Op   *constraint.Op
}

// A query is the state that lasts from one pass to the next.
type query struct {
	*Index
	Options

	nodes   int
	refined map[Site]bool // the loads and stores whose match edges are dropped
}

// A pass is one search, with a fixed choice of match edges. Each of its streams
// is set up once, when first asked for.
type pass struct {
	*query

	tasks   []func()
	matched []Site

	values   map[Value]*stream[Loc]
	contents map[Loc]*stream[Loc]
	readers  map[Loc]*stream[Value]
	trails   map[trailKey]*trail
	callees  map[Site]*stream[edge]
	callers  map[*Func]*stream[edge]
	types    map[*symtype.Type]*stream[struct{}]
}

// answer is the paper's refinement loop. In each pass, ask must feed out with the
// items of the answer, and satisfied says whether a complete answer will do.
func answer[T comparable](ix *Index, opts Options, ask func(p *pass, out *stream[T]), satisfied func([]T) bool) Answer[T] {
	if opts.Batch != nil && opts.Budget == 0 {
		return answerInBatch(ix, opts, ask, satisfied)
	}
	q := &query{Index: ix, Options: opts, refined: make(map[Site]bool)}
	var best Answer[T]
	for {
		p := &pass{query: q}
		if a := run(p, ask); a.Complete || !best.Complete && len(a.Items) >= len(best.Items) {
			best = a
		}
		if q.spent() || q.Algorithm != Refined || len(p.matched) == 0 || best.Complete && satisfied(best.Items) {
			best.Nodes = q.nodes
			return best
		}
		for _, site := range p.matched {
			q.refined[site] = true
		}
	}
}

// run runs a pass to its end, or until its answer cannot be complete.
func run[T comparable](p *pass, ask func(p *pass, out *stream[T])) Answer[T] {
	out := new(stream[T])
	ask(p, out)
	for len(p.tasks) > 0 && !out.unknown && !p.spent() {
		task := p.tasks[0]
		p.tasks = p.tasks[1:]
		task()
	}
	return Answer[T]{Items: out.known(), Complete: !out.unknown && !p.spent()}
}

func (q *query) spent() bool { return q.Budget != 0 && q.nodes > q.Budget }

// visit counts a node and schedules its task. Counting it now, not when its turn
// comes, ends a hopeless query before it has lowered all that it would need.
func (p *pass) visit(task func()) {
	p.nodes++
	p.tasks = append(p.tasks, task)
}

// search calls found for each op that has the given key.
func (p *pass) search(k key, found func(Site)) {
	for _, fn := range p.mentions[k] {
		p.visit(func() {
			ops := fn.Body().Ops
			for i := range ops {
				if site := (Site{fn, &ops[i]}); p.has(site, k) {
					found(site)
				}
			}
		})
	}
}
