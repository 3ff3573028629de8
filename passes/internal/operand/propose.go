package operand

import (
	"go/token"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// A proposal is a site that a bad value may reach.
type proposal struct {
	proof.Fault
	excused   bool // that may be the nil that comes with a failure
	unseen    bool // or a result of unseen code that can fail
	otherType bool // or a value of another type
}

func init() {
	proof.Register(func(p *proof.Prover) func(*constraint.Op, []*solve.Frame) {
		return func(op *constraint.Op, frames []*solve.Frame) { propose(p, op, frames) }
	})
}

func propose(p *proof.Prover, op *constraint.Op, frames []*solve.Frame) {
	asserts := op.Kind == constraint.Assert && constraint.Form(op.Index) == constraint.Single
	if p.Tests || !asserts && (!op.Kind.IsCall() || op.Kind == constraint.Call) {
		return
	}
	var prop proposal
	var hasNil, hasUnknown, hasGood bool
	for _, f := range frames {
		values := p.Operand(f, op.Src)
		hasNil, prop.excused = hasNil || values.HasNil(), prop.excused || values.Excused
		prop.unseen = prop.unseen || values.Unknown != 0 && isOneOfResults(p, f.Func, op.Src)
		if asserts {
			split := p.Split(values, f.Bind(op.Type))
			prop.otherType = prop.otherType || split.SomeFail
			hasUnknown = hasUnknown || values.Unknown != 0 && len(split.Pass) > 0
			hasGood = hasGood || len(split.Pass) > 0 || values.Unknown != 0
		} else {
			hasGood = hasGood || !values.None()
		}
	}
	// An error from unseen code is unknown, and may be among the elements of a collection.
	if hasNil || prop.unseen || prop.otherType || asserts && hasUnknown {
		// Another package reports by itself a site that nothing passes.
		var local bool
		if prop.Fault, local = p.Local(solve.Site{Frame: frames[0], Op: op}, "proposed"); local || hasGood {
			prop.Inventory = true
			p.Record(&prop)
		}
	}
}

func isOneOfResults(p *proof.Prover, fn *constraint.Func, v constraint.Var) bool {
	defs := p.Definitions(fn, v)
	return len(defs) == 1 && len(defs[0].Results) > 1
}

// A siteKey is a position in the package, or an assertion or call on a line of another.
type siteKey struct {
	pos     token.Pos
	line    proof.Place
	asserts bool
}

type proposals map[siteKey]*proposal

func proposalsOf(pass *analysis.Pass) proposals {
	all := make(proposals)
	for _, finding := range (*engine.Result)(pass.ResultOf[explore.Analyzer].(*explore.Result).Pointer).Findings().List {
		if prop, ok := finding.(*proposal); ok && prop.Site.Pos.IsValid() {
			all[siteKey{pos: prop.Site.Pos}] = prop
		} else if ok {
			all[siteKey{line: prop.Site, asserts: prop.Op.Kind == constraint.Assert}] = prop
		}
	}
	return all
}

// at returns the proposal for an instruction, or nil.
func (all proposals) at(instr ssa.Instruction) *proposal {
	switch instr := instr.(type) {
	case *ssa.TypeAssert:
		return all[siteKey{pos: instr.Pos()}]
	case ssa.CallInstruction:
		return all[siteKey{pos: instr.Common().Pos()}]
	}
	return nil
}

// of returns the proposal for the site of the named event, or nil.
func (all proposals) of(site paths.Site, name string) *proposal {
	if prop := all[siteKey{pos: site.Pos}]; prop != nil && prop.Site.Pkg == site.Package {
		return prop
	}
	return all[siteKey{line: proof.Place{Pkg: site.Package, File: site.File, Line: site.Line}, asserts: name != called}]
}
