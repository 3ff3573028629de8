// Package operand follows the operands of type assertions and dynamic calls along
// paths, for the faults that happen on some runs only.
//
// The points-to analysis proposes the sites that a nil, or a value of another type,
// may reach. The path engine explores their functions and, while the operand is an
// input, their callers. A site is confirmed if one thing is enough to make it fail:
// nothing at all, the failure of a call, or the outcome of one test. A fault that
// takes two coincidences is left alone, as the program may know that they exclude
// each other. This is the rule that Hovemeyer and Pugh give for null pointers in
// "Finding more null pointer bugs, but not too many" (2007).
package operand

import (
	"cmp"
	"go/token"
	"reflect"
	"slices"
	"sync"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/wire"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// Analyzer summarizes the user's functions for their importers. Its result is a [*Result].
var Analyzer = &analysis.Analyzer{
	Name:       "operands",
	Doc:        "summarize what functions assert and call",
	Run:        run,
	Requires:   []*analysis.Analyzer{explore.Analyzer},
	ResultType: reflect.TypeFor[*Result](),
	FactTypes:  []analysis.Fact{new(fact)},
}

type fact struct{ explore.Summaries }

// A Result is the analysis of one package.
type Result struct {
	// Findings explores the package on its first call.
	Findings func() Findings
}

// Findings is what the paths of a package show.
type Findings struct {
	Faults []Fault
	Reads  []Read
}

// A Fault is a site that a path reaches with a value that makes it panic.
type Fault struct {
	proof.Fault
	Held  string // the dynamic type, or "" for nil
	Want  string // the asserted type, if Held is set
	Cause Cause
	Steps []report.Step
}

// A Cause is what makes a site fail. If it is zero, coming by way of the calls does.
type Cause struct {
	Kind CauseKind
	Pos  token.Pos
	Text string // the call, or the test and its outcome
}

// A CauseKind is a kind of [Cause].
type CauseKind uint8

const (
	Certain CauseKind = iota
	Failure           // a call, lookup or assertion fails
	Test              // a branch goes one way
	Outcome           // a call goes one way
	NoValue           // a context was made without the value
)

func run(pass *analysis.Pass) (any, error) {
	res := &Result{Findings: func() Findings { return Findings{} }}
	if !pass.ResultOf[explore.Analyzer].(*explore.Result).Own {
		return res, nil
	}
	// The fact has an engine of its own, as it must not wait for a solution.
	exporter, checker := newRule(pass), newRule(pass)
	if exporter.Engine != nil {
		exporter.Export(new(fact), func(*fate.Callee) bool { return true })
		res.Findings = sync.OnceValue(checker.check)
	}
	return res, nil
}

// A rule is one exploration of a package.
type rule struct {
	*explore.Engine
	proposals proposals              // nil if nothing is to be reported
	relevant  map[*ssa.Function]bool // those with a proposed site, and their near callers
	findings  Findings
}

func newRule(pass *analysis.Pass) *rule {
	r := new(rule)
	r.Engine = explore.NewEngine(pass, r, func() explore.Fact { return new(fact) })
	return r
}

const (
	maxHelper  = 250 // instructions in a function that is explored only for its summary
	maxCallers = 3   // calls between the function that makes a value and the site
)

func (r *rule) Effort(callee *fate.Callee) paths.Effort {
	switch fn := callee.Body; {
	case fn.TypeParams().Len() > 0: // a path takes a value of a type parameter for the interface that holds it
		return paths.Skip
	case r.relevant[fn]:
		return paths.Full
	case paths.Size(fn) <= maxHelper:
		return paths.Brief
	}
	return paths.Skip
}

// CodeAttr has nothing to do, as no attribute is exported.
func (*rule) CodeAttr(*wire.Codec, *paths.Attr) {}

// check explores the functions that hold a proposed site, and those that a latent one leads to.
func (r *rule) check() Findings {
	r.proposals = proposalsOf(r.Pass)
	roots, callers := r.roots(), explore.Callers(r.Pass)
	r.relevant = make(map[*ssa.Function]bool)
	for depth, level := 0, roots; depth <= maxCallers; depth++ {
		var above []*ssa.Function
		for _, fn := range level {
			if !r.relevant[fn] {
				r.relevant[fn], above = true, append(above, callers[fn]...)
			}
		}
		level = above
	}
	done := make(map[*ssa.Function]bool)
	for queue := roots; len(queue) > 0; queue = queue[1:] {
		if fn := queue[0]; r.relevant[fn] && !done[fn] {
			if done[fn] = true; r.isLatent(r.Static(fn)) {
				queue = append(queue, callers[fn]...)
			}
		}
	}
	slices.SortStableFunc(r.findings.Faults, func(a, b Fault) int { return cmp.Compare(a.At.Pos, b.At.Pos) })
	return r.findings
}

// roots returns the functions outside tests that hold a proposed site, or call
// another package's function that does.
func (r *rule) roots() (roots []*ssa.Function) {
	for _, fn := range r.Funcs {
		if fn.Syntax() == nil || gotypes.InTestFile(r.Fset, fn.Pos()) {
			continue
		}
		for instr := range gotypes.Instructions(fn) {
			if r.proposals.at(instr) != nil || r.callsLatentImport(instr) {
				roots = append(roots, fn)
				break
			}
		}
	}
	return roots
}

func (r *rule) callsLatentImport(instr ssa.Instruction) bool {
	call, ok := instr.(ssa.CallInstruction)
	if !ok || call.Common().StaticCallee() == nil {
		return false
	}
	callee := r.Callee(call.Common())
	return callee.Body == nil && r.isLatent(callee)
}

// isLatent reports whether callee leaves a proposed site for its callers to judge.
func (r *rule) isLatent(callee *fate.Callee) bool {
	s := r.Summary(callee)
	return s != nil && slices.ContainsFunc(s.Events, func(ev paths.EventRecord) bool { return r.proposals.of(ev.Site, ev.Name) != nil })
}
