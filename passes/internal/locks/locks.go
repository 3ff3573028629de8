// Package locks follows mutexes along paths, and finds those that one exit
// forgets to unlock and those that are unlocked when they are not locked.
//
// It is a rule for package paths. A function's summary gives its net effect on
// each mutex, so helpers that lock or unlock for their callers need no
// annotation. To return holding a lock is no fault in itself. The evidence is a
// contradiction, in the sense of Engler and others ("Bugs as deviant behavior",
// 2001): another exit releases the lock, and nobody takes it over from this one.
package locks

import (
	"cmp"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"sync"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"golang.org/x/tools/go/analysis"
)

// Analyzer summarizes functions for their importers. Its result is a [*Result].
var Analyzer = &analysis.Analyzer{
	Name:       "locks",
	Doc:        "summarize what functions lock and unlock",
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

// Findings are the faults with mutexes in a package.
type Findings struct {
	Leaks   []Leak
	Misuses []Misuse
}

// An Operation is a call that locks or unlocks a mutex.
type Operation struct {
	paths.Site
	Direct bool // it is a method of the mutex, not a helper
	Shared bool // the lock is for reading
}

// Subject names the mutex in the user's words, given the syntax of the call.
func (o Operation) Subject(call explore.Operation) string {
	if operand := call.Operand(0); o.Direct && operand != nil {
		return types.ExprString(operand)
	}
	return "the mutex of " + call.Callee()
}

// A Leak is a lock that a path does not release.
type Leak struct {
	Lock     Operation
	Exit     paths.Site     // a return, the end of the function, or a call that locks it again
	Branches []paths.Branch // from the one to the other
}

// A Misuse is an unlock of a mutex that is not locked.
type Misuse struct {
	Unlock   Operation
	Before   Operation // an unlock or, if it differs in Shared, a lock of the other kind
	Branches []paths.Branch
}

// A rule is the analysis of one package.
type rule struct {
	*explore.Engine
	suspects []suspect
	misuses  map[token.Pos]Misuse

	takenOver map[token.Pos]bool // the locks that some caller of their function releases
	releasers map[string]bool    // the mutexes, by name, that some function unlocks for another
}

func run(pass *analysis.Pass) (any, error) {
	r := &rule{misuses: map[token.Pos]Misuse{}, takenOver: map[token.Pos]bool{}, releasers: map[string]bool{}}
	if r.Engine = explore.NewEngine(pass, r, func() explore.Fact { return new(fact) }); r.Engine == nil {
		return &Result{Findings: func() Findings { return Findings{} }}, nil
	}
	if r.Own {
		r.Export(new(fact), func(callee *fate.Callee) bool { return hasEffect(r.Summary(callee)) })
	}
	return &Result{Findings: sync.OnceValue(r.check)}, nil
}

// check explores every function that could hold a finding.
func (r *rule) check() (findings Findings) {
	for _, fn := range r.Funcs {
		if fn.Syntax() != nil {
			r.Summary(r.Static(fn))
		}
	}
	for _, s := range r.suspects {
		if !r.isIntended(s) {
			findings.Leaks = append(findings.Leaks, s.Leak)
		}
	}
	slices.SortStableFunc(findings.Leaks, func(a, b Leak) int { return cmp.Compare(a.Lock.Pos, b.Lock.Pos) })
	findings.Leaks = slices.CompactFunc(findings.Leaks, func(a, b Leak) bool { return a.Lock.Pos == b.Lock.Pos })
	for _, m := range r.misuses {
		findings.Misuses = append(findings.Misuses, m)
	}
	slices.SortFunc(findings.Misuses, func(a, b Misuse) int { return cmp.Compare(a.Unlock.Pos, b.Unlock.Pos) })
	return findings
}
