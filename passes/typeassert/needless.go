package typeassert

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/passes/internal/verdict"
	"golang.org/x/tools/go/ssa"
)

// This file finds single-result assertions whose use shows that the author did
// not mean them to panic. The solution says whether they can; the code says the rest.

// proposeMisuses records the ways in which an attempt can fail.
func (r *rule) proposeMisuses(a *attempt) {
	propose := func(category string) {
		if fault, ok := r.Local(a.Site, category); ok {
			fault.Inventory = true
			r.Record(finding{Fault: fault})
		}
	}
	if a.want.IsInterface() && (a.unknown != 0 || a.SomeFail) {
		propose(catWidening)
	}
	if r.tests(a.Frame.Func, a.Op.Dst) && !r.tests(a.Frame.Func, a.Op.Src) && r.onlyOperandIsNil(a) {
		propose(catNilTest)
	}
}

// tests reports whether fn branches on whether v is nil.
func (r *rule) tests(fn *constraint.Func, v constraint.Var) bool {
	if r.tested[fn] == nil {
		r.tested[fn] = make(map[constraint.Var]bool)
		for _, b := range fn.Blocks {
			if b.Test.Kind == constraint.NotNil || b.Test.Kind == constraint.Failed {
				r.tested[fn][b.Test.Var] = true
			}
		}
	}
	return v != 0 && r.tested[fn][v]
}

// onlyOperandIsNil reports whether the operand of an attempt may be nil, while
// there is no sign that its result may.
func (r *rule) onlyOperandIsNil(a *attempt) bool {
	defs := r.Definitions(a.Frame.Func, a.Op.Src)
	absent := a.values.Written || a.values.Unset || a.values.Excused && len(defs) > 1 // the zero of a lookup
	if a.want.IsInterface() {
		return absent || a.unknown != 0
	}
	// What is put in a context is there to be used. Elsewhere a nil pointer may be stored on purpose.
	inContext := len(defs) == 1 && defs[0].Kind == constraint.Lookup
	return (inContext || absent && a.unknown == 0) && !slices.ContainsFunc(a.Pass, func(box *solve.Object) bool {
		stored := r.Values(r.Content(box.First))
		return stored.Written || !inContext && (stored.HasNil() || stored.Unknown != 0)
	})
}

// checkMisuses reports the proposed assertions that their uses contradict.
func (c checker) checkMisuses() {
	for _, f := range verdict.Proved[finding](c.Reporter, catNilTest) {
		if assert, ok := c.Instr(f.Site.Pos).(*ssa.TypeAssert); ok {
			c.checkNilTest(assert)
		}
	}
	for _, f := range verdict.Proved[finding](c.Reporter, catWidening) {
		if assert, ok := c.Instr(f.Site.Pos).(*ssa.TypeAssert); ok {
			c.checkWidening(assert)
		}
	}
}

// checkNilTest reports an assertion whose result is tested for nil, too late.
func (c checker) checkNilTest(assert *ssa.TypeAssert) {
	for _, use := range *assert.Referrers() {
		test, ok := use.(*ssa.BinOp)
		if !ok || gotypes.NilTested(test) != assert || test.Block() != assert.Block() || c.isVouchedFor(assert) {
			continue
		}
		fault, at := c.At(assert.Pos(), catNilTest), c.Place(test.Pos())
		value, _ := c.Operand(fault)
		c.Report(fault, "type assertion panics on nil",
			fmt.Sprintf("the nil test at %s comes too late for a nil %s; use the comma-ok form", at, value),
			verdict.Step(at, "the result is expected to be nil at times"))
	}
}

// checkWidening reports an assertion to an interface that is used only for
// methods that the operand has already.
func (c checker) checkWidening(assert *ssa.TypeAssert) {
	have, ok := assert.X.Type().Underlying().(*types.Interface)
	if !ok || types.AssignableTo(assert.X.Type(), assert.AssertedType) {
		return
	}
	var used []string
	var first token.Pos
	for _, use := range *assert.Referrers() {
		call, ok := use.(ssa.CallInstruction)
		if !ok || call.Common().Value != assert || slices.Contains(call.Common().Args, ssa.Value(assert)) {
			return
		}
		method := call.Common().Method
		if obj, _, _ := types.LookupFieldOrMethod(have, false, method.Pkg(), method.Name()); obj == nil {
			return
		}
		if !slices.Contains(used, method.Name()) {
			used, first = append(used, method.Name()), call.Pos()
		}
	}
	if len(used) == 0 || c.isVouchedFor(assert) {
		return
	}
	fault, methods := c.At(assert.Pos(), catWidening), verdict.List(used, "and")
	c.Report(fault, "type assertion can only add a panic",
		fmt.Sprintf("the %s is used only for %s, which every %s has", c.GoType(assert.AssertedType), methods, c.GoType(assert.X.Type())),
		verdict.Step(c.Place(first), "only %s is called", methods))
}

// isVouchedFor reports whether the function of an assertion asks the same value
// for its type elsewhere, and so may know the outcome.
func (c checker) isVouchedFor(assert *ssa.TypeAssert) bool {
	for instr := range gotypes.Instructions(assert.Parent()) {
		if other, ok := instr.(*ssa.TypeAssert); ok && other != assert && c.isSame(other.X, assert.X) {
			return true
		}
	}
	return false
}
