package unclosed

import (
	_ "embed"
	"go/token"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/help"
	"github.com/aliasvet/aliasvet/passes/internal/locks"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/internal/typestate"
	"github.com/aliasvet/aliasvet/passes/unclosed/internal/owner"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

//go:embed doc.go
var doc string

// Analyzer reports resources that are never closed.
var Analyzer = &analysis.Analyzer{
	Name:     "unclosed",
	Doc:      help.Text(doc, "unclosed"),
	Requires: []*analysis.Analyzer{typestate.Analyzer, locks.Analyzer, owner.Analyzer, explore.Analyzer, report.Analyzer},
	Run:      run,
}

func init() { explore.AddFlag(Analyzer) }

// A checker applies the check's rules to one package.
type checker struct {
	pass     *analysis.Pass
	owners   *owner.Graph
	found    typestate.Findings
	reported map[token.Pos]bool
	leaked   map[ssa.Value]bool // the results that are reported as leaks on a path
}

func run(pass *analysis.Pass) (any, error) {
	showInferred(pass)
	c := &checker{
		pass:     pass,
		owners:   pass.ResultOf[owner.Analyzer].(*owner.Graph),
		found:    pass.ResultOf[typestate.Analyzer].(*typestate.Result).Findings(),
		leaked:   map[ssa.Value]bool{},
		reported: map[token.Pos]bool{},
	}
	contain.Do("package "+pass.Pkg.Path(), func() {
		forgetful := c.checkClosers()
		c.checkLeaks(forgetful)
		c.checkStranded(forgetful)
		c.checkUnfinished()
		c.checkDropped()
		c.checkReplaced()
		c.checkPipes()
	})
	checkLocks(pass)
	return nil, nil
}

// report reports f, unless another rule has given a finding for the same place.
func (c *checker) report(f report.Finding) {
	if !c.reported[f.Pos] {
		c.reported[f.Pos] = true
		report.Report(c.pass, f)
	}
}

// line formats pos for use in a message.
func (c *checker) line(pos token.Pos) string { return report.Line(c.pass.Fset.Position(pos)) }

// severity returns that of a leak at instr.
func (c *checker) severity(instr ssa.Instruction) report.Severity {
	if len(c.owners.Funcs) > 0 && c.owners.Frequency(instr) == owner.Once {
		return report.Note
	}
	return report.Warning
}
