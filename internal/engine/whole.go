package engine

import (
	"cmp"
	"errors"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/lower"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

// ErrBudget is the error of an analysis that has used up its budget.
var ErrBudget = errors.New("pointer analysis is over its work budget")

// A program links to the bodies of a whole SSA program.
type program struct{ *lower.Lowerer }

// Func implements [constraint.Linker].
func (p program) Func(symbol string, typeArgs []*symtype.Type) *constraint.Func {
	if fn := p.Model(symbol); fn != nil {
		return fn
	}
	if fn := p.Lookup(symbol, typeArgs); fn != nil {
		return p.Body(fn).Func
	}
	return nil
}

// Analyze solves a built program from the given packages: from main if they
// have one, and otherwise from all that they export.
func Analyze(prog *ssa.Program, roots []*ssa.Package, policy solve.Policy, budget int64) (*Result, error) {
	l := lower.New(symtype.NewConverter(prog.Fset), nil)
	sealed := make(map[string]bool)
	for _, pkg := range slices.SortedFunc(slices.Values(prog.AllPackages()), func(a, b *ssa.Package) int {
		return cmp.Compare(a.Pkg.Path(), b.Pkg.Path())
	}) {
		l.Declare(pkg)
		sealed[l.Converter().Path(pkg.Pkg)] = len(pkg.Func("init").Blocks) > 0
	}
	for fn := range ssautil.AllFunctions(prog) {
		if lower.IsExpanded(fn) {
			l.Name(fn)
		}
	}

	isMain := func(pkg *ssa.Package) bool { return pkg.Pkg.Name() == "main" && pkg.Func("main") != nil }
	s := solve.New(solve.Config{
		Linker: program{l},
		Policy: policy,
		Sealed: func(pkg string) bool { return sealed[pkg] },
		Open:   slices.ContainsFunc(roots, func(pkg *ssa.Package) bool { return !isMain(pkg) }),
		Budget: budget,
	})
	s.AdmitTests()
	for _, pkg := range roots {
		s.Enter(l.Name(pkg.Func("init")))
		if isMain(pkg) {
			s.Enter(l.Name(pkg.Func("main")))
		} else {
			s.Open(new(l.Exported(pkg, false)), true)
			s.Open(new(l.Exported(pkg, true)), true)
		}
	}
	if !s.Solve() {
		return nil, ErrBudget
	}
	return &Result{solution: &Solution{Solver: s, Lowerer: l, Fset: prog.Fset}}, nil
}
