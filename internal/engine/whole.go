package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// ErrBudget is the error of an analysis that has used up its budget.
var ErrBudget = errors.New("over budget")

const (
	// DefaultBudget is a few times what the largest programs in the Go
	// distribution need in the default mode.
	DefaultBudget = 1_000_000_000

	// sizeCost is the charge for a set variable or call edge, on top of the
	// work done on it. It makes the budget bound memory as well as time.
	sizeCost = 64
)

// defaultPolicy returns the default policy for a program that declares n
// functions. The larger it is, the more contexts cost and the less they change.
func defaultPolicy(n int) solve.Selective {
	return solve.Selective{Depth: 2, Allowance: min(max(1_500_000/(n+1), 100), 1200), Total: max(100_000-5*n, 20_000)}
}

// Options are the parameters of [Analyze].
type Options struct {
	Mode     solve.Mode
	Budget   int64
	Progress func(steps int64) // may be nil
}

// Analyze solves a built program from the given packages: from main in those
// that have one, and from all that the others export.
func Analyze(ctx context.Context, roots []*ssa.Package, options Options) (*Result, error) {
	p := link(roots[0].Prog)
	limit := &limit{ctx: ctx, Options: options, memory: memoryLimit()}
	policy := options.Mode.Policy(p.prog.Fset, defaultPolicy(p.declared))
	for {
		config := p.config(roots, policy)
		config.Stop = limit.exceeded
		s := solve.New(config)
		p.enter(s, roots)
		if !s.Solve() {
			return nil, limit.err
		}
		planner, ok := policy.(solve.Planner)
		if !ok {
			return &Result{solution: &Solution{Solver: s, Lowerer: p.Lowerer, Fset: p.prog.Fset, program: p}}, nil
		}
		policy, limit.spent = planner.Plan(s), limit.steps(s)
	}
}

// IsMain reports whether pkg is a command.
func IsMain(pkg *ssa.Package) bool { return pkg.Pkg.Name() == "main" && pkg.Func("main") != nil }

// config returns how to solve the program from roots.
func (p *program) config(roots []*ssa.Package, policy solve.Policy) solve.Config {
	return solve.Config{
		Linker: p,
		Policy: policy,
		Sealed: func(pkg string) bool { return p.sealed[pkg] },
		Open:   p.partial || slices.ContainsFunc(roots, func(pkg *ssa.Package) bool { return !IsMain(pkg) }),
		Whole:  true,
	}
}

// enter adds the entry points.
func (p *program) enter(s entrances, roots []*ssa.Package) {
	s.AdmitTests()
	for _, pkg := range roots {
		s.Enter(p.Name(pkg.Func("init")))
		if IsMain(pkg) {
			s.Enter(p.Name(pkg.Func("main")))
		} else {
			s.Open(new(p.Exported(pkg, false)), true)
			s.Open(new(p.Exported(pkg, true)), true)
		}
	}
	for _, pkg := range imported(roots) {
		s.Open(p.exposed(pkg), false)
		if pkg.Pkg.Path() == "plugin" {
			p.openToPlugins(s, roots)
		}
	}
	s.Enter(model.Faults)
}

// openToPlugins lets a plugin use what the program's packages export. The standard
// library is left out, or every program that loads one would be all unknown.
func (p *program) openToPlugins(s entrances, roots []*ssa.Package) {
	for _, pkg := range imported(roots) {
		if !p.isStandard(pkg) {
			s.Open(new(p.Exported(pkg, false)), false)
		}
	}
}

// imported returns roots and all that they import, and the runtime.
func imported(roots []*ssa.Package) (all []*ssa.Package) {
	seen := make(map[*ssa.Package]bool)
	var visit func(*ssa.Package)
	visit = func(pkg *ssa.Package) {
		if pkg != nil && !seen[pkg] {
			seen[pkg], all = true, append(all, pkg)
			for _, next := range pkg.Pkg.Imports() {
				visit(pkg.Prog.Package(next))
			}
		}
	}
	for _, pkg := range roots {
		visit(pkg)
	}
	visit(roots[0].Prog.ImportedPackage("runtime"))
	return all
}

// A limit decides when an analysis has to stop.
type limit struct {
	Options
	ctx    context.Context
	memory uint64
	spent  int64 // by an earlier solver
	err    error
}

func (l *limit) steps(s *solve.Solver) int64 { return l.spent + s.Work() + sizeCost*s.Size() }

func (l *limit) exceeded(s *solve.Solver) bool {
	steps := l.steps(s)
	switch {
	case l.ctx.Err() != nil:
		l.err = context.Cause(l.ctx)
	case steps > l.Budget:
		l.err = fmt.Errorf("mode %s is %w: it takes more than %d steps on this program", l.Mode, ErrBudget, l.Budget)
	case overMemory(l.memory):
		l.err = fmt.Errorf("mode %s is %w: it takes more than %d MB of memory on this program", l.Mode, ErrBudget, l.memory>>20)
	case l.Progress != nil:
		l.Progress(steps)
	}
	return l.err != nil
}
