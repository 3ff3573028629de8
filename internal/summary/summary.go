// Package summary shrinks a function and all that it calls to its effect on its
// parameters and results.
//
// A summary is itself a list of constraints. It first forgets the function's own
// package variables, which become unknown, and with them everything that does not
// concern the caller. If what remains is small, counting its callees, it is the
// summary, and is exact: containers, constructors and wrappers keep their
// precision. Otherwise the summary is coarse. It says which arguments escape and
// which are only read, and what types the results have and whether they are new.
package summary

import (
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
)

// The most ops that an exact summary may have, with those of its callees.
// Generic code and containers exist to hold the caller's values, so they get more.
const (
	exactLimit     = 48
	containerLimit = 256
)

// A Set summarizes the functions of one package.
type Set struct {
	// Body returns the constraints of one of the package's functions, and
	// Imported the summary of another package's. Both return nil for any other symbol.
	Body, Imported func(symbol string) *constraint.Func

	// Trusted is set if the package is known not to write unexported fields by reflection.
	Trusted bool

	summaries map[string]*summary
}

type summary struct {
	fn     *constraint.Func // nil if there is none, or none yet
	weight int

	// computed on first use
	analyzed bool
	leaks    uint64
	unseals  bool
	results  []shape
}

// Func returns the summary of a function of any package, or nil if there is none.
func (s *Set) Func(symbol string) *constraint.Func { return s.summary(symbol).fn }

func (s *Set) summary(symbol string) *summary {
	if sum := s.summaries[symbol]; sum != nil {
		return sum
	}
	if s.summaries == nil {
		s.summaries = make(map[string]*summary)
	}
	// A function that is reached again while it is being summarized counts as
	// unknown there, and so heavy that the rest of the cycle is coarse.
	sum := &summary{weight: containerLimit + 1}
	s.summaries[symbol] = sum

	fn := s.Body(symbol)
	if fn == nil {
		if !model.IsDerived(symbol) {
			fn = s.Imported(symbol)
		}
	} else if fn.Origin != constraint.Modeled {
		fn = s.summarize(fn)
	}
	sum.weight = s.weigh(fn)
	sum.fn = fn
	return sum
}

func (s *Set) summarize(body *constraint.Func) *constraint.Func {
	limit := exactLimit
	if body.Generic() || strings.HasPrefix(body.Pkg, "container/") {
		limit = containerLimit
	}
	if len(body.Ops) <= 3*limit {
		if exact := s.slice(body); s.weigh(exact) <= limit {
			return exact
		}
	}
	return s.coarsen(body)
}

// weigh counts the ops of fn and of the summaries that it refers to.
func (s *Set) weigh(fn *constraint.Func) int {
	if fn == nil {
		return 1
	}
	weight := len(fn.Ops)
	if fn.Origin == constraint.Modeled || fn.Origin == constraint.Coarse {
		return min(weight, 4)
	}
	seen := map[string]bool{fn.Name: true}
	for symbol := range fn.References() {
		if !seen[symbol] && weight <= containerLimit {
			seen[symbol] = true
			weight += s.summary(symbol).weight
		}
	}
	return weight
}

// like returns a function with the interface of fn, and no ops.
func like(fn *constraint.Func, origin constraint.Origin) *constraint.Func {
	if fn.Origin == constraint.Derived && origin == constraint.Exact {
		origin = constraint.Derived
	}
	return &constraint.Func{
		Name: fn.Name, Pkg: fn.Pkg, Origin: origin, Recv: fn.Recv,
		Params: fn.Params, Free: fn.Free, Results: fn.Results, NumVars: fn.NumVars,
	}
}

// renumber drops the variables that fn does not mention.
func renumber(fn *constraint.Func) {
	numbers := make([]constraint.Var, fn.NumVars+1)
	fn.NumVars = 0
	one := func(v constraint.Var) constraint.Var {
		if v != 0 && numbers[v] == 0 {
			fn.NumVars++
			numbers[v] = constraint.Var(fn.NumVars)
		}
		return numbers[v]
	}
	all := func(vars []constraint.Var) (out []constraint.Var) {
		for _, v := range vars {
			out = append(out, one(v))
		}
		return out
	}
	fn.Params, fn.Free, fn.Results = all(fn.Params), all(fn.Free), all(fn.Results)
	for i := range fn.Ops {
		op := &fn.Ops[i]
		op.Dst, op.Src, op.Args, op.Results = one(op.Dst), one(op.Src), all(op.Args), all(op.Results)
	}
}
