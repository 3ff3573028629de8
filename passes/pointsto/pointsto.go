// Package pointsto defines the pass that every aliasvet check builds on, and
// that other analyzers may require too.
//
// It carries a pointer analysis across packages by means of facts. The user's
// own code travels in full, up to a cap, and dependencies as summaries. A
// package is solved only if its result is queried.
//
// In a library the world is open: exported functions may be called with
// anything, and exported fields and variables may hold anything. In a main
// package it is closed. Tests are entry points.
package pointsto

import (
	"fmt"
	"math"
	"reflect"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/fact"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/passes/internal/effects"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// Analyzer computes points-to information. Its result is a [*Result].
var Analyzer = &analysis.Analyzer{
	Name:       "pointsto",
	Doc:        "compute points-to information for later passes",
	Run:        run,
	ResultType: reflect.TypeFor[*Result](),
	FactTypes:  append(effects.FactTypes(), new(packageFact), new(noReturnFact)),
}

var (
	budget  uint64
	factCap uint
	mode    solve.Mode
)

func init() {
	Analyzer.Flags.BoolVar(&contain.Fatal, "debug", false, "make an internal error fatal")
	Analyzer.Flags.Var(&mode, "mode", "the `name` of the abstraction of fields and contexts, such as field-sensitive, 2-object or 1H-call")
	Analyzer.Flags.Uint64Var(&budget, "budget", 50_000_000, "the most `steps` that solving one package may take, or 0 for no limit")
	Analyzer.Flags.UintVar(&factCap, "cap", 4<<20, "the most compressed `bytes` of your own code that a package passes on in full")
}

// A Result is the SSA form of a package and what its values point to.
type Result struct {
	// Pkg is the package in SSA form. It is nil, and Funcs is empty, if the
	// package could not be built or is a generated test main.
	Pkg *ssa.Package

	// Funcs lists the functions declared in the package in source order, each
	// followed by its literals, and last the package initializer.
	Funcs []*ssa.Function

	// Own reports whether the package is the user's own code.
	Own bool

	// Pointer answers queries about the values of Funcs. It solves the
	// package's constraints on the first query.
	Pointer *pointer.Result
}

// A packageFact is an encoded [fact.Fact].
type packageFact struct{ Data []byte }

func (*packageFact) AFact() {}

func (*packageFact) String() string { return "constraints" }

func run(pass *analysis.Pass) (any, error) {
	res := &Result{Own: isOwn(pass), Pointer: new(pointer.Result)}
	if isTestMain(pass) {
		return res, nil
	}
	imports, err := importFacts(pass)
	if err != nil {
		return nil, err
	}
	noReturn, err := neverReturning(pass)
	if err != nil {
		return nil, err
	}
	var exported *fact.Fact
	if !contain.Do("package "+pass.Pkg.Path(), func() {
		pkg, funcs := buildSSA(pass, noReturn)
		unit := &engine.Unit{
			Pkg:      pkg,
			Own:      res.Own,
			Imports:  imports,
			Unseen:   func() engine.Unseen { return findUnseen(pass, pkg) },
			TestVars: func() []string { return testVars(pass) },
			Policy:   mode.Policy(pass.Fset, solve.Default),
			Budget:   int64(min(budget, math.MaxInt64)),
			Cap:      int(min(factCap, math.MaxInt)),
		}
		if importable(pass) {
			exported = unit.Fact()
		}
		res.Pkg, res.Funcs, res.Pointer = pkg, funcs, (*pointer.Result)(unit.Result())
	}) {
		exported = engine.OpaqueFact(pass.Pkg.Path(), imports)
	}
	if res.Pkg != nil {
		contain.Do("package "+pass.Pkg.Path(), func() {
			(*engine.Result)(res.Pointer).SetSummaries(effects.Infer(pass, res.Funcs, res.Own, importable(pass)))
		})
	}
	if exported != nil {
		pass.ExportPackageFact(&packageFact{exported.Encode()})
	}
	return res, nil
}

// importFacts returns the facts of the direct imports. Some drivers offer more,
// but using those would make the findings depend on the driver.
func importFacts(pass *analysis.Pass) (map[string]*fact.Fact, error) {
	facts := make(map[string]*fact.Fact)
	for _, pkg := range pass.Pkg.Imports() {
		var encoded packageFact
		if !pass.ImportPackageFact(pkg, &encoded) {
			continue
		}
		f, err := fact.Parse(encoded.Data)
		if err != nil {
			return nil, fmt.Errorf("importing %s: %w", pkg.Path(), err)
		}
		facts[pkg.Path()] = f
	}
	return facts, nil
}
