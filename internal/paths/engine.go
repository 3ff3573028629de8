package paths

import (
	"go/token"
	"go/types"
	"strings"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

// A Config describes a package to explore.
type Config struct {
	*fate.Inferrer
	Fset   *token.FileSet
	Pkg    *types.Package
	Module string // the path of its module, or ""
	Prog   *ssa.Program
	Funcs  []*ssa.Function

	// Points is nil if solving would cost too much, as for a dependency.
	Points *pointer.Result

	// WithoutKeys gives each load from shared memory a key of its own, in order to
	// measure what keys add.
	WithoutKeys bool

	// Imported returns the summary of another package's function, or nil.
	Imported func(name string) *Summary

	// Spent, if not nil, is told of a function whose Full effort was not enough.
	Spent func(*ssa.Function)
}

// An Engine explores the functions of one package for one rule. It may not be
// used concurrently.
type Engine struct {
	Config
	rule      Rule
	numbering *key.Numbering

	summaries map[*ssa.Function]*Summary // nil while under way, or if there is none
	variants  map[variant]*Summary       // likewise
	numbered  int32                      // summaries so far
	functions map[string]*fate.Callee    // those that keys name
	types     map[string]types.Type      // likewise
	typeNames map[types.Type]string
	mutable   map[*types.Var]bool // the fields that are written after construction
}

// New returns an engine for rule.
func New(config Config, rule Rule) *Engine {
	return &Engine{
		Config:    config,
		rule:      rule,
		numbering: key.NewNumbering(config.Points),
		summaries: map[*ssa.Function]*Summary{},
		variants:  map[variant]*Summary{},
		functions: map[string]*fate.Callee{},
		types:     map[string]types.Type{},
		typeNames: map[types.Type]string{},
	}
}

// Summary returns the summary of callee, or nil if it has none. It explores a
// function of the package when first asked about it.
func (e *Engine) Summary(callee *fate.Callee) *Summary {
	fn := callee.Body
	if fn == nil {
		return e.Imported(callee.Name)
	}
	s, ok := e.summaries[fn]
	if !ok {
		e.summaries[fn] = nil
		contain.Do(callee.Name, func() {
			switch e.rule.Effort(callee) {
			case Full:
				s = e.explore(variant{fn: fn}, fullSteps+stepsPerInstr*Size(fn))
			case Brief:
				s = e.explore(variant{fn: fn}, briefSteps)
			}
		})
		e.summaries[fn] = s
	}
	return s
}

// Size returns the number of instructions in fn.
func Size(fn *ssa.Function) (n int) {
	for _, b := range fn.Blocks {
		n += len(b.Instrs)
	}
	return n
}

// Function returns the function that a key names.
func (e *Engine) Function(name string) *fate.Callee {
	callee := e.functions[name]
	if callee == nil {
		callee = e.Named(name, nil)
		e.functions[name] = callee
	}
	return callee
}

// IsNear reports whether callee may know of this package's variables. Other
// functions are taken to write only what they are given.
func (e *Engine) IsNear(callee *fate.Callee) bool {
	if callee == nil || callee.Body != nil {
		return true
	}
	return !callee.KeepsToItself() && e.IsOwn(callee)
}

// IsOwn reports whether callee belongs to the module being checked.
func (e *Engine) IsOwn(callee *fate.Callee) bool {
	pkg := gotypes.PackageOf(callee.Name)
	return callee.Body != nil || pkg == e.Pkg.Path() || e.Module != "" && strings.HasPrefix(pkg+"/", e.Module+"/")
}
