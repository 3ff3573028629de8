package operand

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"golang.org/x/tools/go/ssa"
)

// A visit is one execution of an instruction that is or leads to a proposed site,
// by all the paths that get there.
type visit struct {
	*proposal
	instr    ssa.Instruction
	event    paths.Event
	partial  bool // some paths were given up before it
	arrivals []arrival
}

type visitKey struct {
	step *key.Key
	site *proposal
	kind string
}

// An arrival is one path's part in a visit.
type arrival struct {
	conditions []paths.Condition
	bad        bool

	// These are set if bad is.
	value    paths.Object
	open     []paths.Condition // what the callee requires besides
	branches []paths.Branch
}

func (o *observer) arrive(st *paths.State, k *key.Key, ev paths.Event, bad bool) {
	prop := o.rule.proposals.of(ev.Site, ev.Name)
	if prop == nil {
		return
	}
	id := visitKey{o.Unknown(), prop, ev.Kind}
	v := o.visit[id]
	if v == nil {
		v = &visit{proposal: prop, instr: o.Instr, partial: o.Partial || o.cut}
		o.visit[id], o.visits = v, append(o.visits, v)
	}
	a := arrival{conditions: slices.Clone(st.Conditions), bad: bad}
	if bad {
		v.event, a.value, a.open, a.branches = ev, st.Object(k), ev.If, st.Branches(0)
	}
	v.arrivals = append(v.arrivals, a)
}

// OnFinish judges the visits, now that all the forks are known.
func (o *observer) OnFinish([]*paths.State) {
	for _, v := range o.visits {
		for _, a := range v.arrivals {
			if cause, ok := o.confirm(v, a); ok {
				o.report(v, a, cause)
				break
			}
		}
	}
	// Callers must not take the first iterations for all that can happen.
	o.Partial = o.Partial || o.loops
}

// confirm returns the one thing that it takes for an arrival to fail, if there is one.
func (o *observer) confirm(v *visit, a arrival) (Cause, bool) {
	if !a.bad || len(a.open) > 0 || slices.ContainsFunc(a.conditions, isDoubt) {
		return Cause{}, false
	}
	if f, ok := a.value.Attr.(failure); ok {
		return o.confirmFailure(a, f)
	}
	if v.partial {
		return Cause{}, false
	}
	site := v.instr.Block()
	if !slices.ContainsFunc(v.arrivals, func(b arrival) bool { return !b.bad }) {
		// In a loop, a test may wait for what an earlier iteration does.
		if loop := o.outermostLoop(site); loop != nil && !o.forks.Lead(loop, site, nil) {
			return Cause{}, false
		}
		if isMissing(a.value.Key) {
			return Cause{Kind: NoValue}, true
		}
		return Cause{}, true
	}
	for _, c := range a.conditions {
		if c.Truth != paths.Undecided && v.isDecidedBy(c) {
			if cause, ok := o.causeOf(c, v); ok {
				return cause, true
			}
		}
	}
	return Cause{}, false
}

// isDecidedBy reports whether every path on which c may hold is bad.
func (v *visit) isDecidedBy(c paths.Condition) bool {
	opposes := func(d paths.Condition) bool { return d.Key == c.Key && d.Truth == -c.Truth }
	return !slices.ContainsFunc(v.arrivals, func(a arrival) bool { return !a.bad && !slices.ContainsFunc(a.conditions, opposes) })
}

// causeOf describes a condition that decides a visit, if the program allows for
// it and nothing keeps it from the site.
func (o *observer) causeOf(c paths.Condition, v *visit) (Cause, bool) {
	at, site := o.assumedAt(c), v.instr.Block()
	if loop := o.outermostLoop(at.Block()); loop != nil && !o.InLoopAt(loop, site) {
		return Cause{}, false // a search may be sure to find
	}
	switch at := at.(type) {
	case *ssa.If:
		if paths.IsLoopTest(at) {
			break // a loop may be sure to run
		}
		if o.boundsArgument(c.Key) {
			break
		}
		for _, a := range v.arrivals {
			i := slices.IndexFunc(a.branches, func(b paths.Branch) bool { return b.If == at && b.At > c.At })
			if i < 0 || !slices.Contains(a.conditions, c) {
				continue
			}
			cause := Cause{Kind: Test, Pos: at.Cond.Pos()}
			if steps := explore.Steps(o.rule.Pass, a.branches[i:i+1]); len(steps) > 0 {
				cause.Pos, cause.Text = steps[0].Pos, steps[0].Text
			} else if param, ok := at.Cond.(*ssa.Parameter); ok {
				cause.Text = fmt.Sprintf("%s is %t", param.Name(), a.branches[i].Holds)
			}
			return cause, o.forks.Lead(taken(a.branches[i]), site, nil)
		}
	case *ssa.Call:
		// That a callee can return nil says little, as its caller may know when. It
		// says more if a flag decides, and the value is not what the callee is asked for.
		operand, _ := o.operandOf(v.instr)
		if isFlag(c) && !isResultOf(operand, at) {
			return Cause{Kind: Outcome, Pos: at.Pos(), Text: explore.OperationAt(o.rule.Pass, at.Pos()).Callee()}, o.forks.Lead(at.Block(), site, nil)
		}
	}
	return Cause{}, false
}

// boundsArgument reports whether cond compares an argument with a bound, in a
// function whose callers are the package's own and may all keep within it.
func (o *observer) boundsArgument(cond *key.Key) bool {
	isArgument := func(k *key.Key) bool { return k.Op == key.Param || k.Op == key.Len && k.A.Op == key.Param }
	return cond.Op == key.Less && (isArgument(cond.A) || isArgument(cond.B)) && !token.IsExported(o.Fn.Name())
}

func taken(b paths.Branch) *ssa.BasicBlock {
	if b.Holds {
		return b.If.Block().Succs[0]
	}
	return b.If.Block().Succs[1]
}

// isFlag reports whether c tests a bool of the caller's.
func isFlag(c paths.Condition) bool {
	v := c.Key.Value
	return v != nil && c.Kind != paths.Routine && v.Type().Underlying() == types.Typ[types.Bool]
}

func isResultOf(v ssa.Value, call *ssa.Call) bool {
	part, ok := v.(*ssa.Extract)
	return v == call || ok && part.Tuple == call
}

// outermostLoop returns the header of the outermost loop around b, or nil.
func (o *observer) outermostLoop(b *ssa.BasicBlock) (header *ssa.BasicBlock) {
	for d := b; d != nil && o.InLoop(b); d = d.Idom() {
		if slices.ContainsFunc(d.Preds, d.Dominates) && o.InLoopAt(d, b) {
			header = d
		}
	}
	return header
}

func (o *observer) report(v *visit, a arrival, cause Cause) {
	f := Fault{Fault: proof.Fault{Op: v.Op, Site: v.Site, At: v.Site}, Cause: cause, Steps: explore.Steps(o.rule.Pass, a.branches)}
	if v.event.Pos != v.Site.Pos {
		call := proof.PlaceAt(o.Fset, o.Pkg.Path(), v.event.Pos)
		if f.Calls, f.Partial = []proof.Place{call}, true; !v.Site.Pos.IsValid() {
			f.At = call
		}
	}
	if k := a.value.Key; k.Op == key.Box {
		f.Held, f.Want = o.typeName(k.Name), o.typeName(v.event.Name)
	}
	o.rule.findings.Faults = append(o.rule.findings.Faults, f)
}

// typeName returns the type that keys have a name for as the package would write it.
func (o *observer) typeName(name string) string {
	if methods, ok := strings.CutPrefix(name, "#"); ok {
		return "a type with the methods " + strings.ReplaceAll(methods, ",", ", ")
	}
	if t := o.Type(name); t != nil {
		return gotypes.Relative(t, o.Pkg)
	}
	rest := strings.TrimLeft(name, "*")
	return name[:len(name)-len(rest)] + rest[strings.LastIndexByte(rest, '/')+1:]
}
