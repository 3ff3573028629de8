package pointer

import (
	"github.com/aliasvet/aliasvet/internal/demand"
	"github.com/aliasvet/aliasvet/internal/engine"
	"golang.org/x/tools/go/ssa"
)

// A Demand answers questions about a whole program one at a time, each by a
// search from the value in question, without solving the program. It implements
// "Demand-Driven Points-to Analysis for Java" by Sridharan, Gopan, Shan and Bodík.
//
// A complete answer contains that of [Analyze] in the mode "field-sensitive". An
// incomplete one says nothing of what else there may be. Answers are incomplete
// for a function that no entry point can reach.
//
// A Demand is safe for concurrent use, and no answer depends on earlier queries.
type Demand engine.Demand

// NewDemand indexes the program of the given packages, which it builds if need
// be. They are where the program starts, as in [Config].
func NewDemand(packages ...*ssa.Package) (*Demand, error) {
	if err := (Config{Packages: packages}).check(); err != nil {
		return nil, err
	}
	packages[0].Prog.Build()
	return (*Demand)(engine.NewDemand(packages)), nil
}

// A Search says how a [Demand] looks for an answer.
type Search struct {
	Algorithm Algorithm

	// Budget is the number of nodes, which are mostly variables, that the search
	// may visit before it gives an incomplete answer. Zero means no limit, and a
	// negative budget is spent already. About a thousand are enough for most
	// questions that have a precise answer.
	Budget int
}

// An Algorithm says how a search finds what a load from a field yields.
type Algorithm int

const (
	// Refined starts as Regular, and turns more loads and stores to the way of
	// Full until it has at most one object or callee, or has proved its point.
	Refined Algorithm = iota

	// Regular takes what is stored in that field of any struct.
	Regular

	// Full takes what is stored in the structs that the load can read.
	Full
)

func (s Search) options() demand.Options {
	opts := demand.Options{Budget: s.Budget}
	switch s.Algorithm {
	case Regular:
		opts.Algorithm = demand.Regular
	case Full:
		opts.Algorithm = demand.Full
	}
	return opts
}

// PointsTo returns what v may point to.
func (d *Demand) PointsTo(v ssa.Value, s Search) Set {
	a := (*engine.Demand)(d).PointsTo(v, s.options())
	set := Set{Complete: a.Complete}
	for _, found := range (*engine.Demand)(d).Found(a.Items) {
		set.Objects = append(set.Objects, Object{found: found})
	}
	return set
}

// MayAlias reports whether a and b may point to the same object.
func (d *Demand) MayAlias(a, b ssa.Value, s Search) bool {
	return !(*engine.Demand)(d).Disjoint(a, b, s.options()).Holds
}

// MayFail reports whether the operand of an assertion may hold a value that does
// not pass it. Whether the operand may be nil is not considered.
func (d *Demand) MayFail(assert *ssa.TypeAssert, s Search) bool {
	return !(*engine.Demand)(d).Succeeds(assert, s.options()).Holds
}

// Callees returns the known targets of call, sorted by name, and whether those are all.
func (d *Demand) Callees(call ssa.CallInstruction, s Search) (callees []Callee, complete bool) {
	if callees := staticCallee(call); callees != nil {
		return callees, true
	}
	a := (*engine.Demand)(d).Callees(call, s.options())
	for _, target := range a.Items {
		callees = append(callees, Callee{Name: plainName(target.Name), Func: target.Func})
	}
	return sortCallees(callees), a.Complete
}

// fallback returns what answers for a package that is over the solver's budget, or nil.
func (r *Result) fallback() *Demand { return (*Demand)((*engine.Result)(r).Fallback()) }

var fallbackSearch = Search{Budget: engine.DefaultNodes}
