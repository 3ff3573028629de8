package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A chance says whether a branch is taken.
type chance uint8

const (
	never  chance = iota
	unsure        // perhaps not with the bad value
	taken         // in some run, as far as the bad value goes
)

// A Rigor says how much it takes for a branch to count as taken.
type Rigor uint8

const (
	Usual   Rigor = iota // tests of data go either way, and tags and flags are guards
	NoLoops              // loops are guards too: they may run over the keys of an empty map
	Strict               // so are tests of data and errors: a caller may know how they go
	Loose                // nothing is a guard: no tag could make the site right
)

// chances returns the chances that a test on the way to a site holds, and that it does not.
func (p *Prover) chances(site solve.Site, test *constraint.Test, r Rigor) (yes, no chance) {
	f, data := site.Frame, taken
	// Whatever is asked of the asserted value may be its tag, unless it is an error.
	asks := site.Op.Kind == constraint.Assert && test.Kind != constraint.Failed && test.Kind != constraint.Examines
	if r == Strict || asks && p.derives(f.Func, test.Var, site.Op.Src, maxDerivation) {
		data = unsure
	}
	c := p.Operand(f, test.Var)
	absent := test.Var != 0 && c.None()
	switch test.Kind {
	case constraint.Always:
		return taken, never
	case constraint.Loop:
		if r == NoLoops {
			data = unsure
		}
		return when(!absent, data), taken
	case constraint.Examines:
		if site.Op.Kind != constraint.Assert || site.Op.Src != test.Var {
			return data, data
		}
	case constraint.Data, constraint.Present:
		if absent {
			return never, taken
		}
		return data, data
	case constraint.Failed:
		if absent {
			return never, taken
		}
		return either(true, c.HasNil() || c.Unknown != 0, data)
	case constraint.NotNil:
		return nilChances(c, test.Type, data)
	case constraint.Equals:
		return flagChances(c, test.Name, data)
	case constraint.HasType:
		return p.typeChances(c, f.Bind(test.Type), data)
	case constraint.IsType:
		return p.typeChances(c, f.Bind(test.Type), unsure)
	}
	return unsure, unsure
}

// maxDerivation bounds the ops that derives looks through.
const maxDerivation = 4

// derives reports whether fn computes v from source, by reads and calls.
func (p *Prover) derives(fn *constraint.Func, v, source constraint.Var, depth int) bool {
	from := func(operand constraint.Var) bool {
		return operand == source || p.derives(fn, operand, source, depth-1)
	}
	p.effort++
	return v != 0 && depth > 0 && slices.ContainsFunc(p.Definitions(fn, v), func(op *constraint.Op) bool {
		return op.Kind != constraint.Copy && (from(op.Src) || slices.ContainsFunc(op.Args, from))
	})
}

func when(possible bool, c chance) chance {
	if possible {
		return c
	}
	return never
}

// either returns the chances of a test from whether each outcome is possible.
func either(yes, no bool, mixed chance) (chance, chance) {
	switch {
	case yes && no:
		return mixed, mixed
	case yes || no:
		return when(yes, taken), when(no, taken)
	}
	return unsure, unsure
}

func nilChances(c *Values, t *symtype.Type, data chance) (notNil, isNil chance) {
	notNil, isNil = either(!c.None(), c.HasNil() || c.Unknown != 0, data)
	if notNil != never && isNil != never {
		// Nearly every field starts as nil, so that a test finds it nil proves
		// little. A pointer that the program sets to nil is data.
		if !c.Written || t.Underlying().Kind != symtype.Pointer {
			isNil = unsure
		}
		if c.Set.Empty() {
			notNil = unsure
		}
	}
	return notNil, isNil
}

func flagChances(c *Values, name string, data chance) (equal, different chance) {
	yes, no := c.Unknown != 0 || c.HasNil() && name == "", c.Unknown != 0 || c.HasNil() && name != ""
	for _, o := range c.Objects {
		yes, no = yes || o.Name == name, no || o.Name != name
	}
	equal, different = either(yes, no, unsure)
	// An option that only the outside world sets is off by default.
	if len(c.Objects) == 0 && c.Unknown == solve.Unknown(constraint.Outside) && c.Reasons == 1 {
		if name == "" {
			return data, different
		}
		return equal, data
	}
	return equal, different
}

func (p *Prover) typeChances(c *Values, t *symtype.Type, mixed chance) (has, hasNot chance) {
	if t.Generic() {
		return unsure, unsure
	}
	s := p.Split(c, t)
	return either(len(s.Pass) > 0 || c.Unknown != 0, s.SomeFail || c.Unknown != 0 || c.HasNil(), mixed)
}

type winKey struct {
	site  solve.Site
	rigor Rigor
}

// Arrives reports whether a run of a frame gets to a site however its guards
// turn out. It plays a game backwards from the site: we choose among the
// branches that are taken, and an opponent among the others.
func (p *Prover) Arrives(site solve.Site, r Rigor) bool {
	f, blocks := site.Frame, site.Frame.Func.Blocks
	if site.Op.Block == 0 || blocks == nil {
		return true
	}
	key := winKey{site, r}
	if result, ok := p.wins[key]; ok {
		return result
	}
	wins := make([]bool, len(blocks))
	wins[site.Op.Block] = true
	for queue := []int32{site.Op.Block}; len(queue) > 0 && !wins[0]; queue = queue[1:] {
		for _, pred := range p.Predecessors(f.Func)[queue[0]] {
			if p.effort++; !wins[pred] && p.leadsTo(site, &blocks[pred], wins, r) {
				wins[pred], queue = true, append(queue, pred)
			}
		}
	}
	p.wins[key] = wins[0]
	return wins[0]
}

func (p *Prover) leadsTo(site solve.Site, b *constraint.Block, wins []bool, r Rigor) bool {
	if len(b.Succs) == 1 {
		return true
	}
	first, second := wins[b.Succs[0]], wins[b.Succs[1]]
	if first && second {
		return true
	}
	yes, no := p.chances(site, &b.Test, r)
	if r == Loose {
		return first && yes != never || second && no != never
	}
	return first && yes == taken || second && no == taken
}

func (p *Prover) Predecessors(fn *constraint.Func) [][]int32 {
	if p.preds[fn] == nil {
		preds := make([][]int32, len(fn.Blocks))
		for i, b := range fn.Blocks {
			for _, succ := range b.Succs {
				preds[succ] = append(preds[succ], int32(i))
			}
		}
		p.preds[fn] = preds
	}
	return p.preds[fn]
}
