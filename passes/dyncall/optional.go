package dyncall

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/passes/internal/verdict"
	"golang.org/x/tools/go/ssa"
)

// checkBeliefs reports the calls that contradict what the package believes elsewhere.
func (c checker) checkBeliefs() {
	all := c.gatherBeliefs()
	for _, m := range all.mismatched {
		c.checkSibling(all, m)
	}
	var suspects []suspect
	for _, obj := range all.order {
		b := all.of[obj]
		if len(b.guarded) == 0 || !b.isOptional(obj) || !anyOptional && !b.isHook() {
			continue
		}
		bare := slices.DeleteFunc(slices.Clone(b.bare), func(call ssa.CallInstruction) bool {
			return !isField(obj) && !c.isUsersChoice(call.Common().Value)
		})
		// If most calls are bare, it is likelier that the test is needless.
		if len(bare) <= len(b.guarded) {
			for _, call := range bare {
				suspects = append(suspects, suspect{call, obj, b})
			}
		}
	}
	for _, s := range c.unguarded(suspects) {
		c.reportBare(s)
	}
}

// isHook reports whether the subject is a func, or an interface that the package
// only tells things. One that it asks for answers is more often a part of its
// struct, missing only while that is built.
func (b *belief) isHook() bool {
	asks := func(call ssa.CallInstruction) bool {
		return call.Common().IsInvoke() && call.Value() != nil && len(*call.Value().Referrers()) > 0
	}
	return !slices.ContainsFunc(b.bare, asks) && !slices.ContainsFunc(b.guarded, func(g guardedCall) bool { return asks(g.call) })
}

// checkSibling reports a call of an optional hook under a nil test of another.
func (c checker) checkSibling(all *beliefs, m guardedCall) {
	called, holder := fieldRead(m.call.Common().Value)
	tested, testedHolder := fieldRead(gotypes.NilTested(m.test))
	keys := key.NewNumbering(nil)
	switch {
	case !isFunc(called.Type()) && !types.Identical(called.Type(), tested.Type()), isFunc(called.Type()) != isFunc(tested.Type()):
	case !all.about(called).isOptional(called), all.about(tested).managed, all.setTogether(tested, called):
	case keys.Of(holder) == keys.Of(testedHolder):
		fault, at := c.At(m.call.Common().Pos(), catSibling), c.Place(m.test.Pos())
		c.Report(fault, c.subject(fault)+" is under the wrong nil test",
			fmt.Sprintf("the test at %s is of %s, which says nothing of %s", at, tested.Name(), called.Name()),
			verdict.Step(at, "%s is tested", tested.Name()))
	}
}

// isUsersChoice reports whether a value of a func type comes as it is from the
// package's users: a parameter, or an element of a slice that they made. One that
// the package has copied may have been sifted on the way.
func (c checker) isUsersChoice(v ssa.Value) bool {
	if slice := gotypes.RangeElement(v); slice != nil {
		return !c.Code.Pointer.PointsTo(slice).Complete
	}
	_, isParam := v.(*ssa.Parameter)
	return isParam
}

func (c checker) reportBare(s suspect) {
	name, model := s.subject.Name(), s.guarded[0]
	fault, tested, unset := c.At(s.call.Common().Pos(), catOptional), c.Place(model.call.Common().Pos()), c.Place(s.unset)
	reason := fmt.Sprintf("field %s is tested before the call at %s, and has no default", name, tested)
	source := verdict.Step(unset, "the struct is made without %s", name)
	if !isField(s.subject) {
		reason = fmt.Sprintf("a %s may be nil (as at %s), and is tested before the call at %s", name, unset, tested)
		source.Text = "a nil " + name + " is returned"
	}
	c.Report(fault, c.subject(fault)+" lacks a nil test", reason, source, verdict.Step(c.Place(model.test.Pos()), "%s is expected to be nil at times", name))
}
