package typeassert

import (
	_ "embed"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/passes/internal/help"
	"github.com/aliasvet/aliasvet/passes/internal/verdict"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

//go:embed doc.go
var doc string

// Analyzer reports type assertions that panic or never succeed.
var Analyzer = &analysis.Analyzer{
	Name:     "typeassert",
	Doc:      help.Text(doc, "typeassert"),
	Requires: verdict.Requires,
	Run:      run,
}

var all, mayFail bool

func init() {
	Analyzer.Flags.BoolVar(&all, "all", false, "report every assertion or case that can never succeed")
	Analyzer.Flags.BoolVar(&mayFail, "mayfail", false, "report every single-result assertion that is not proven safe")
}

// The categories of findings.
const (
	catPanics     = "panics"
	catNearMiss   = "nearmiss"
	catStored     = "stored"
	catExcluded   = "excluded"
	catNilTest    = "niltest"
	catWidening   = "widening"
	catTarget     = "target"
	catImpossible = "impossible"
	catMayFail    = "mayfail"
)

type checker struct {
	*verdict.Reporter
	keys *key.Numbering
}

// run reports the strongest finding at each site.
func run(pass *analysis.Pass) (any, error) {
	r := verdict.NewReporter(pass)
	c := checker{r, key.NewNumbering(r.Code.Pointer)}
	c.reportProved(catPanics, catNearMiss)
	for _, fn := range c.Code.Funcs {
		contain.Do(fn.Name(), func() { c.checkFunc(fn) })
	}
	for _, f := range c.Paths().Faults {
		if !f.Op.Kind.IsCall() {
			value, _ := c.Operand(f.Fault)
			c.ReportConfirmed(f, "type assertion", value)
		}
	}
	contain.Do("package "+pass.Pkg.Path(), func() {
		c.checkReads()
		c.checkMisuses()
	})
	c.reportProved(catImpossible, catMayFail)
	return nil, nil
}

// checkFunc reports what the code of fn shows by itself.
func (c checker) checkFunc(fn *ssa.Function) {
	for instr := range gotypes.Instructions(fn) {
		if call, ok := instr.(*ssa.Call); ok {
			c.checkTarget(call)
		}
	}
	if len(fn.Blocks) > 0 {
		c.checkClauses(fn.Blocks[0], nil)
	}
}
