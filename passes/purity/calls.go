package purity

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// A dropped call is one that is a statement by itself, or deferred.
type dropped struct {
	instr   ssa.CallInstruction
	expr    *ast.CallExpr
	callees []*effect.Summary
	outcome effect.Outcome
	body    *effect.Body // nil if the callees' summaries say all
}

// checkCalls reports the calls in fn that do nothing.
func (c *checker) checkCalls(fn *ssa.Function) {
	bodies := make(map[*effect.Inferrer]*effect.Body)
	var writers []*dropped
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			call, ok := instr.(ssa.CallInstruction)
			if !ok {
				continue
			}
			expr := c.syntax.calls[call.Common().Pos()]
			if c.syntax.statements[expr] == nil {
				continue
			}
			d := &dropped{instr: call, expr: expr}
			switch {
			case !c.invisible(d, bodies):
				c.checkResized(d)
			case d.outcome.Writes():
				writers = append(writers, d)
			case c.deliberate(d):
			case call.Common().Signature().Results().Len() > 0:
				c.reportCall(d, "result", "it has no side effects and its result is dropped", c.assignment(d))
			default:
				c.reportCall(d, "copy", "it changes only a copy of "+copied(call.Common()), nil)
			}
		}
	}
	lost := lostWrites(writers)
	for _, d := range writers {
		if !slices.Contains(lost, d) {
			c.checkResized(d)
		} else if !c.deliberate(d) {
			c.reportCall(d, "lost", "it changes only "+c.describeWritten(d)+", which is then lost", nil)
		}
	}
}

// invisible reports whether nothing outside its function can see what d does,
// and fills in what that is.
func (c *checker) invisible(d *dropped, bodies map[*effect.Inferrer]*effect.Body) bool {
	in := c.findCallees(d)
	simple := !deletesFromResult(d.instr.Common())
	for _, s := range d.callees {
		if s.Effect != nil || s.Traits&effect.Recovers != 0 || in.PlainlyVisible(d.instr.Common(), s) {
			return false
		}
		d.outcome.Traits |= s.Traits
		simple = simple && s.Impurity() == nil && len(s.Calls) == 0
	}
	if simple || len(d.callees) == 0 {
		return len(d.callees) > 0
	}
	if c.exercises(d.instr) || c.purposeOf(d.instr.Parent())&measuring != 0 {
		return false // it would be passed over, and what follows is costly
	}
	if _, ok := bodies[in]; !ok {
		bodies[in] = in.Body(d.instr.Parent())
	}
	if d.body = bodies[in]; d.body == nil {
		return false
	}
	own := d.outcome.Traits
	d.outcome = d.body.Call(d.instr)
	d.outcome.Traits |= own
	return !d.outcome.Visible
}

// findCallees fills in the summaries of all that d may call, if it can, and
// returns the inferrer that they come from.
func (c *checker) findCallees(d *dropped) *effect.Inferrer {
	call := d.instr.Common()
	if _, ok := call.Value.(*ssa.Builtin); ok {
		if deletesFromResult(call) {
			d.callees = append(d.callees, new(effect.Summary)) // the caller's body shows what it writes
		}
		return c.effects.Inferrer
	}
	if fn := call.StaticCallee(); fn != nil {
		in := c.effects.Inferrer
		if in.Of(fn).Undecided() && hasValue(call.Signature()) && origin(fn).Blocks != nil {
			in = c.precise
		}
		d.callees = append(d.callees, in.Of(fn))
		return in
	}
	if call.IsInvoke() && c.effects.Promised(call.Method) && hasValue(call.Signature()) {
		d.callees = append(d.callees, new(effect.Summary))
	} else if c.worthResolving(d.instr) {
		for _, t := range c.targets(d.instr) {
			d.callees = append(d.callees, c.precise.OfTarget(t))
		}
	}
	return c.precise
}

// deletesFromResult reports whether call is like delete(u.Query(), key).
func deletesFromResult(call *ssa.CallCommon) bool {
	if builtin, ok := call.Value.(*ssa.Builtin); !ok || builtin.Name() != "delete" {
		return false
	}
	_, ok := call.Args[0].(*ssa.Call)
	return ok
}

// worthResolving reports whether a dynamic call may be a finding. Most are made
// for an effect or for an error, and it would be a waste to solve for those.
func (c *checker) worthResolving(instr ssa.CallInstruction) bool {
	call := instr.Common()
	sig := call.Signature()
	switch {
	case c.exercises(instr):
		return false
	case hasValue(sig) && !returnsError(sig):
		return true
	case !call.IsInvoke():
		return false
	}
	return slices.ContainsFunc(c.effects.Harmless(call.Method.Name()), func(s *effect.Summary) bool {
		return s.Traits&effect.SetsCopy != 0 || returnsError(sig) && s.Traits&(effect.Trivial|effect.Stub) == 0 && mayFail(s)
	})
}

var errorType = types.Universe.Lookup("error").Type()

// hasValue reports whether a function returns anything but an error.
func hasValue(sig *types.Signature) bool {
	return sig.Results().Len() > 1 || sig.Results().Len() == 1 && !returnsError(sig)
}

func returnsError(sig *types.Signature) bool {
	n := sig.Results().Len()
	return n > 0 && types.Identical(sig.Results().At(n-1).Type(), errorType)
}

func copied(call *ssa.CallCommon) string {
	if call.Signature().Recv() != nil {
		return "its receiver or arguments"
	}
	return "its arguments"
}

func calleeName(d *dropped) string {
	name := types.ExprString(d.expr.Fun)
	if sel, ok := d.expr.Fun.(*ast.SelectorExpr); ok && len(name) > 50 {
		name = sel.Sel.Name
	} else if _, ok := ast.Unparen(d.expr.Fun).(*ast.FuncLit); ok {
		name = "the function literal"
	}
	return name
}

func (c *checker) reportCall(d *dropped, category, reason string, fixes []analysis.SuggestedFix) {
	message := fmt.Sprintf("call of %s does nothing: %s%s", calleeName(d), reason, c.reached(d))
	report.Report(c.pass, report.Finding{Diagnostic: analysis.Diagnostic{
		Pos: d.expr.Pos(), End: d.expr.End(), Category: category, Message: message, SuggestedFixes: fixes,
	}})
}

// reached names the targets of a dynamic call.
func (c *checker) reached(d *dropped) string {
	if call := d.instr.Common(); call.StaticCallee() != nil || deletesFromResult(call) {
		return ""
	}
	var names []string
	for _, s := range d.callees {
		if s.Name == "" {
			return " (it is marked //aliasvet:pure)"
		}
		names = append(names, strings.TrimPrefix(s.Name, c.pass.Pkg.Name()+"."))
	}
	slices.Sort(names)
	if names = slices.Compact(names); len(names) > 3 {
		names = append(names[:2], fmt.Sprintf("%d others", len(names)-2))
	}
	return " (it reaches only " + strings.Join(names, ", ") + ")"
}
