package engine

import (
	"fmt"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// A Step is one link of an explanation.
type Step struct {
	Position token.Position
	Text     string
}

// Why returns the steps by which the first of the given locations that can be
// explained gets into v.
func (s *Solution) Why(v ssa.Value, locs ...solve.Loc) (steps []Step) {
	body := s.Lowerer.Lowered(v.Parent())
	if body == nil || body.Vars[v] == 0 {
		return nil
	}
	for _, l := range locs {
		if steps = s.explain(s.Solver.Why(s.FramesOf(v.Parent()), body.Vars[v], l)); len(steps) > 0 {
			break
		}
	}
	return steps
}

// WhyEscapes returns the steps by which unseen code gets hold of l.
func (s *Solution) WhyEscapes(l solve.Loc) []Step { return s.explain(s.Solver.WhyEscapes(l)) }

// explain puts a flow into words. If unseen code starts it, by way of a variable
// or function that has escaped, the way of that escape comes first.
func (s *Solution) explain(flow []solve.Step) (steps []Step) {
	if len(flow) > 0 {
		switch first := flow[0]; {
		case first.Kind == solve.Escaped:
			steps = s.describe(s.Solver.WhyEscapes(first.Holder))
		case first.Kind == solve.Entered && first.Frame.EntryVia != nil:
			steps = s.describe(s.Solver.WhyEscapes(first.Frame.EntryVia.First))
		}
	}
	return append(steps, s.describe(flow)...)
}

func (s *Solution) describe(flow []solve.Step) (steps []Step) {
	for _, step := range flow {
		if text := s.describeStep(step, len(steps) == 0); text != "" {
			steps = append(steps, Step{s.stepPosition(step), text})
		}
	}
	return slices.Compact(steps)
}

// Members yields the set of v, or if indirect is set that of the variables that v
// points to. With each member comes a function that explains it.
func (s *Solution) Members(v ssa.Value, indirect bool) iter.Seq2[solve.Loc, func() []Step] {
	return func(yield func(solve.Loc, func() []Step) bool) {
		set, _ := s.Value(v)
		for l := range set.All() {
			if !indirect || s.Object(l) == nil {
				if !yield(l, func() []Step { return s.Why(v, l) }) {
					return
				}
				continue
			}
			for member := range s.Content(l).All() {
				if !yield(member, func() []Step { return s.explain(s.WhyIn(l, member)) }) {
					return
				}
			}
		}
	}
}

// Unknowns returns the locations that stand for unknown values.
func Unknowns() (locs []solve.Loc) {
	for why := range constraint.NumReasons {
		locs = append(locs, solve.Unknown(why))
	}
	return locs
}

func (s *Solution) stepPosition(step solve.Step) token.Position {
	switch step.Kind {
	case solve.Escaped:
		return s.Position(step.Holder)
	case solve.Held:
		return s.Position(step.Member)
	}
	if step.Op != nil {
		site := step.InSource()
		if place := site.Op.Place; place != nil {
			return token.Position{Filename: place.File, Line: place.Line}
		}
		if site.Op.Pos.IsValid() {
			return s.Fset.Position(site.Op.Pos)
		}
	}
	if fn := s.Function(step.Frame.Instance); fn != nil {
		return s.Fset.Position(fn.Pos())
	}
	return token.Position{}
}

// describeStep returns the text of a step, or "" if it is too small to mention.
func (s *Solution) describeStep(step solve.Step, first bool) string {
	switch step.Kind {
	case solve.Entered:
		return "passed to " + s.frameName(step.Frame) + " by reflection or code outside the analysis"
	case solve.Escaped:
		return "stored by reflection or code outside the analysis in " + s.Describe(step.Holder)
	case solve.Leaked:
		return s.describeLeak(step.Site)
	case solve.Held:
		return s.Describe(step.Member) + " escapes by way of " + s.Describe(step.Holder)
	case solve.Captured:
		return "captured by a closure"
	case solve.Passed, solve.Returned:
		if step.Callee.Func.Origin == constraint.Derived {
			return ""
		}
		if step.Kind == solve.Passed {
			return "passed to " + s.frameName(step.Callee)
		}
		return "returned by " + s.frameName(step.Callee)
	}
	if step.Frame.Func.Origin != constraint.Lowered && !first {
		return "" // the call says enough
	}
	return s.describeOp(step.Site, first)
}

func (s *Solution) describeLeak(site solve.Site) string {
	switch {
	case site.Op == nil:
		return "escapes as a result of " + s.frameName(site.Frame)
	case site.Op.Kind == constraint.Expose:
		return "escapes to package unsafe"
	case site.Op.Kind == constraint.Panic:
		return "escapes in a panic"
	case site.Op.Kind == constraint.Store:
		return "escapes, as it is stored through an unknown pointer"
	case site.Op.Kind.IsCall():
		return "escapes to an unknown callee"
	case site.Frame.Func.Origin == constraint.Derived:
		return "escapes to reflection"
	}
	return "escapes in " + s.frameName(site.Frame)
}

func (s *Solution) describeOp(site solve.Site, first bool) string {
	instr := s.Instruction(site)
	switch op := site.Op; op.Kind {
	case constraint.Unknown:
		return "unknown, as " + constraint.Reason(op.Index).String()
	case constraint.Recover:
		return "recovered from a panic"
	case constraint.Panic:
		return "passed to panic"
	case constraint.Alloc, constraint.Nil:
		return "allocated"
	case constraint.Global:
		return "the address of " + op.Name + " is taken"
	case constraint.Closure:
		return "made into a func value"
	case constraint.Box:
		return "converted to an interface"
	case constraint.Assert:
		return "taken out of an interface"
	case constraint.Store:
		return "stored" + place(instr, " in ")
	case constraint.Load:
		return "loaded" + place(instr, " from ")
	case constraint.CallValue, constraint.Invoke, constraint.Lookup:
		return "called, with an unknown result"
	}
	if phi, ok := instr.(*ssa.Phi); ok && token.IsIdentifier(phi.Comment) {
		return "assigned to " + phi.Comment
	}
	return ""
}

// place names what an instruction reads or writes, after a preposition.
func place(instr ssa.Instruction, preposition string) string {
	var addr ssa.Value
	switch instr := instr.(type) {
	case *ssa.Store:
		addr = instr.Addr
	case *ssa.UnOp:
		addr = instr.X
	case *ssa.Send:
		addr = instr.Chan
	case *ssa.Select:
		return preposition + "a channel"
	case *ssa.MapUpdate, *ssa.Lookup, *ssa.Next:
		return preposition + "a map"
	case *ssa.Field:
		return preposition + fieldName(instr.X.Type(), instr.Field)
	case *ssa.Call:
		return preposition + "a slice"
	default:
		return ""
	}
	if _, ok := addr.Type().Underlying().(*types.Chan); ok {
		return preposition + "a channel"
	}
	switch addr := addr.(type) {
	case *ssa.FieldAddr:
		if ptr, ok := addr.X.Type().Underlying().(*types.Pointer); ok {
			return preposition + fieldName(ptr.Elem(), addr.Field)
		}
	case *ssa.IndexAddr:
		return preposition + "an element"
	case *ssa.Global, *ssa.FreeVar:
		return preposition + addr.Name()
	case *ssa.Alloc:
		if name := variableName(addr); name != "" {
			return preposition + name
		}
	}
	return " through a pointer"
}

func fieldName(t types.Type, i int) string {
	if fields, ok := t.Underlying().(*types.Struct); ok {
		return "field " + fields.Field(i).Name()
	}
	return "a field"
}

// variableName returns the name of the variable that v is the address of, or "".
func variableName(v ssa.Value) string {
	if alloc, ok := v.(*ssa.Alloc); ok && !slices.Contains([]string{"new", "complit", "slicelit", "makeslice", "varargs"}, alloc.Comment) {
		return alloc.Comment
	}
	return ""
}

func (s *Solution) frameName(f *solve.Frame) string {
	if fn := s.Function(f.Instance); fn != nil {
		return fn.String()
	}
	return s.Name(f.Instance)
}

// Describe says what l is, such as "new main.Server.conn" or "variable main.config".
func (s *Solution) Describe(l solve.Loc) string {
	o := s.Object(l)
	var what string
	switch name := variableName(s.Maker(l)); {
	case o.Kind == solve.Closure:
		return "func " + s.frameName(&solve.Frame{Instance: o.Func})
	case o.Kind == solve.Constant:
		return "constant " + o.Name
	case o.Kind == solve.Global:
		what = "variable " + o.Name
	case o.Kind == solve.Box:
		what = fmt.Sprintf("%s in an interface", o.Type)
	case o.Kind == solve.External:
		what = "any escaped struct"
	case name != "":
		what = "variable " + name
	default:
		what = s.describeNew(l)
	}
	if path := s.Path(l); path != "" {
		return path + " of " + what
	}
	return what
}

func (s *Solution) describeNew(l solve.Loc) string {
	if v := s.Maker(l); v != nil {
		if _, isPointer := v.Type().Underlying().(*types.Pointer); !isPointer {
			return fmt.Sprintf("new %s", s.typeOf(v))
		}
	}
	return fmt.Sprintf("new %s", s.Object(l).Type)
}
