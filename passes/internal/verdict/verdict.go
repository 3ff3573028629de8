// Package verdict words and reports the findings of typeassert and dyncall.
package verdict

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/operand"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// Requires lists the analyzers that a user of this package must require.
var Requires = []*analysis.Analyzer{pointsto.Analyzer, explore.Analyzer, operand.Analyzer, report.Analyzer}

// A Reporter reports at most one finding for each site: the first that it is given.
type Reporter struct {
	Pass *analysis.Pass
	Code *pointsto.Result

	done   map[site]bool
	nodes  map[token.Pos]ast.Node        // see [Reporter.NodeAt]
	instrs map[token.Pos]ssa.Instruction // see [Reporter.Instr]
}

// A site is a position in the package, or an op of another.
type site struct {
	pos token.Pos
	op  *constraint.Op
}

// NewReporter returns the reporter for the package of pass.
func NewReporter(pass *analysis.Pass) *Reporter {
	return &Reporter{Pass: pass, Code: pass.ResultOf[pointsto.Analyzer].(*pointsto.Result), done: make(map[site]bool)}
}

// Proved returns the findings of a category that a [proof.Rule] has recorded.
func Proved[F proof.Finding](r *Reporter, category string) (list []F) {
	for _, finding := range (*engine.Result)(r.Code.Pointer).Findings().List {
		if f, ok := finding.(F); ok && f.Where().Category == category {
			list = append(list, f)
		}
	}
	return list
}

// At returns the fault of the call or assertion at pos, which needs no way to it.
func (r *Reporter) At(pos token.Pos, category string) proof.Fault {
	place := r.Place(pos)
	return proof.Fault{Site: place, At: place, Category: category}
}

// Place returns the line of a position in the package.
func (r *Reporter) Place(pos token.Pos) proof.Place {
	return proof.PlaceAt(r.Pass.Fset, r.Pass.Pkg.Path(), pos)
}

// IsReported reports whether the site at pos has had a finding.
func (r *Reporter) IsReported(pos token.Pos) bool { return r.done[site{pos: pos}] }

// Step returns a step at a place.
func Step(at proof.Place, format string, args ...any) report.Step {
	return report.Step{Pos: at.Pos, Line: line(at), Text: fmt.Sprintf(format, args...)}
}

func line(at proof.Place) report.Fault {
	return report.Fault{Package: at.Pkg, File: at.File, Line: at.Line}
}

// Report reports a fault as "claim: reason". If the faulty line is in another
// package, the message names it. The steps come before the calls that lead to the fault.
func (r *Reporter) Report(fault proof.Fault, claim, reason string, steps ...report.Step) {
	s := site{pos: fault.Site.Pos}
	if !s.pos.IsValid() {
		s.op = fault.Op
	}
	if r.done[s] {
		return
	}
	r.done[s] = true

	var finding report.Finding
	finding.Steps = slices.DeleteFunc(steps, func(s report.Step) bool { return s.Line.Line == 0 })
	for _, call := range fault.Calls {
		finding.Steps = append(finding.Steps, Step(call, "this call leads there"))
	}
	if len(finding.Steps) > 0 || fault.At != fault.Site {
		finding.Steps = append(finding.Steps, Step(fault.Site, "the %s", claim))
	}
	if fault.Inventory {
		finding.Severity = report.Note
	}
	switch {
	case fault.At != fault.Site:
		finding.Fault = line(fault.Site)
		start := "this"
		if _, ok := r.NodeAt(fault.At.Pos).(*ast.CallExpr); ok {
			start = "this call"
		}
		claim = fmt.Sprintf("%s leads to %s, where a %s", start, fault.Site, claim)
	case fault.Partial && len(fault.Calls) > 0:
		claim = fmt.Sprintf("%s when reached from %s", claim, fault.Calls[len(fault.Calls)-1])
	}
	finding.Pos, finding.Category, finding.Message = fault.At.Pos, fault.Category, claim+": "+reason
	switch node := r.NodeAt(fault.At.Pos).(type) {
	case *ast.CallExpr, *ast.TypeAssertExpr:
		// In a chain of calls, the start of the expression may be lines away.
		if r.Pass.Fset.Position(node.Pos()).Line == fault.At.Line {
			finding.Pos, finding.End = node.Pos(), node.End()
		}
	}
	report.Report(r.Pass, finding)
}

// NodeAt returns the call or assertion whose parenthesis is at pos, or the type
// switch that has a case there, or nil. Those are the positions that SSA gives them.
func (r *Reporter) NodeAt(pos token.Pos) ast.Node {
	if r.nodes == nil {
		r.nodes = make(map[token.Pos]ast.Node)
		for _, file := range r.Pass.Files {
			for node := range ast.Preorder(file) {
				switch node := node.(type) {
				case *ast.CallExpr:
					r.nodes[node.Lparen] = node
				case *ast.TypeAssertExpr:
					r.nodes[node.Lparen] = node
				case *ast.TypeSwitchStmt:
					for _, clause := range node.Body.List {
						r.nodes[clause.Pos()] = node
					}
				}
			}
		}
	}
	return r.nodes[pos]
}

// Instr returns the call or assertion at a position of the package, or nil.
func (r *Reporter) Instr(pos token.Pos) ssa.Instruction {
	if r.instrs == nil {
		r.instrs = make(map[token.Pos]ssa.Instruction)
		for _, fn := range r.Code.Funcs {
			for instr := range gotypes.Instructions(fn) {
				switch instr := instr.(type) {
				case ssa.CallInstruction:
					r.instrs[instr.Common().Pos()] = instr
				case *ssa.TypeAssert:
					r.instrs[instr.Pos()] = instr
				}
			}
		}
		delete(r.instrs, token.NoPos)
	}
	return r.instrs[pos]
}

// Call returns the call at the faulty site, or nil if that is in another package.
func (r *Reporter) Call(fault proof.Fault) *ast.CallExpr {
	call, _ := r.NodeAt(fault.Site.Pos).(*ast.CallExpr)
	return call
}

// Operand returns the name of the value whose type is asserted at the faulty
// site, and whether the site is a case of a type switch.
func (r *Reporter) Operand(fault proof.Fault) (name string, isCase bool) {
	switch node := r.NodeAt(fault.Site.Pos).(type) {
	case *ast.TypeAssertExpr:
		return Text(node.X), false
	case *ast.TypeSwitchStmt:
		for n := range ast.Preorder(node.Assign) {
			if assert, ok := n.(*ast.TypeAssertExpr); ok && assert.Type == nil {
				return Text(assert.X), true
			}
		}
	}
	return Text(nil), false
}

// Text returns an expression as the user wrote it, unless it is nil or long.
func Text(e ast.Expr) string {
	const limit = 48
	if e == nil || len(types.ExprString(e)) > limit {
		return "the value"
	}
	return types.ExprString(e)
}

// Type returns a type as the package would write it.
func (r *Reporter) Type(t *symtype.Type) string { return t.Relative(r.Pass.Pkg.Path()) }

// Func returns the symbol of a function with its package named as in source.
func (r *Reporter) Func(symbol string) string {
	pkg := constraint.PkgOf(symbol)
	return strings.Replace(symbol, pkg+".", r.qualifier(pkg), 1)
}

func (r *Reporter) qualifier(pkg string) string {
	if name := symtype.Qualifier(pkg, r.Pass.Pkg.Path()); name != "" {
		return name + "."
	}
	return ""
}

// GoType is like [Reporter.Type] for a type of package types.
func (r *Reporter) GoType(t types.Type) string { return gotypes.Relative(t, r.Pass.Pkg) }

// NilStep returns the step at which a nil is made.
func NilStep(origin proof.Origin) report.Step {
	if origin.Name == "" {
		return Step(origin.Place, "the nil is written")
	}
	return Step(origin.Place, "%s starts as nil", origin.Name)
}

// Nil says why the value at a faulty site is always nil.
func (r *Reporter) Nil(fault proof.Fault, origin proof.Origin, value string) string {
	verb := "is never set"
	if origin.Empty {
		verb = "is a map whose elements are never set"
	} else if origin.Assigned {
		verb = "is only ever set to nil"
	}
	switch {
	case origin.Empty && origin.Name == "":
		return "the map's elements are never set"
	case origin.Key:
		return "nothing is stored in a context under this key"
	case origin.Struct != nil && origin.Place.IsValid():
		return fmt.Sprintf("field %s of the %s made at %s %s", origin.Name, r.structName(origin.Struct), origin.Place, verb)
	case origin.Struct != nil:
		return fmt.Sprintf("field %s of %s %s", origin.Name, r.structName(origin.Struct), verb)
	case origin.Name != "":
		return fmt.Sprintf("variable %s%s %s", r.qualifier(origin.Pkg), origin.Name, verb)
	case origin.Place.IsValid() && origin.Place != fault.Site: // go/ssa puts the nil of an unassigned variable at its use
		return fmt.Sprintf("%s is never set to anything but the nil at %s", value, origin.Place)
	}
	return value + " is never set"
}

func (r *Reporter) structName(t *symtype.Type) string {
	if t.Kind != symtype.Named {
		return "struct"
	}
	return r.Type(t)
}

// List joins items with commas and a last word.
func List(items []string, last string) string {
	if n := len(items); n > 1 {
		return strings.Join(items[:n-1], ", ") + " " + last + " " + items[n-1]
	}
	return strings.Join(items, "")
}
