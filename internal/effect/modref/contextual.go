package modref

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// maxContextual bounds the statements visited and the pairs made for one
// function. Near main, nearly every write in the program meets every read.
const maxContextual = 2_000_000

// A chainer finds the ways from the statements of one function to accesses.
type chainer struct {
	*Analysis
	known map[chainKey][][]ssa.Instruction
	work  int
}

type chainKey struct {
	st    *statement
	loc   solve.Loc
	write bool
}

// Contextual returns the pairs whose definition and use are made by different
// runs of statements of fn, each with the shortest chain of calls from there.
func (a *Analysis) Contextual(fn *ssa.Function) (pairs []Pair, complete bool) {
	type key struct {
		loc                    solve.Loc
		from, def, to, reading ssa.Instruction
	}
	seen := make(map[key]bool)
	c := &chainer{Analysis: a, known: make(map[chainKey][][]ssa.Instruction)}
	complete = a.eachUse(fn, a.effects, func(use *statement, l solve.Loc) {
		for _, d := range c.definitions(use, l) {
			for _, u := range c.chains(use, l, false) {
				c.work += 10
				if k := (key{l, d[0], d[len(d)-1], u[0], u[len(u)-1]}); !seen[k] && c.work <= maxContextual {
					seen[k] = true
					pairs = append(pairs, Pair{l, d, u})
				}
			}
		}
	})
	return pairs, complete && c.work <= maxContextual
}

// definitions returns the ways to the writes of l from the statements before use.
func (c *chainer) definitions(use *statement, l solve.Loc) (chains [][]ssa.Instruction) {
	if c.work > maxContextual {
		return nil
	}
	earlier := precedes(use)
	for _, def := range use.node.statements {
		if c.effects(def).Mod.Locs.Has(l) && earlier(def) {
			chains = append(chains, c.chains(def, l, true)...)
		}
	}
	return chains
}

// chains returns a shortest way from st to each instruction that accesses l,
// unless l is private to the call.
func (c *chainer) chains(st *statement, l solve.Loc, write bool) [][]ssa.Instruction {
	key := chainKey{st, l, write}
	chains, ok := c.known[key]
	if !ok && (len(st.callees) == 0 || c.outlives(st, l)) {
		chains = c.search(key)
		c.known[key] = chains
	}
	return chains
}

func (c *chainer) search(key chainKey) (chains [][]ssa.Instruction) {
	type way struct {
		st    *statement
		chain []ssa.Instruction
	}
	seen := make(map[*solve.Frame]bool)
	for queue := []way{{key.st, nil}}; len(queue) > 0 && c.work <= maxContextual; queue = queue[1:] {
		st := queue[0].st
		if c.work++; !c.effects(st).set(key.write).Locs.Has(key.loc) {
			continue
		}
		chain := append(slices.Clip(queue[0].chain), st.instr)
		if c.own(st).set(key.write).Locs.Has(key.loc) {
			chains = append(chains, chain)
		}
		for _, callee := range st.callees {
			if !seen[callee.frame] {
				seen[callee.frame] = true
				for _, next := range c.nodes[callee.frame].statements {
					queue = append(queue, way{next, chain})
				}
			}
		}
	}
	return chains
}

// outlives reports whether a call's operands or result lead to l, or a global
// that it touches does.
func (a *Analysis) outlives(call *statement, l solve.Loc) bool {
	if call.visible == nil {
		var roots solve.Set
		for _, operand := range call.instr.Operands(nil) {
			if *operand != nil {
				roots.Union(a.value(call.node.frame, *operand))
			}
		}
		if result, ok := call.instr.(*ssa.Call); ok {
			roots.Union(a.result(call.node.frame, result))
		}
		e := a.effects(call)
		for _, set := range []Set{e.Mod, e.Use} {
			for touched := range set.Locs.All() {
				if a.solver.Object(touched).Kind == solve.Global {
					roots.Add(touched)
				}
			}
		}
		call.visible = new(a.leaves(a.reach(roots)))
	}
	return call.visible.Locs.Has(l) || a.solver.Escapes(l)
}

// result returns what the results of a call point to.
func (a *Analysis) result(frame *solve.Frame, call *ssa.Call) (set solve.Set) {
	set.Union(a.value(frame, call))
	for _, use := range *call.Referrers() {
		if part, ok := use.(*ssa.Extract); ok {
			set.Union(a.value(frame, part))
		}
	}
	return set
}
