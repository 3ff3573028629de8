// Package proof lets the rules of a check judge a package's solution, and finds
// the ways by which a run gets to a faulty site, across packages.
//
// Points-to sets ignore conditions and programs do not, so a set with no good
// member is only half a proof. The other half is a way to the site from an entry
// point that passes no guard: no test of a tag, flag or nil value that might keep
// the bad value away. See reach.go for the way and branch.go for the tests.
//
// The package knows no fault. Those are the business of each [Rule].
package proof

import (
	"go/token"
	"hash/maphash"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// A Rule starts to judge a solution. It returns a function that is called for
// each op of the user's reachable code, and that passes its findings to [Prover.Record].
type Rule func(*Prover) func(op *constraint.Op, frames []*solve.Frame)

var rules []Rule

// Register adds a rule. It must be called during initialization.
//
// A check cannot wait to be handed the solution, because that is judged while it
// grows: first without the package's tests, then with them.
func Register(rule Rule) { rules = append(rules, rule) }

// A Subject is the package that findings are for.
type Subject struct {
	Pkg  string
	Fset *token.FileSet
	Own  func(pkg string) bool // reports whether a package is the user's

	// Main is the position of func main if the package is a program, and so sees
	// every caller of the others.
	Main token.Pos
}

// IsProgram reports whether the package is a command.
func (s Subject) IsProgram() bool { return s.Main.IsValid() }

// A Prover answers the rules' questions about one solution.
type Prover struct {
	*solve.Solver
	Subject
	Tests bool // the solution includes the package's tests

	out    *Findings
	effort int

	preds    map[*constraint.Func][][]int32
	defs     map[*constraint.Func][][]*constraint.Op
	wins     map[winKey]bool
	live     map[liveKey]bool
	recovers map[*solve.Frame]bool
	seed     maphash.Seed
	values   map[uint64]*Values             // by the hash of their set
	ofType   map[objectsKey][]*solve.Object // made on first use
}

// Add adds the findings that s shows. It is called once
// without the package's tests and once with them, and keeps the first finding at
// a site. So a driver that leaves the tests out finds nothing that another misses.
func (f *Findings) Add(s *solve.Solver, subject Subject, tests bool) {
	// Each rule has its own prover, so what it finds does not depend on which others there are.
	for _, rule := range rules {
		p := &Prover{
			Solver: s, Subject: subject, Tests: tests, out: f,
			preds:    make(map[*constraint.Func][][]int32),
			defs:     make(map[*constraint.Func][][]*constraint.Op),
			wins:     make(map[winKey]bool),
			live:     make(map[liveKey]bool),
			recovers: make(map[*solve.Frame]bool),
			seed:     maphash.MakeSeed(),
			values:   make(map[uint64]*Values),
		}
		p.apply(rule(p))
		f.Partial = f.Partial || p.Exhausted()
	}
}

func (p *Prover) apply(judge func(*constraint.Op, []*solve.Frame)) {
	done := make(map[*constraint.Func]bool)
	for _, frame := range p.Frames() {
		fn := frame.Func
		if fn.Origin != constraint.Lowered || done[fn] || fn.Test && !p.Tests {
			continue
		}
		done[fn] = true
		var frames []*solve.Frame
		for _, inst := range p.Instances(fn) {
			frames = append(frames, inst.Frames...)
		}
		for i := range fn.Ops {
			judge(&fn.Ops[i], frames)
		}
	}
}

// maxEffort bounds the steps that one rule takes on one solution.
const maxEffort = 2_000_000

// Spend counts steps against the rule's budget.
func (p *Prover) Spend(steps int) { p.effort += steps }

// Exhausted reports whether the budget is spent, after which nothing more is proved.
func (p *Prover) Exhausted() bool { return p.effort >= maxEffort }

// Definitions returns the ops of fn that put something in v.
func (p *Prover) Definitions(fn *constraint.Func, v constraint.Var) []*constraint.Op {
	if p.defs[fn] == nil {
		p.defs[fn] = fn.Definitions()
	}
	return p.defs[fn][v]
}
