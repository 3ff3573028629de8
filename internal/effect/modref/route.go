package modref

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// A route is an access to what a parameter leads to.
type route struct {
	param int
	steps string // each a field index, or deref
	write bool
}

const (
	deref    = 255
	maxSteps = 8
)

func compareRoutes(a, b route) int {
	if a.write != b.write {
		if a.write {
			return -1
		}
		return 1
	}
	return cmp.Or(cmp.Compare(a.param, b.param), cmp.Compare(a.steps, b.steps))
}

// routeOf returns the route that takes the given steps from the pointer v, if v has one.
func routeOf(v ssa.Value, steps string, write bool) (route, bool) {
	for len(steps) <= maxSteps && !types.IsInterface(v.Type()) {
		switch x := v.(type) {
		case *ssa.Parameter:
			return route{slices.Index(x.Parent().Params, x), steps, write}, true
		case *ssa.FieldAddr:
			if x.Field >= deref {
				return route{}, false
			}
			v, steps = x.X, string([]byte{byte(x.Field)})+steps
		case *ssa.IndexAddr:
			v = x.X
		case *ssa.Slice:
			v = x.X
		case *ssa.UnOp:
			if x.Op != token.MUL {
				return route{}, false
			}
			v, steps = x.X, string([]byte{deref})+steps
		default:
			return route{}, false
		}
	}
	return route{}, false
}

var anything = only(solve.Unknown(constraint.Outside))

// value returns the set of v in a frame.
func (a *Analysis) value(frame *solve.Frame, v ssa.Value) solve.Set {
	if set, ok := a.solution.ValueIn(frame, v); ok {
		return set
	}
	switch v := v.(type) {
	case *ssa.Global:
		return only(a.solver.AddGlobal(a.lowerer.GlobalName(v), a.lowerer.Converter().Type(v.Type()).Elem()))
	case *ssa.FieldAddr:
		return a.field(a.value(frame, v.X), v.Field)
	case *ssa.IndexAddr:
		return a.value(frame, v.X)
	}
	if _, basic := v.Type().Underlying().(*types.Basic); basic && v.Type().Underlying() != types.Typ[types.UnsafePointer] {
		return solve.Set{}
	}
	return anything
}

// follow returns the locations at the end of some steps from a set.
func (a *Analysis) follow(set solve.Set, steps string) Set {
	for _, step := range []byte(steps) {
		if step == deref {
			set = a.load(set)
		} else {
			set = a.field(set, int(step))
		}
	}
	return a.leaves(set)
}

// field returns field i of the structs in set. Any other location stands for itself.
func (a *Analysis) field(set solve.Set, i int) (out solve.Set) {
	for l := range set.All() {
		if slot := a.solver.Slot(l); slot != nil && slot.Shape.Kind == symtype.Struct && i < len(slot.Shape.Elems) {
			o := a.solver.Object(l)
			l += solve.Loc(symtype.Offset(o.Slots[l-o.First:], i))
		}
		out.Add(l)
	}
	return out
}

// load returns what the locations in set hold. A struct stands for its own value.
func (a *Analysis) load(set solve.Set) (out solve.Set) {
	for l := range set.All() {
		switch slot := a.solver.Slot(l); {
		case l.IsNil():
		case l.IsUnknown(), slot != nil && slot.Shape.Kind == symtype.Struct:
			out.Add(l)
		default:
			out.Union(a.solver.Content(l))
		}
	}
	return out
}

// leaves returns the parts without fields of the variables in set.
func (a *Analysis) leaves(set solve.Set) (out Set) {
	for l := range set.All() {
		switch o := a.solver.Object(l); {
		case l.IsNil():
		case o == nil || o.Kind == solve.External:
			out.Open = true
		case o.Kind == solve.Variable || o.Kind == solve.Global:
			for part := l; part < l+solve.Loc(a.solver.Slot(l).Size); part++ {
				if a.solver.Slot(part).Shape.Kind != symtype.Struct {
					out.Locs.Add(part)
				}
			}
		}
	}
	return out
}

// reach returns the locations in set and all that they lead to.
func (a *Analysis) reach(set solve.Set) (all solve.Set) {
	var fresh solve.Set
	for fresh.Union(set); !fresh.Empty(); {
		all.Union(fresh)
		var next solve.Set
		for l := range fresh.All() {
			size := 0
			if o := a.solver.Object(l); o != nil && o.Kind == solve.Closure {
				size = len(o.Func.Func.Free)
			} else if slot := a.solver.Slot(l); slot != nil {
				size = int(slot.Size)
			}
			for i := range solve.Loc(size) {
				next.Union(a.solver.Content(l + i))
			}
		}
		fresh.Difference(next, all)
	}
	return all
}
