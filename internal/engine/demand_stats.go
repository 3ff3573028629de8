package engine

import (
	"cmp"
	"context"
	"go/types"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/aliasvet/aliasvet/internal/demand"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

// Questions holds the queries of the experiment of Sridharan et al.: those that
// types alone cannot settle, but an exhaustive solution does.
type Questions struct {
	Calls []ssa.CallInstruction // that have one target
	Pairs [][2]ssa.Value        // of pointers that do not alias
}

// A function that fills a table has very many pairs, so these limit their number.
const (
	maxBases = 32   // pointers, for each field in each function
	maxPairs = 2000 // drawn at random from all
)

// Questions returns the questions that the solution of a whole program settles.
func (s *Solution) Questions() (q Questions) {
	funcs := s.Reachable()
	h := newHierarchy(ssautil.AllFunctions(s.program.prog))
	for _, fn := range funcs {
		for _, call := range DynamicCalls(fn) {
			if s.resolves(call) && h.ambiguous(call.Common()) {
				q.Calls = append(q.Calls, call)
			}
		}
		for _, pair := range conflicts(fn) {
			if !s.MayAlias(pair[0], pair[1]) {
				q.Pairs = append(q.Pairs, pair)
			}
		}
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(q.Pairs), func(i, j int) { q.Pairs[i], q.Pairs[j] = q.Pairs[j], q.Pairs[i] })
	q.Pairs = q.Pairs[:min(len(q.Pairs), maxPairs)]
	return q
}

// DynamicCalls returns the calls in fn of func values and interface methods.
func DynamicCalls(fn *ssa.Function) (calls []ssa.CallInstruction) {
	for node := range Nodes(fn) {
		if call, ok := node.(ssa.CallInstruction); ok && call.Common().StaticCallee() == nil {
			if _, builtin := call.Common().Value.(*ssa.Builtin); !builtin {
				calls = append(calls, call)
			}
		}
	}
	return calls
}

// resolves reports whether a call has exactly one target.
func (s *Solution) resolves(call ssa.CallInstruction) bool {
	instances, unknown := solve.Targets(s.CallsOf(call, s.FramesOf(call.Parent())))
	var targets []Target
	for _, inst := range instances {
		targets = append(targets, Target{s.Name(inst), s.Function(inst)})
	}
	return unknown == 0 && len(slices.Compact(targets)) == 1
}

// conflicts returns the pairs of pointers through which fn accesses the same
// field, at least one to write it. Two allocations need no analysis, and are left out.
func conflicts(fn *ssa.Function) (pairs [][2]ssa.Value) {
	bases := make(map[*types.Var][]ssa.Value)
	var fields []*types.Var
	type use struct {
		base  ssa.Value
		field *types.Var
	}
	writes := make(map[use]bool)
	for node := range Nodes(fn) {
		addr, writing := fieldAccess(node)
		if addr == nil {
			continue
		}
		ptr, ok := addr.X.Type().Underlying().(*types.Pointer)
		if !ok {
			continue // a type parameter
		}
		t, ok := ptr.Elem().Underlying().(*types.Struct)
		if !ok {
			continue
		}
		u := use{addr.X, t.Field(addr.Field)}
		if bases[u.field] == nil {
			fields = append(fields, u.field)
		}
		if _, seen := writes[u]; !seen && len(bases[u.field]) < maxBases {
			bases[u.field] = append(bases[u.field], u.base)
		}
		writes[u] = writes[u] || writing
	}
	seen := make(map[[2]ssa.Value]bool)
	for _, field := range fields {
		for i, x := range bases[field] {
			for _, y := range bases[field][:i] {
				pair := [2]ssa.Value{x, y}
				if (writes[use{x, field}] || writes[use{y, field}]) && !seen[pair] && !(isAllocation(x) && isAllocation(y)) {
					seen[pair], seen[[2]ssa.Value{y, x}], pairs = true, true, append(pairs, pair)
				}
			}
		}
	}
	return pairs
}

// fieldAccess returns the address of the field that node loads or stores, or nil.
func fieldAccess(node ssa.Node) (addr *ssa.FieldAddr, writes bool) {
	switch node := node.(type) {
	case *ssa.UnOp:
		addr, _ = node.X.(*ssa.FieldAddr)
	case *ssa.Store:
		addr, _ = node.Addr.(*ssa.FieldAddr)
		writes = true
	}
	return addr, writes
}

// isAllocation reports whether v is, on its face, the address of a variable or of a part of one.
func isAllocation(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Alloc, *ssa.Global:
		return true
	case *ssa.FieldAddr:
		return isAllocation(v.X)
	case *ssa.IndexAddr:
		return isAllocation(v.X)
	}
	return false
}

// A Trial is how one way of querying does on a list of questions.
type Trial struct {
	Share float64 // that it settles; 1 if there are none

	// These are for one query.
	Median, Mean time.Duration
	Bytes        uint64 // allocated, on average
	Nodes        int    // visited, the median
}

// Ask puts the calls and then the pairs to d. It stops early if ctx is done.
func (q Questions) Ask(ctx context.Context, d *Demand, opts demand.Options) (calls, pairs Trial) {
	opts.Batch = new(demand.Batch)
	calls = try(ctx, q.Calls, func(call ssa.CallInstruction) demand.Proof {
		a := d.Callees(call, opts)
		return demand.Proof{Holds: a.Complete && len(slices.Compact(a.Items)) == 1, Nodes: a.Nodes}
	})
	pairs = try(ctx, q.Pairs, func(pair [2]ssa.Value) demand.Proof { return d.Disjoint(pair[0], pair[1], opts) })
	return calls, pairs
}

func try[Q any](ctx context.Context, questions []Q, ask func(Q) demand.Proof) Trial {
	n := len(questions)
	if n == 0 {
		return Trial{Share: 1}
	}
	times, nodes := make([]time.Duration, n), make([]int, n)
	var settled int
	var total time.Duration
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for i := 0; i < n && ctx.Err() == nil; i++ {
		start := time.Now()
		proof := ask(questions[i])
		times[i], nodes[i] = time.Since(start), proof.Nodes
		if total += times[i]; proof.Holds {
			settled++
		}
	}
	runtime.ReadMemStats(&after)
	return Trial{
		Share:  float64(settled) / float64(n),
		Median: median(times),
		Mean:   total / time.Duration(n),
		Bytes:  (after.TotalAlloc - before.TotalAlloc) / uint64(n),
		Nodes:  median(nodes),
	}
}

func median[T cmp.Ordered](list []T) T {
	slices.Sort(list)
	return list[len(list)/2]
}
