package typestate

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// Budgets. Paths beyond them are not followed, so they cost findings but never
// cause one.
const (
	maxStates    = 24    // at one point
	fewStates    = 4     // at one point, before conditions are traded for speed
	maxStateSize = 800   // values, cells and facts
	maxCases     = 8     // in a summary
	maxUses      = 48    // in a summary
	maxTerms     = 400   // in a summary
	maxNesting   = 4     // of summaries applied on behalf of other summaries
	iterations   = 2     // of a loop
	activeSteps  = 40000 // instructions times paths, in a function that opens or closes something
	variantSteps = 5000  // in one that is explored again for a callback
	helperSteps  = 1500  // in any other
)

// An explorer follows the paths of one function.
type explorer struct {
	*engine
	terms
	*flow
	fn      *ssa.Function
	inputs  map[ssa.Value]*term
	pending [][]*state // by block
	budget  int
	reserve int // the budget below which precision gives way to finishing
	clock   moment

	instr     ssa.Instruction // being executed; a deferred call counts as its defer statement
	step      *term           // this execution of it
	iteration int             // of the innermost loop
	nesting   int
	started   []pendingUse // by the goroutine being started

	// What the paths have shown so far.
	exits     []*state
	uses      []recordedUse
	lost      table[*term] // inputs that were handed on
	leaks     []Leak
	suspects  []Misuse                     // closed streams that were handed over
	handedOn  map[ssa.CallInstruction]bool // openings whose resource left the function on some path
	committed map[ssa.CallInstruction]bool // openings whose transaction some path commits after lending it
	meddles   bool                         // some path may write shared memory
	isVariant bool                         // a callback or a type is bound
	partial   bool                         // some path was given up
}

// explore follows the paths of a function, records its findings and returns its summary.
func (e *engine) explore(v variant, budget int) *summary {
	fn := v.fn
	x := &explorer{
		engine:    e,
		terms:     newTerms(),
		flow:      newFlow(fn),
		fn:        fn,
		inputs:    map[ssa.Value]*term{},
		pending:   make([][]*state, len(fn.Blocks)),
		reserve:   budget * 3 / 4,
		budget:    budget,
		handedOn:  map[ssa.CallInstruction]bool{},
		committed: map[ssa.CallInstruction]bool{},
	}
	x.bindInputs(v)
	x.pending[0] = []*state{{}}
	x.runBlocks(x.order)
	// Paths are left over where a goto makes a loop with two entries.
	x.partial = x.partial || slices.ContainsFunc(x.pending, func(states []*state) bool { return len(states) > 0 })
	x.reportLeaks()
	x.reportHandedOver()
	return x.summarize()
}

func (x *explorer) now() moment {
	x.clock++
	return x.clock
}

func (x *explorer) runBlocks(blocks []*ssa.BasicBlock) {
	for _, b := range blocks {
		if len(x.pending[b.Index]) == 0 {
			continue
		}
		if l := x.loops[b]; l != nil {
			x.runLoop(l)
		} else {
			x.runBlock(b)
		}
	}
}

func (x *explorer) runLoop(l *loop) {
	header, outer := l.blocks[0], x.iteration
	for _, st := range x.pending[header.Index] {
		st.running = nil // the loop may wait for them, as often as it takes
	}
	for i := 0; i < iterations && len(x.pending[header.Index]) > 0; i++ {
		x.iteration = i
		x.runBlock(header)
		x.runBlocks(l.blocks[1:])
		x.pending[header.Index], l.again = l.again, nil
	}
	// A range over a slice that is known to be longer ends all the same.
	if header.Comment == "rangeindex.loop" && len(x.pending[header.Succs[1].Index]) == 0 {
		x.iteration = iterations
		x.runBlock(header)
	}
	x.pending[header.Index], x.iteration = nil, outer
}

func (x *explorer) runBlock(b *ssa.BasicBlock) {
	states := x.pending[b.Index]
	x.pending[b.Index] = nil
	if len(b.Preds) > 1 {
		states = x.join(states, maxStates)
	}
	if len(states) == 1 && len(states[0].heap) > maxStateSize/8 {
		x.sweep(states[0])
	}
	var next []*state
	for _, instr := range b.Instrs {
		if _, ok := instr.(*ssa.Phi); ok {
			continue
		}
		if x.budget -= len(states); x.budget < 0 {
			x.partial = true
			return
		}
		x.instr, x.step = instr, x.newStep()
		next = next[:0]
		for _, st := range states {
			if len(st.heap)+len(st.regs)+len(st.facts) > maxStateSize {
				x.partial = true
				continue
			}
			next = x.execute(next, st, instr)
		}
		if states, next = next, states; len(states) > maxStates {
			states = x.join(states, maxStates)
		}
	}
}

// branch sends st down each arm of instr that it can take.
func (x *explorer) branch(st *state, instr *ssa.If) {
	b, cond := instr.Block(), x.value(st, instr.Cond)
	if x.iteration == iterations {
		x.follow(st, b, 1)
		return
	}
	kind, failure := guard, failureOf(instr.Cond)
	if failure != undecided || strings.HasSuffix(b.Comment, ".loop") || b.Succs[0].Comment == "rangeint.body" {
		kind = routine
	}
	if body := b.Succs[0]; x.loops[body] != nil && !body.Dominates(b) {
		st.running = nil // as in runLoop, for a loop that is tested before it is entered
	}
	known := st.truth(cond)
	for arm, want := range [...]truth{yes, no} {
		if known == -want {
			continue
		}
		path := st
		if known == undecided && arm == 0 {
			path = st.clone()
		}
		x.assume(path, cond, want, kind)
		if want == failure {
			path.failedAt = x.now()
		}
		x.follow(path, b, arm)
	}
}

// failureOf returns the outcome of cond that means an error is not nil.
func failureOf(cond ssa.Value) truth {
	test, ok := cond.(*ssa.BinOp)
	if !ok || !protocol.IsError(test.X.Type()) || !isNil(test.X) && !isNil(test.Y) {
		return undecided
	}
	if test.Op == token.NEQ {
		return yes
	}
	return no
}

func isNil(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.Value == nil
}

// follow moves st along an edge out of b.
func (x *explorer) follow(st *state, b *ssa.BasicBlock, arm int) {
	succ := b.Succs[arm]
	edge, back := slices.Index(succ.Preds, b), succ.Dominates(b)
	var phis table[*term]
	for i, instr := range succ.Instrs {
		phi, ok := instr.(*ssa.Phi)
		if !ok {
			break
		}
		v := x.value(st, phi.Edges[edge])
		if _, isCount := phi.Edges[edge].(*ssa.BinOp); back && isCount && isInteger(phi.Type()) && phi.Comment != "rangeindex" {
			v = x.fresh(opUnknown, x.step, i) // any later iteration
		}
		phis.set(x.numbers[phi], v)
	}
	live := &x.liveIn[succ.Index]
	st.regs = slices.DeleteFunc(st.regs, func(e entry[*term]) bool { return live.Bit(int(e.key)) == 0 })
	for _, e := range phis {
		st.regs.set(e.key, e.value)
	}
	if back {
		x.checkIteration(st, succ)
		st.expireKeys()
		x.loops[succ].again = append(x.loops[succ].again, st)
	} else {
		x.pending[succ.Index] = append(x.pending[succ.Index], st)
	}
}

func isInteger(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&types.IsInteger != 0
}
