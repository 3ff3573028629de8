// Package typestate follows resources through their protocols, and finds uses
// after a close and resources that are left open.
//
// It is a rule for package paths. As in Bodden, Lam and Hendren's analysis
// ("Instance keys", 2007), state belongs to objects, not variables, and objects
// can be tied together: a writer over a file, a statement within a transaction.
// A use of an input is a latent event, which each caller judges.
//
// When a path has assumed a condition that could be the program's own record of
// what is closed, it proves nothing.
package typestate

import (
	"cmp"
	"go/token"
	"reflect"
	"slices"
	"sync"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// Analyzer summarizes functions for their importers. Its result is a [*Result].
var Analyzer = &analysis.Analyzer{
	Name:       "typestate",
	Doc:        "summarize what functions open, use and close",
	Run:        run,
	Requires:   []*analysis.Analyzer{explore.Analyzer},
	ResultType: reflect.TypeFor[*Result](),
	FactTypes:  []analysis.Fact{new(fact)},
}

type fact struct{ explore.Summaries }

// A Result is the analysis of one package.
type Result struct {
	// Findings explores the rest of the package on its first call.
	Findings func() Findings
}

// A rule is the analysis of one package.
type rule struct {
	*explore.Engine
	findings Findings
	active   map[*ssa.Function]bool
	kept     map[openingID]bool
	leaked   map[openingID]bool
	misuses  map[*ssa.Function][]Misuse // by the declared function that showed them
	misused  map[token.Pos]bool
}

func run(pass *analysis.Pass) (any, error) {
	r := &rule{active: map[*ssa.Function]bool{}, kept: map[openingID]bool{}, leaked: map[openingID]bool{}, misuses: map[*ssa.Function][]Misuse{}, misused: map[token.Pos]bool{}}
	if r.Engine = explore.NewEngine(pass, r, func() explore.Fact { return new(fact) }); r.Engine == nil {
		return &Result{Findings: func() Findings { return Findings{} }}, nil
	}
	// Protocols describe the standard library, and of other dependencies only
	// what opens or closes something is worth the cost.
	if r.Own || !explore.IsStandard(pass) {
		r.Export(new(fact), func(callee *fate.Callee) bool { return r.Own || r.mayBeActive(callee) })
	}
	return &Result{Findings: sync.OnceValue(r.check)}, nil
}

// check explores every function that could hold a finding.
func (r *rule) check() Findings {
	for _, fn := range r.Funcs {
		if callee := r.Static(fn); fn.Syntax() != nil && r.mayBeActive(callee) {
			r.Summary(callee)
		}
	}
	slices.SortStableFunc(r.findings.Misuses, func(a, b Misuse) int { return cmp.Compare(a.Pos, b.Pos) })
	slices.SortStableFunc(r.findings.Leaks, func(a, b Leak) int { return cmp.Compare(a.Call.Pos(), b.Call.Pos()) })
	return r.findings
}

// An observer follows the resources of one function.
type observer struct {
	paths.Base
	rule *rule

	adopted   []resource                   // made by the call being applied
	fed       []*key.Key                   // the pipes that the goroutine being started uses
	reads     map[*key.Key]*ssa.BasicBlock // where each input is first read
	returns   map[*paths.State]*ssa.Return
	leaks     []Leak
	suspects  []Misuse                     // closed streams that were handed over
	handedOn  map[ssa.CallInstruction]bool // openings whose resource left the function on some path
	finished  map[ssa.CallInstruction]bool // openings whose resource some path closes
	committed map[ssa.CallInstruction]bool // openings whose transaction some path commits after lending it
}

func (r *rule) Observe(x *paths.Explorer) paths.Observer {
	return &observer{
		Base:      paths.Base{Explorer: x},
		rule:      r,
		reads:     map[*key.Key]*ssa.BasicBlock{},
		returns:   map[*paths.State]*ssa.Return{},
		handedOn:  map[ssa.CallInstruction]bool{},
		finished:  map[ssa.CallInstruction]bool{},
		committed: map[ssa.CallInstruction]bool{},
	}
}

func (x *observer) OnFinish(exits []*paths.State) {
	x.findUnfinished(exits)
	x.noteGivingUp(exits)
	x.reportLeaks()
	for _, m := range x.suspects { // no path has shown their use
		x.addMisuse(m)
	}
}
