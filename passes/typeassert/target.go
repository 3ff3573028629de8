package typeassert

import (
	"fmt"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/passes/internal/verdict"
	"golang.org/x/tools/go/ssa"
)

var errorInterface = types.Universe.Lookup("error").Type().Underlying().(*types.Interface)

// checkTarget reports a call of errors.As with a target that makes it panic.
func (c checker) checkTarget(call *ssa.Call) {
	callee := call.Call.StaticCallee()
	if callee == nil || callee.Name() != "As" || callee.String() != "errors.As" {
		return
	}
	fault := c.At(call.Pos(), catTarget)
	if expr := c.Call(fault); expr != nil && len(expr.Args) == 2 {
		if flaw := c.flaw(call.Call.Args[1]); flaw != "" {
			c.Report(fault, "call of errors.As panics on any error", fmt.Sprintf("the target %s %s", verdict.Text(expr.Args[1]), flaw))
		}
	}
}

// flaw says what is wrong with a target, or returns "".
func (c checker) flaw(target ssa.Value) string {
	if box, ok := target.(*ssa.MakeInterface); ok {
		target = box.X
	}
	if gotypes.IsNil(target) {
		return "is nil; pass the address of a variable"
	}
	t := target.Type()
	ptr, ok := t.Underlying().(*types.Pointer)
	switch {
	case types.IsInterface(t) || isGeneric(t):
		return ""
	case !ok:
		return "is not a pointer"
	case types.IsInterface(ptr.Elem()) || types.Implements(ptr.Elem(), errorInterface):
		return ""
	case types.Implements(ptr, errorInterface):
		return fmt.Sprintf("points to a %s, but only %s is an error", c.GoType(ptr.Elem()), c.GoType(ptr))
	}
	return fmt.Sprintf("points to a %s, which is not an error", c.GoType(ptr.Elem()))
}
