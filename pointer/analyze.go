package pointer

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/ssa"
)

// A Config says what to analyze, and how.
type Config struct {
	// Packages are where the analysis starts: at main in a command or a test's
	// main package, and at every exported name in a library. They must belong
	// to one program, which should have the syntax of all their dependencies.
	Packages []*ssa.Package

	// Mode names the abstraction of fields and contexts; see the package
	// documentation. The empty string means "default".
	Mode string

	// Budget is the number of steps after which to give up, counting both work
	// and memory. Zero means a billion.
	Budget int64

	// Progress, if set, is called often with the number of steps taken so far.
	Progress func(steps int64)
}

// ErrBudget is wrapped by the error of an analysis that needs more steps than
// its budget allows, or more memory than GOMEMLIMIT or the machine does, or that
// meets a struct of more than 65,536 nested fields.
var ErrBudget = engine.ErrBudget

// Analyze analyzes a whole program, which it builds if need be.
// If ctx is done first, it returns the cause.
func Analyze(ctx context.Context, config Config) (*Result, error) {
	mode, err := solve.ParseMode(config.Mode)
	if err != nil {
		return nil, err
	}
	if err := config.check(); err != nil {
		return nil, err
	}
	config.Packages[0].Prog.Build()
	options := engine.Options{Mode: mode, Budget: cmp.Or(config.Budget, engine.DefaultBudget), Progress: config.Progress}
	var r *engine.Result
	fault := contain.Try(func() { r, err = engine.Analyze(ctx, config.Packages, options) })
	if _, isLimit := errors.AsType[contain.Limit](fault); isLimit {
		return nil, fmt.Errorf("the program is %w: %v", ErrBudget, fault)
	} else if fault != nil {
		return nil, fmt.Errorf("internal error in the pointer analysis: %v", fault)
	}
	return (*Result)(r), err
}

func (config Config) check() error {
	if len(config.Packages) == 0 {
		return errors.New("no packages to analyze")
	}
	if config.Budget < 0 {
		return fmt.Errorf("the budget, %d, is negative", config.Budget)
	}
	for _, pkg := range config.Packages {
		if pkg == nil {
			return errors.New("a package to analyze is nil, as ssautil leaves one that has errors")
		}
		if pkg.Prog != config.Packages[0].Prog {
			return fmt.Errorf("%s and %s belong to different programs", config.Packages[0], pkg)
		}
	}
	return nil
}

// CallGraph returns the graph of the reachable functions, which is the same at
// each call. Its root calls the entry points, and any function that only code
// outside the analysis calls.
//
// It has no wrappers: an edge leads to the declared method. A call of an unknown
// value has an edge to each function that it might be. Functions that reflection
// may call are callees of package reflect. An edge has no Site if the caller is
// the root, assembly or the runtime.
//
// In the result of the pointsto pass, the graph has only the package's own calls.
func (r *Result) CallGraph() *callgraph.Graph {
	var graph *callgraph.Graph
	r.use(func(s *engine.Solution) { graph = s.CallGraph() })
	return cmp.Or(graph, callgraph.New(nil))
}
