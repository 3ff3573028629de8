package paths

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"golang.org/x/tools/go/ssa"
)

// Budgets. Paths beyond them are not followed, so they cost findings but never
// cause one.
const (
	maxStates     = 24    // at one point
	fewStates     = 4     // at one point, before conditions are traded for speed
	maxStateSize  = 800   // values, cells and conditions, besides one for each instruction
	maxCases      = 8     // in a summary
	maxEvents     = 48    // in a summary
	maxKeys       = 400   // in a summary
	maxDefers     = 24    // on a path
	iterations    = 2     // of a loop
	fullSteps     = 40000 // instructions times paths, for a Full effort
	stepsPerInstr = 24    // more for each instruction, so that length alone spends no budget
	variantSteps  = 5000  // for a function that is explored again for a callback
	briefSteps    = 1500  // for a Brief effort

	// MaxNesting bounds the summaries that are applied on behalf of other summaries.
	MaxNesting = 4
)

// An Explorer follows the paths of one function.
type Explorer struct {
	*Engine
	*key.Table
	Fn        *ssa.Function
	IsVariant bool // a caller's callback or type is bound
	Partial   bool // some path was given up

	Instr   ssa.Instruction // being executed; a deferred call counts as its defer statement
	Nesting int             // of the calls being made on behalf of Instr

	*flow
	observer Observer
	inputs   map[ssa.Value]*key.Key
	waiting  [][]*State // by block
	budget   int
	reserve  int // the budget below which precision gives way to finishing
	clock    Moment

	step      *key.Key  // this execution of Instr
	iteration int       // of the innermost loop
	started   []Pending // by the goroutine being started

	// What the paths have shown so far.
	exits        []*State
	latent       []latent
	lost         table[*key.Key] // inputs that have escaped
	latentCall   *latentCall
	writesShared bool // other than by the latent call
}

// explore follows the paths of a function, and returns its summary.
func (e *Engine) explore(v variant, budget int) *Summary {
	x := &Explorer{
		Engine:  e,
		Table:   key.NewTable(e.typeName),
		Fn:      v.fn,
		flow:    newFlow(v.fn),
		inputs:  map[ssa.Value]*key.Key{},
		waiting: make([][]*State, len(v.fn.Blocks)),
		reserve: budget * 3 / 4,
		budget:  budget,
	}
	x.bindInputs(v)
	x.observer = e.rule.Observe(x)
	x.waiting[0] = []*State{{}}
	x.runBlocks(x.order)
	if x.Partial && budget >= fullSteps && e.Spent != nil {
		e.Spent(v.fn)
	}
	// Paths are left over where a goto makes a loop with two entries.
	x.Partial = x.Partial || slices.ContainsFunc(x.waiting, func(states []*State) bool { return len(states) > 0 })
	x.observer.OnFinish(x.exits)
	return x.summarize()
}

// Now returns a moment later than all before.
func (x *Explorer) Now() Moment {
	x.clock++
	return x.clock
}

func (x *Explorer) runBlocks(blocks []*ssa.BasicBlock) {
	for _, b := range blocks {
		if len(x.waiting[b.Index]) == 0 {
			continue
		}
		if l := x.loops[b]; l != nil {
			x.runLoop(l)
		} else {
			x.runBlock(b)
		}
	}
}

func (x *Explorer) runLoop(l *loop) {
	header, outer := l.blocks[0], x.iteration
	for _, st := range x.waiting[header.Index] {
		st.Pending = nil // the loop may wait for them, as often as it takes
	}
	for i := 0; i < iterations && len(x.waiting[header.Index]) > 0; i++ {
		x.iteration = i
		x.runBlock(header)
		x.runBlocks(l.blocks[1:])
		x.waiting[header.Index], l.again = l.again, nil
	}
	// A range over a slice that is known to be longer ends all the same.
	if header.Comment == "rangeindex.loop" && len(x.waiting[header.Succs[1].Index]) == 0 {
		x.iteration = iterations
		x.runBlock(header)
	}
	x.waiting[header.Index], x.iteration = nil, outer
}

func (x *Explorer) runBlock(b *ssa.BasicBlock) {
	states := x.waiting[b.Index]
	x.waiting[b.Index] = nil
	if len(b.Preds) > 1 {
		states = x.join(states, maxStates)
	}
	if len(states) == 1 && len(states[0].heap) > maxStateSize/8 {
		x.sweep(states[0])
	}
	var next []*State
	for _, instr := range b.Instrs {
		if _, ok := instr.(*ssa.Phi); ok {
			continue
		}
		if x.budget -= len(states); x.budget < 0 {
			x.Partial = true
			return
		}
		x.Instr, x.step = instr, x.New()
		next = next[:0]
		for _, st := range states {
			if len(st.heap)+len(st.regs)+len(st.Conditions) > maxStateSize+len(x.numbers) {
				x.Partial = true
				continue
			}
			next = x.observer.OnInstr(next, st, instr)
		}
		if states, next = next, states; len(states) > maxStates {
			states = x.join(states, maxStates)
		}
	}
}

// branch sends st down each arm of instr that it can take.
func (x *Explorer) branch(st *State, instr *ssa.If) {
	b, cond := instr.Block(), x.Value(st, instr.Cond)
	if x.iteration == iterations {
		x.follow(st, b, 1)
		return
	}
	kind, failure := Guard, FailureOf(instr.Cond)
	if failure != Undecided || IsLoopTest(instr) {
		kind = Routine
	}
	if body := b.Succs[0]; x.loops[body] != nil && !body.Dominates(b) {
		st.Pending = nil // as in runLoop, for a loop that is tested before it is entered
	}
	known := st.Truth(cond)
	for arm, want := range [...]Truth{Yes, No} {
		if known == -want {
			continue
		}
		path := st
		if known == Undecided && arm == 0 {
			path = st.Clone()
		}
		x.Assume(path, cond, want, kind)
		if want == failure {
			path.FailedAt = x.Now()
		}
		path.trail = &trail{Branch{instr, want == Yes, x.Now()}, path.trail}
		x.follow(path, b, arm)
	}
}

// FailureOf returns the outcome of cond that means an error is not nil.
func FailureOf(cond ssa.Value) Truth {
	test, ok := cond.(*ssa.BinOp)
	if !ok || !gotypes.IsError(test.X.Type()) || !gotypes.IsNil(test.X) && !gotypes.IsNil(test.Y) {
		return Undecided
	}
	if test.Op == token.NEQ {
		return Yes
	}
	return No
}

// follow moves st along an edge out of b.
func (x *Explorer) follow(st *State, b *ssa.BasicBlock, arm int) {
	succ := b.Succs[arm]
	edge, back := slices.Index(succ.Preds, b), succ.Dominates(b)
	var phis table[*key.Key]
	for i, instr := range succ.Instrs {
		phi, ok := instr.(*ssa.Phi)
		if !ok {
			break
		}
		v := x.Value(st, phi.Edges[edge])
		if _, isCount := phi.Edges[edge].(*ssa.BinOp); back && isCount && gotypes.IsInteger(phi.Type()) && phi.Comment != "rangeindex" {
			v = x.Fresh(key.Unknown, x.step, i) // any later iteration
		}
		phis.set(x.numbers[phi], v)
	}
	live := &x.liveIn[succ.Index]
	st.regs = slices.DeleteFunc(st.regs, func(e entry[*key.Key]) bool { return live.Bit(int(e.key)) == 0 })
	for _, e := range phis {
		st.regs.set(e.key, e.value)
	}
	if back {
		x.observer.OnIterate(st, succ)
		st.expireValues()
		x.loops[succ].again = append(x.loops[succ].again, st)
	} else {
		x.waiting[succ.Index] = append(x.waiting[succ.Index], st)
	}
}

// exit ends a path at a return statement. Its results become its registers.
func (x *Explorer) exit(st *State, ret *ssa.Return) {
	results := x.values(st, ret.Results)
	st.regs, st.Pending = nil, nil
	for i, result := range results {
		st.regs.set(int32(i), result)
	}
	x.observer.OnReturn(st, ret, results)
	x.exits = append(x.exits, st)
}
