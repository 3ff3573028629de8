package engine

import (
	"maps"
	"slices"
	"sync"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// Result returns the package's solution, which is computed on first use.
func (u *Unit) Result() *Result {
	r := new(Result)
	r.compute = func() (solution *Solution) {
		contain.Do("package "+u.Pkg.Pkg.Path(), func() {
			v := u.view()
			if solution = u.solve(v); solution == nil {
				r.fallback = sync.OnceValue(v.demand)
			}
		})
		return solution
	}
	return r
}

// A view is the program as one package sees it.
type view struct {
	unit   *Unit
	path   string
	body   func(symbol string) *constraint.Func // of the package
	api    *constraint.API
	sealed map[string]bool

	// main is set if the package is a program, which nothing imports.
	main bool

	// For the package under analysis: its tests, and the variables that they assign.
	tests    *constraint.Symbols
	testVars constraint.Symbols
}

// Func implements [constraint.Linker].
func (v *view) Func(symbol string, _ []*symtype.Type) *constraint.Func {
	pkg := constraint.PkgOf(symbol)
	switch {
	case pkg == v.path:
		return v.body(symbol)
	case symbol == constraint.Init(pkg) && !v.main:
		return nil // it can only set variables that count as unknown
	}
	return v.unit.orModel(v.unit.imports.function(symbol), symbol)
}

// horizonOps is how many ops of other packages a library follows in full.
const horizonOps = 3000

// A horizon links a library to the nearest code of other packages in full, and to
// summaries beyond, so that its cost does not grow with all that lies below it.
// That is sound because no other package is sealed.
type horizon struct {
	*view
	ops int
}

// Func implements [constraint.Linker].
func (h *horizon) Func(symbol string, typeArgs []*symtype.Type) *constraint.Func {
	if h.main || constraint.PkgOf(symbol) == h.path {
		return h.view.Func(symbol, typeArgs)
	}
	if h.ops > horizonOps {
		return h.unit.imports.anySummary(symbol)
	}
	fn := h.view.Func(symbol, typeArgs)
	if fn != nil && fn.Origin == constraint.Lowered {
		h.ops += len(fn.Ops)
	}
	return fn
}

func (u *Unit) view() *view {
	u.init()
	src := u.source()
	v := &view{unit: u, path: u.path, body: src.body, api: src.api, sealed: make(map[string]bool), main: u.isProgram()}
	if v.main {
		v.close()
	}
	v.sealed[u.path] = true
	if slices.ContainsFunc(src.funcs, func(fn *ssa.Function) bool { return gotypes.InTestFile(fn.Prog.Fset, fn.Pos()) }) {
		v.tests = new(src.Exported(u.Pkg, true))
	}
	for _, name := range u.TestVars() {
		if g := u.Pkg.Var(name); g != nil && !gotypes.InTestFile(u.Pkg.Prog.Fset, g.Pos()) {
			src.AddSymbol(&v.testVars, g)
		}
	}
	return v
}

func (u *Unit) solve(v *view) *Solution {
	solution := v.solve()
	if solution == nil {
		contain.Tellf("package %s is over the solver's budget, so it is analyzed only in part", u.path)
		return nil
	}
	if solution.Findings.Partial {
		contain.Tellf("package %s is over the budget for proofs, so some assertions and calls are not checked", u.path)
	}
	solution.Lowerer = u.source().Lowerer
	u.dropSettled(&solution.Findings)
	return solution
}

// isProgram reports whether the package is a command. The main of a plugin is missing or empty.
func (u *Unit) isProgram() bool {
	main := u.Pkg.Func("main")
	return u.Pkg.Pkg.Name() == "main" && main != nil && len(main.Blocks) > 0 && len(main.Blocks[0].Instrs) > 1
}

// close seals the packages that only this program can use.
func (v *view) close() {
	im := v.unit.imports
	v.sealed = im.closed()
	apis := []*constraint.API{v.api}
	for _, p := range im.packages {
		if section := im.whole(p.Path); section != nil {
			apis = append(apis, section.API())
		}
	}
	for _, api := range apis {
		if api.Plugins || slices.ContainsFunc(api.Linked, func(symbol string) bool { return v.sealed[constraint.PkgOf(symbol)] }) {
			clear(v.sealed)
		}
	}
}

// solve solves the view, without contexts if it must, or returns nil if even that is over the budget.
func (v *view) solve() *Solution {
	// What is proved without the tests stands, even if they break the budget.
	var findings proof.Findings
	for _, policy := range []solve.Policy{v.unit.Policy, solve.Insensitive{}} {
		if planner, ok := policy.(solve.Planner); ok {
			if first := v.solveWith(planner, new(proof.Findings)); first != nil {
				policy = planner.Plan(first.Solver)
			}
		}
		if solution := v.solveWith(policy, &findings); solution != nil {
			solution.Findings = findings
			return solution
		}
	}
	return nil
}

// stepsPerNode is what a set variable or call edge counts against the budget,
// which thereby bounds memory too.
const stepsPerNode = 50

func (v *view) solveWith(policy solve.Policy, findings *proof.Findings) *Solution {
	s := &Solution{Fset: v.unit.Pkg.Prog.Fset, Solver: solve.New(solve.Config{
		Linker: &horizon{view: v},
		Policy: policy,
		Sealed: func(pkg string) bool { return v.sealed[pkg] },
		Open:   !v.main,
		Budget: v.unit.Budget,
		Stop:   func(s *solve.Solver) bool { return v.unit.Budget > 0 && s.Size()*stepsPerNode > v.unit.Budget },
	})}
	subject := proof.Subject{Pkg: v.path, Fset: s.Fset, Own: v.unit.isOwn}
	if v.main {
		subject.Main = v.unit.Pkg.Func("main").Pos()
	}
	v.enter(s.Solver)
	if !s.Solve() {
		return nil
	}
	findings.Add(s.Solver, subject, false)
	if v.tests != nil {
		s.AdmitTests()
		s.Open(v.tests, true)
		if !s.Solve() {
			return nil
		}
		findings.Add(s.Solver, subject, true)
	}
	return s
}

// enter adds the entry points, but for tests.
func (v *view) enter(s entrances) {
	s.Enter(constraint.Init(v.path))
	s.Open(&v.api.Exposed, false)
	s.Open(&v.testVars, false)
	if !v.main {
		s.Open(&v.api.Exported, true)
		for _, field := range v.api.Unset {
			s.Unset(field.Struct, field.Index)
		}
		return
	}
	s.Enter(v.path + ".main")
	for _, path := range slices.Sorted(maps.Keys(v.sealed)) {
		if path != v.path {
			s.Enter(constraint.Init(path))
			s.Open(&v.unit.imports.whole(path).API().Exposed, false)
		}
	}
}

// dropSettled removes the findings in other packages that one of the packages
// on the way reports by itself. Solving those again here, which is seldom needed,
// costs less than solving every package for the sake of its fact.
func (u *Unit) dropSettled(findings *proof.Findings) {
	reported := make(map[*constraint.Op]bool)
	solved := make(map[string]bool)
	settled := func(fault proof.Fault) bool {
		for _, path := range fault.Through {
			section := u.imports.whole(path)
			if solved[path] || section == nil {
				continue
			}
			solved[path] = true
			v := &view{unit: u, path: path, body: section.Func, api: section.API(), sealed: map[string]bool{path: true}}
			if s := v.solve(); s != nil {
				for _, finding := range s.Findings.List {
					if fault := finding.Where(); !fault.Inventory {
						reported[fault.Op] = true
					}
				}
			}
		}
		return reported[fault.Op]
	}
	findings.List = slices.DeleteFunc(findings.List, func(f proof.Finding) bool { return settled(f.Where()) })
}
