package typeassert

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/passes/internal/verdict"
	"golang.org/x/tools/go/ssa"
)

// A clause is a block that is entered only when a value has one of some types,
// as the body of a case is.
type clause struct {
	body  *ssa.BasicBlock
	tests []*ssa.TypeAssert
}

// checkClauses reports the assertions in and below b that the enclosing clauses contradict.
func (c checker) checkClauses(b *ssa.BasicBlock, enclosing []clause) {
	if cl, ok := clauseAt(b); ok {
		enclosing = append(enclosing, cl)
	}
	for _, instr := range b.Instrs {
		if assert, ok := instr.(*ssa.TypeAssert); ok && c.isWritten(assert) {
			for _, cl := range enclosing {
				c.checkClause(assert, cl)
			}
		}
	}
	for _, next := range b.Dominees() {
		c.checkClauses(next, enclosing)
	}
}

// isWritten reports whether assert is an expression x.(T), rather than a case or a conversion.
func (c checker) isWritten(assert *ssa.TypeAssert) bool {
	_, ok := c.NodeAt(assert.Pos()).(*ast.TypeAssertExpr)
	return ok
}

// clauseAt returns the clause that starts at b, if there is one.
func clauseAt(b *ssa.BasicBlock) (clause, bool) {
	cl := clause{body: b}
	for _, pred := range b.Preds {
		branch, ok := pred.Instrs[len(pred.Instrs)-1].(*ssa.If)
		if !ok || pred.Succs[1] == b {
			return cl, false
		}
		part, ok := branch.Cond.(*ssa.Extract)
		if !ok || part.Index != 1 {
			return cl, false
		}
		test, ok := part.Tuple.(*ssa.TypeAssert)
		if !ok || len(cl.tests) > 0 && test.X != cl.tests[0].X {
			return cl, false
		}
		cl.tests = append(cl.tests, test)
	}
	return cl, len(cl.tests) > 0
}

// checkClause reports an assertion that fails for every type of a clause, or that
// panics for one of them with no test in between.
func (c checker) checkClause(assert *ssa.TypeAssert, cl clause) {
	var failing []string
	var first token.Pos
	for _, test := range cl.tests {
		if excludes(test.AssertedType, assert.AssertedType) {
			failing, first = append(failing, c.GoType(test.AssertedType)), test.Pos()
		}
	}
	claim := "type assertion always panics"
	switch every := len(failing) == len(cl.tests); {
	case len(failing) == 0, !every && (assert.CommaOk || assert.Block() != cl.body), !c.isSame(assert.X, cl.tests[0].X):
		return
	case assert.CommaOk:
		claim = "type assertion never succeeds"
	case !every:
		claim = "type assertion may panic"
	}
	fault, held := c.At(assert.Pos(), catExcluded), verdict.List(failing, "or")
	value, _ := c.Operand(fault)
	reason := fmt.Sprintf("%s holds %s after the test at %s, not %s", value, held, c.Place(first), c.GoType(assert.AssertedType))
	c.Report(fault, claim, reason, verdict.Step(c.Place(first), "%s is found to hold %s", value, held))
}

// excludes reports whether no value that passes an assertion to held passes one to want.
func excludes(held, want types.Type) bool {
	heldIface, heldOpen := held.Underlying().(*types.Interface)
	wantIface, wantOpen := want.Underlying().(*types.Interface)
	switch {
	case isGeneric(held), isGeneric(want), heldOpen && wantOpen:
		return false
	case heldOpen:
		return !types.Implements(want, heldIface)
	case wantOpen:
		return !types.Implements(held, wantIface)
	}
	return !types.Identical(held, want)
}

// isGeneric reports whether t may mention a type parameter.
func isGeneric(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return false
	case *types.Named:
		return slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), isGeneric)
	case *types.Interface:
		return !t.Empty()
	case *types.Map:
		return isGeneric(t.Key()) || isGeneric(t.Elem())
	case interface{ Elem() types.Type }:
		return isGeneric(t.Elem())
	}
	return true
}

// isSame reports whether two interface values of one function must be equal.
func (c checker) isSame(x, y ssa.Value) bool { return x == y || c.keys.Of(x) == c.keys.Of(y) }
