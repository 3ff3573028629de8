// Package typestate finds breaches of resource protocols: uses after a close,
// and resources that are never closed.
//
// It follows the paths of each function symbolically, with the typestate
// analysis of Bodden, Lam and Hendren ("Instance keys", 2007) as its model:
// state belongs to objects, not variables. A term names the object that a value
// holds on a path, and like a weak instance key it speaks for one iteration of
// a loop. Equal terms must alias and get strong updates. A write that only may
// reach an object is a weak update, after which the path claims nothing of it.
// As in a tracematch, objects can be tied together: a writer over a file, a
// statement within a transaction.
//
// Paths are merged where they meet unless they differ in a resource, so the
// conditions that lead to each typestate stay attached to it. Loops run twice.
// Paths may be left out, but not made up: when a path has assumed a condition
// that could be the program's own record of what is closed, it proves nothing.
//
// A function's paths become its summary: the uses that it makes of its inputs,
// each with its conditions, and a few cases that say what it closes, writes and
// returns. Callers evaluate the summary's terms in their own state. Where there
// is no summary, as for most dependencies, a [fate.Summary] stands in.
package typestate

import (
	"cmp"
	"reflect"
	"slices"
	"sync"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
)

// Analyzer summarizes functions for their importers. Its result is a [*Result].
var Analyzer = &analysis.Analyzer{
	Name:       "typestate",
	Doc:        "summarize what functions open, use and close",
	Run:        run,
	Requires:   []*analysis.Analyzer{pointsto.Analyzer},
	ResultType: reflect.TypeFor[*Result](),
	FactTypes:  []analysis.Fact{new(packageFact)},
}

var declared protocol.Flag

// AddFlag gives a check the flag that declares protocols. All checks share its value.
func AddFlag(check *analysis.Analyzer) {
	check.Flags.Var(&declared, "protocols",
		"comma-separated `declarations` for code you cannot annotate, such as opens:example.com/pool.Get,closes:(*example.com/pool.Lease).Return")
}

// A Result is the analysis of one package.
type Result struct {
	// Findings explores the rest of the package on its first call.
	Findings func() Findings

	// Problems lists the malformed declarations.
	Problems []protocol.Problem
}

func run(pass *analysis.Pass) (any, error) {
	res := &Result{Findings: func() Findings { return Findings{} }}
	if pass.ResultOf[pointsto.Analyzer].(*pointsto.Result).Pkg == nil || len(pass.Files) == 0 {
		return res, nil
	}
	imported := importFacts(pass)
	decls, problems := protocol.Directives(pass.Files, pass.TypesInfo)
	decls = append(decls, imported.declarations...)
	slices.SortFunc(decls, protocol.Declaration.Compare)
	decls = slices.Compact(decls)

	res.Problems = problems
	for _, pkg := range append(slices.Clone(pass.Pkg.Imports()), pass.Pkg) {
		for _, err := range declared.Check(pkg) {
			res.Problems = append(res.Problems, protocol.Problem{Pos: pass.Files[0].Package, Message: err.Error()})
		}
	}

	e := newEngine(pass, imported, slices.Concat(decls, declared))
	fact := &packageFact{declarations: decls}
	if pass.Pkg.Name() != "main" {
		e.export(fact)
	}
	pass.ExportPackageFact(fact)
	res.Findings = sync.OnceValue(e.check)
	return res, nil
}

// check explores every function that could hold a finding.
func (e *engine) check() Findings {
	for _, fn := range e.points.Funcs {
		if callee := e.Static(fn); fn.Syntax() != nil && e.sketchOf(callee).Has(fate.Active) {
			e.summary(callee)
		}
	}
	slices.SortStableFunc(e.findings.Misuses, func(a, b Misuse) int { return cmp.Compare(a.Pos, b.Pos) })
	slices.SortStableFunc(e.findings.Leaks, func(a, b Leak) int { return cmp.Compare(a.Call, b.Call) })
	return e.findings
}
