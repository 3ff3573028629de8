package engine

import (
	"go/token"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/lower"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// FramesOf returns the frames of fn: one for each context and list of type
// arguments that it is reached with.
func (s *Solution) FramesOf(fn *ssa.Function) (frames []*solve.Frame) {
	if body := s.Lowerer.Lowered(fn); body != nil {
		for _, inst := range s.Instances(body.Func) {
			frames = append(frames, inst.Frames...)
		}
	}
	return frames
}

// ValueIn returns the set of v in a frame of its function, in the terms of
// package constraint. It reports false if v is not tracked.
func (s *Solution) ValueIn(f *solve.Frame, v ssa.Value) (set solve.Set, ok bool) {
	switch v := v.(type) {
	case *ssa.Const:
		set.Add(solve.Nil(constraint.Written))
		return set, v.IsNil()
	case *ssa.Global:
		l := s.Global(s.Lowerer.GlobalName(v), s.typeOf(v).Elem())
		set.Add(l)
		return set, l != 0
	case *ssa.Function:
		return s.funcValue(v)
	}
	if body := s.Lowerer.Lowered(v.Parent()); body != nil && f != nil && body.Func == f.Func && body.Vars[v] != 0 {
		return s.PointsTo(f, body.Vars[v]), true
	}
	return set, false
}

// Value returns the union of [Solution.ValueIn] over the frames of v's function.
// It reports false if there are none.
func (s *Solution) Value(v ssa.Value) (set solve.Set, ok bool) {
	if _, isFunc := v.(*ssa.Function); isFunc || v.Parent() == nil {
		return s.ValueIn(nil, v)
	}
	for _, f := range s.FramesOf(v.Parent()) {
		var part solve.Set
		if part, ok = s.ValueIn(f, v); !ok {
			break
		}
		set.Union(part)
	}
	return set, ok
}

func (s *Solution) typeOf(v ssa.Value) *symtype.Type { return s.Lowerer.Converter().Type(v.Type()) }

// Pointees reduces the set of a value to the locations that it points to, and
// reports whether those are all. It looks through boxes that hold pointers.
func (s *Solution) Pointees(set solve.Set) (locs solve.Set, complete bool) {
	complete = true
	var add func(set solve.Set, inBox bool)
	add = func(set solve.Set, inBox bool) {
		for l := range set.All() {
			switch o := s.Object(l); {
			case l.IsNil():
			case o == nil || o.Kind == solve.External:
				complete = false
			case o.Kind == solve.Box && l == o.First && inBox:
				complete = false // a model keeps it in place of a pointer
			case o.Kind == solve.Box && l == o.First && (o.Type.Target() != nil || o.Type.Underlying().Kind == symtype.Func):
				add(s.Content(l), true)
			default:
				locs.Add(l)
			}
		}
	}
	add(set, false)
	return locs, complete
}

// PointeesOf is [Solution.Pointees] for the set of v. Only a pointer, slice,
// map, channel, func or interface has a complete answer.
func (s *Solution) PointeesOf(v ssa.Value) (locs solve.Set, complete bool) {
	if !s.tracks(v) {
		return locs, false
	}
	set, _ := s.Value(v)
	return s.Pointees(set)
}

// CallsOf returns the solver's calls for an instruction, one in each of the given frames of its function.
func (s *Solution) CallsOf(instr ssa.CallInstruction, frames []*solve.Frame) (calls []*solve.Call) {
	body := s.Lowerer.Lowered(instr.Parent())
	if body == nil {
		return nil
	}
	for i, source := range body.Instrs {
		if op := &body.Func.Ops[i]; source == instr && op.Kind.IsCall() {
			for _, f := range frames {
				calls = append(calls, solve.Site{Frame: f, Op: op}.Call())
			}
		}
	}
	return slices.DeleteFunc(calls, func(c *solve.Call) bool { return c == nil })
}

// Function returns the SSA function of an instance, or nil if the program does not hold it.
func (s *Solution) Function(inst *solve.Instance) *ssa.Function {
	if inst.Func.Origin == constraint.Modeled { // one model serves all instances
		return s.Lowerer.Lookup(model.Base(inst.Func.Name), inst.TypeArgs)
	}
	return s.Lowerer.Lookup(model.Base(inst.Func.Name), nil)
}

// Instruction returns the instruction behind an op, or nil.
func (s *Solution) Instruction(site solve.Site) ssa.Instruction {
	return instructionOf(s.Lowerer, site.Frame.Func, site.Op)
}

func instructionOf(l *lower.Lowerer, fn *constraint.Func, op *constraint.Op) ssa.Instruction {
	if body := l.Source(fn); body != nil {
		for i := range body.Func.Ops {
			if &body.Func.Ops[i] == op {
				return body.Instrs[i]
			}
		}
	}
	return nil
}

// Maker returns the value that makes the object at l, or nil.
func (s *Solution) Maker(l solve.Loc) ssa.Value {
	switch o := s.Object(l); {
	case o.Kind == solve.Global:
		if g := s.Lowerer.LookupGlobal(o.Name); g != nil {
			return g
		}
	case o.Kind == solve.Closure && len(o.Func.Func.Free) == 0:
		if fn := s.Function(o.Func); fn != nil {
			return fn
		}
	case len(o.Makers) > 0:
		v, _ := s.Instruction(o.Makers[0]).(ssa.Value)
		return v
	}
	return nil
}

// Position returns where the object at l is made. For one that a summarized
// function makes, that is the call of the function. In another package of a
// modular analysis, the file name is a base name.
func (s *Solution) Position(l solve.Loc) token.Position {
	o := s.Object(l)
	if len(o.Makers) == 0 {
		if v := s.Maker(l); v != nil {
			return s.Fset.Position(v.Pos())
		}
		return token.Position{}
	}
	op := o.Makers[0].InSource().Op
	if op.Place != nil {
		return token.Position{Filename: op.Place.File, Line: op.Place.Line}
	}
	return s.Fset.Position(op.Pos)
}

// Path returns the fields that lead from a whole variable to l.
func (s *Solution) Path(l solve.Loc) string {
	if o := s.Object(l); o != nil && o.Slots != nil {
		return slotPath(o.Slots, int32(l-o.First))
	}
	return ""
}

func slotPath(slots []symtype.Slot, at int32) (path string) {
	for slots[at].Up != 0 {
		field := slots[at].Field
		at -= slots[at].Up
		outer := &slots[at]
		step := outer.Shape.Members[field].ID.Name()
		if !strings.HasPrefix(step, "[") {
			step = "." + step
		}
		if outer.Type.Element() != outer.Type {
			step = "[*]" + step
		}
		path = step + path
	}
	return path
}

// Name returns the symbol of the declared function of an instance.
func (s *Solution) Name(inst *solve.Instance) string { return model.Base(inst.Func.Name) }

// MayAlias reports whether a and b may point to the same location.
func (s *Solution) MayAlias(a, b ssa.Value) bool {
	xs, xComplete := s.PointeesOf(a)
	ys, yComplete := s.PointeesOf(b)
	if !xComplete && !yComplete || !s.tracks(a) || !s.tracks(b) {
		return true
	}
	for l := range xs.All() {
		if ys.Has(l) || !yComplete && s.Escapes(l) {
			return true
		}
	}
	return !xComplete && slices.ContainsFunc(slices.Collect(ys.All()), s.Escapes)
}

// tracks reports whether the solution has a set of locations that v points to.
func (s *Solution) tracks(v ssa.Value) bool {
	if _, ok := s.Value(v); !ok {
		return false
	}
	kind := s.typeOf(v).Underlying().Kind
	return kind != symtype.Basic && kind != symtype.Struct && kind != symtype.Array
}
