package purity

import (
	_ "embed"
	"fmt"
	"go/token"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/passes/internal/effects"
	"github.com/aliasvet/aliasvet/passes/internal/help"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

//go:embed doc.go
var doc string

// Analyzer reports calls that do nothing, and broken promises of purity.
var Analyzer = &analysis.Analyzer{
	Name:     "purity",
	Doc:      help.Text(doc, "purity"),
	Run:      run,
	Requires: []*analysis.Analyzer{pointsto.Analyzer, report.Analyzer},
}

var list bool

func init() {
	Analyzer.Flags.BoolVar(&list, "list", false, "report every side-effect-free function")
}

type checker struct {
	pass   *analysis.Pass
	code   *pointsto.Result
	syntax *syntax

	// effects knows no more of a dynamic call than its function shows. precise
	// asks the pointer analysis, which is costly, so it comes second.
	effects *effects.Package
	precise *effect.Inferrer

	exempt map[*ssa.Function]purpose // built on first use
	timed  map[*ssa.Function]map[*ssa.CallCommon]bool
}

func run(pass *analysis.Pass) (any, error) {
	code := pass.ResultOf[pointsto.Analyzer].(*pointsto.Result)
	c := &checker{pass: pass, code: code, effects: effects.Of(code.Pointer), timed: make(map[*ssa.Function]map[*ssa.CallCommon]bool)}
	if c.effects == nil {
		return nil, nil
	}
	c.precise = c.effects.Resolving(c.targets)

	c.syntax = indexSyntax(pass)
	for _, fn := range c.code.Funcs {
		contain.Do(fn.Name(), func() {
			c.checkCalls(fn)
			c.checkSetter(fn)
			c.checkAssignments(fn)
			if list {
				c.list(fn)
			}
		})
	}
	contain.Do("a promise of purity", c.checkPromises)
	return nil, nil
}

// targets returns all the functions that call may reach, or none if unsure.
func (c *checker) targets(call ssa.CallInstruction) (targets []effect.Target) {
	callees, complete := c.code.Pointer.Callees(call)
	if complete {
		for _, callee := range callees {
			targets = append(targets, effect.Target{Name: callee.Name, Func: callee.Func})
		}
	}
	return targets
}

// summary returns the most precise summary of fn.
func (c *checker) summary(fn *ssa.Function) *effect.Summary {
	if s := c.effects.Of(fn); !s.Undecided() {
		return s
	}
	return c.precise.Of(fn)
}

func (c *checker) list(fn *ssa.Function) {
	obj, ok := fn.Object().(*types.Func)
	if !ok {
		return
	}
	if s := c.summary(fn); s.Impurity() == nil {
		but := ""
		if s.Traits&effect.Validates != 0 {
			but = ", but may panic"
		}
		// This is an answer, not a finding, so nothing silences it.
		c.pass.Report(analysis.Diagnostic{Pos: obj.Pos(), Category: "list", Message: c.name(obj) + " is side-effect-free" + but})
	}
}

// name returns "F" or "T.M", with the name of its package if that is another.
func (c *checker) name(fn *types.Func) string {
	name := fn.Name()
	if recv := effect.Receiver(fn); recv != nil {
		name = recv.Name() + "." + name
	}
	if fn.Pkg() != nil && fn.Pkg() != c.pass.Pkg {
		name = fn.Pkg().Name() + "." + name
	}
	return name
}

func (c *checker) reportf(pos token.Pos, category, format string, args ...any) {
	report.Report(c.pass, report.Finding{Diagnostic: analysis.Diagnostic{
		Pos: pos, Category: category, Message: fmt.Sprintf(format, args...),
	}})
}
