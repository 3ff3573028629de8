package operand

import (
	"go/types"
	"slices"
	"strconv"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"golang.org/x/tools/go/ssa"
)

// A failure is the attribute of the nil that comes with an error or a false "ok".
type failure struct {
	by     ssa.Value // the call, lookup or assertion
	status *key.Key
}

func (failure) Class() int32                          { return 1 }
func (failure) Pinned() bool                          { return false }
func (failure) Disputed(paths.Attr) bool              { return false }
func (f failure) Join(paths.Attr) paths.Attr          { return f }
func (*observer) OnEscape(*paths.State, paths.Object) {}

// Export keeps a failure from callers, which have their own error to check.
func (*observer) Export(*paths.State, paths.Object) paths.Attr { return nil }

// fallible returns the index of the part of a tuple that goes to a proposed site,
// although the function takes note of the error or "ok" beside it. Otherwise it returns -1.
func (o *observer) fallible(v ssa.Value) int {
	tuple, ok := v.Type().(*types.Tuple)
	if !ok || tuple.Len() < 2 || o.rule.proposals == nil {
		return -1
	}
	switch v.(type) {
	case *ssa.Call, *ssa.Lookup, *ssa.TypeAssert:
	default:
		return -1
	}
	index, noted := -1, false
	for _, use := range *v.Referrers() {
		part, ok := use.(*ssa.Extract)
		if !ok {
			continue
		}
		if part.Index == tuple.Len()-1 {
			noted = len(*part.Referrers()) > 0 && (gotypes.IsError(part.Type()) || isOK(tuple))
		} else if slices.ContainsFunc(*part.Referrers(), func(site ssa.Instruction) bool {
			operand, _ := o.operandOf(site)
			prop := o.rule.proposals.at(site)
			return operand == part && prop != nil && (prop.excused || prop.unseen && !isAny(part.Type()))
		}) {
			index = part.Index
		}
	}
	if !noted {
		return -1
	}
	return index
}

// isOK reports whether the last part of a tuple is a bool that tells of success.
// After several values, only its name can say so.
func isOK(tuple *types.Tuple) bool {
	last := tuple.At(tuple.Len() - 1)
	return last.Type().Underlying() == types.Typ[types.Bool] && (tuple.Len() == 2 || slices.Contains([]string{"", "ok", "found"}, last.Name()))
}

// isAny reports whether t is the empty interface. What comes in one with an error
// is often the zero value of the type that is asserted, as from a cache of results.
func isAny(t types.Type) bool {
	iface, ok := t.Underlying().(*types.Interface)
	return ok && iface.Empty()
}

// attempt executes a fallible instruction, and marks its result on the paths where it fails.
func (o *observer) attempt(next []*paths.State, st *paths.State, v ssa.Value) []*paths.State {
	tuple, index := v.Type().(*types.Tuple), strconv.Itoa(o.fallible(v))
	_, isCall := v.(*ssa.Call)
	failed := paths.No
	if gotypes.IsError(tuple.At(tuple.Len() - 1).Type()) {
		failed = paths.Yes
	}
	for _, st := range o.Base.OnInstr(nil, st, v.(ssa.Instruction)) {
		results := o.Value(st, v)
		value, status := o.Select(results, index), o.Select(results, strconv.Itoa(tuple.Len()-1))
		if st.Truth(status) == paths.Undecided && (!isCall || value == o.Zero || value.Op == key.Unknown && status.Op == key.Unknown) {
			// Where the path has not seen the two being made, the proposal speaks for them.
			succeeds := st.Clone()
			o.Assume(succeeds, status, -failed, paths.Routine)
			next = append(next, succeeds)
			o.Assume(st, status, failed, paths.Routine)
			value = o.Zero
		}
		if value == o.Zero && st.Truth(status) == failed {
			marked := o.Fresh(key.Unknown, o.Unknown(), 0)
			o.Assume(st, marked, paths.No, paths.Routine)
			st.Set(paths.Object{Key: marked, Attr: failure{v, status}, Since: o.Now()})
			o.Define(st, v, o.With(results, index, marked))
		}
		next = append(next, st)
	}
	return next
}

// anyInput returns a fallible call with unknown data for its arguments. Its caller
// allows for a failure, even if the first inputs that a path tries cause none.
func (o *observer) anyInput(c *paths.Call) *paths.Call {
	call, ok := c.Instr.(*ssa.Call)
	if !ok || o.fallible(call) < 0 || !o.InLoop(call.Block()) {
		return c
	}
	args := slices.Clone(c.Args)
	for i, arg := range fate.Args(call.Common()) {
		if _, isConst := arg.(*ssa.Const); !isConst && args[i].IsConstant() && !o.CanHold(arg.Type()) {
			args[i] = o.Fresh(key.Unknown, o.Unknown(), i+1)
		}
	}
	return c.WithArgs(args)
}

// OnUnseen gives up a failure whose error goes to code that may not return.
func (o *observer) OnUnseen(st *paths.State, callee *fate.Callee, c *paths.Call) []*paths.State {
	for obj := range st.Objects() {
		for i, arg := range c.Args {
			if arg == obj.Attr.(failure).status && c.Results().Len() == 0 && !(c.Abstract && i == 0) {
				return nil
			}
		}
	}
	return o.Base.OnUnseen(st, callee, c)
}

// confirmFailure reports whether nothing keeps a failure from the site, other than
// tests for some particular error. One that lets a particular error through takes
// it to come with a value.
func (o *observer) confirmFailure(a arrival, f failure) (Cause, bool) {
	status := f.status.Unboxed()
	identifies := func(cond *key.Key) bool { return cond.Op == key.Equal && (cond.A == status || cond.B == status) }
	if slices.ContainsFunc(a.conditions, func(c paths.Condition) bool {
		return c.At > a.value.Since && c.Kind != paths.Routine && (c.Truth != paths.No || !identifies(c.Key))
	}) {
		return Cause{}, false
	}
	cause := Cause{Kind: Failure, Pos: f.by.Pos(), Text: "the lookup"}
	switch f.by.(type) {
	case *ssa.Call:
		cause.Text = explore.OperationAt(o.rule.Pass, f.by.Pos()).Callee()
	case *ssa.TypeAssert:
		cause.Text = "the assertion"
	}
	return cause, true
}
