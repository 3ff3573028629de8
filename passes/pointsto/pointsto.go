// Package pointsto defines the pass that every aliasvet check builds on.
package pointsto

import (
	"reflect"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/ctrlflow"
	"golang.org/x/tools/go/ssa"
)

// Analyzer computes points-to information. Its result is a [*Result].
var Analyzer = &analysis.Analyzer{
	Name:       "pointsto",
	Doc:        "compute points-to information for later passes",
	Run:        run,
	Requires:   []*analysis.Analyzer{ctrlflow.Analyzer},
	ResultType: reflect.TypeFor[*Result](),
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

func run(pass *analysis.Pass) (any, error) {
	res := &Result{Own: isOwn(pass), Pointer: new(pointer.Result)}
	if !isTestMain(pass) {
		res.Pkg, res.Funcs = buildSSA(pass)
	}
	return res, nil
}

func init() {
	Analyzer.Flags.BoolVar(&contain.Fatal, "debug", false, "make an internal error fatal")
}
