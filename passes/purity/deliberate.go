package purity

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// deliberate reports whether there may be a good reason for a call that
// changes nothing.
func (c *checker) deliberate(d *dropped) bool {
	traits, sig := d.outcome.Traits, d.instr.Common().Signature()
	every := func(t effect.Traits) bool {
		return !slices.ContainsFunc(d.callees, func(s *effect.Summary) bool { return s.Traits&t == 0 })
	}
	loses := d.outcome.Writes() || every(effect.SetsCopy)
	switch {
	case traits&effect.Stub != 0, every(effect.Trivial):
		return true
	case !loses && sig.Results().Len() == 0:
		return true // it cannot be meant to produce anything
	case traits&effect.Validates != 0 && !every(effect.SetsCopy):
		return true
	case traits&effect.Releases != 0 && d.outcome.Writes():
		return true
	case traits&effect.Caches != 0 && !loses && c.warmsUp(d):
		return true
	case traits&effect.Timed != 0 && c.refusesAnyway(d):
		return true // to refuse at once would tell an attacker why
	case returnsError(sig) && isCourtesy(d), isWorkload(d.instr.Common()):
		return true
	}
	purpose := c.purposeOf(d.instr.Parent())
	switch {
	case purpose&measuring != 0, c.exercises(d.instr), c.probesCopy(d):
		return true
	case loses:
		return false
	}
	return purpose&recovering != 0 || purpose&guarded != 0 && mayFault(d.instr.Common().StaticCallee()) || c.isTimed(d.instr)
}

// warmsUp reports whether the call may be made to fill the cache that it uses.
// Only libraries have such caches, and only they know of them.
func (c *checker) warmsUp(d *dropped) bool {
	call := d.instr.Common()
	return !slices.ContainsFunc(call.Args, func(arg ssa.Value) bool { return !isStatic(arg) }) ||
		!hasValue(call.Signature()) || c.effects.Library && c.callsOwnPackage(call)
}

// isStatic reports whether v is a constant, a package-level variable, or what a
// function without parameters returns.
func isStatic(v ssa.Value) bool {
	if load, ok := v.(*ssa.UnOp); ok {
		v = load.X
	}
	switch v := v.(type) {
	case *ssa.Global, *ssa.Const:
		return true
	case *ssa.Call:
		return v.Call.StaticCallee() != nil && len(v.Call.Args) == 0
	}
	return false
}

// refusesAnyway reports whether the statement after d returns a failure: an
// error that is not a local variable, or else false or nil.
func (c *checker) refusesAnyway(d *dropped) bool {
	ret, ok := c.syntax.next[c.syntax.statements[d.expr]].(*ast.ReturnStmt)
	if !ok || len(ret.Results) == 0 {
		return false
	}
	last := ret.Results[len(ret.Results)-1]
	tv := c.pass.TypesInfo.Types[last]
	if !returnsError(d.instr.Parent().Signature) {
		return tv.IsNil() || tv.Value == constant.MakeBool(false)
	}
	if id, ok := last.(*ast.Ident); ok {
		v, ok := c.pass.TypesInfo.Uses[id].(*types.Var)
		return ok && v.Kind() == types.PackageVar
	}
	return true
}

// isCourtesy reports whether d is a call such as Close or Flush, which is right
// to make whether or not this type has anything to do for it.
func isCourtesy(d *dropped) bool {
	sig := d.instr.Common().Signature()
	if _, deferred := d.instr.(*ssa.Defer); deferred {
		return true
	}
	sel, ok := d.expr.Fun.(*ast.SelectorExpr)
	if !ok || sig.Recv() == nil {
		return false
	}
	return sel.Sel.Name == "Close" || !d.outcome.Writes() && !slices.ContainsFunc(d.callees, mayFail)
}

// mayFail reports whether a function makes or chooses something to return,
// such as an error, rather than hand on what it was given.
func mayFail(s *effect.Summary) bool {
	return slices.ContainsFunc(s.Result, func(r effect.Ref) bool {
		kind := s.Objects[r.To.Object].Kind
		return kind == effect.Fresh || kind == effect.World
	})
}

// isWorkload reports whether all that a call gives a function of the same
// package is a large count, as one does to use up time or stack.
func isWorkload(call *ssa.CallCommon) bool {
	const large = 25
	fn := call.StaticCallee()
	if fn == nil || len(call.Args) != 1 {
		return false
	}
	n, ok := call.Args[0].(*ssa.Const)
	if !ok || n.Value == nil || n.Value.Kind() != constant.Int || n.Int64() < large {
		return false
	}
	for inner := range calls(fn) {
		if inner.StaticCallee() == fn {
			return true
		}
	}
	return slices.ContainsFunc(fn.Blocks, effect.IsLoopHead)
}

// exercises reports whether call is a test's call of the code under test. To run
// that code without a crash is a test by itself.
func (c *checker) exercises(call ssa.CallInstruction) bool {
	return c.inTest(call.Parent()) && c.callsOwnPackage(call.Common())
}

// probesCopy reports whether d is a test's write to what a method under test
// has returned, which is how a test shows that the result is not shared.
func (c *checker) probesCopy(d *dropped) bool {
	return d.outcome.Writes() && slices.ContainsFunc(d.outcome.Origins(), func(origin ssa.Value) bool {
		call, ok := origin.(*ssa.Call)
		return ok && call.Call.Signature().Recv() != nil && c.exercises(call)
	})
}

func (c *checker) callsOwnPackage(call *ssa.CallCommon) bool {
	callee := types.Object(call.Method)
	if !call.IsInvoke() {
		fn := call.StaticCallee()
		if fn == nil || fn.Object() == nil {
			return true
		}
		callee = fn.Object()
	}
	return callee.Pkg() != nil && callee.Pkg().Path() == strings.TrimSuffix(c.pass.Pkg.Path(), "_test") || callee.Pkg() == c.pass.Pkg
}

func (c *checker) inTest(fn *ssa.Function) bool { return gotypes.InTestFile(c.pass.Fset, fn.Pos()) }
