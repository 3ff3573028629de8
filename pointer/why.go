package pointer

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/engine"
	"golang.org/x/tools/go/ssa"
)

// A Type is a dynamic type of an interface value, or the type of an [Object].
type Type struct {
	// Name is the type as Go source, with full package paths.
	Name string

	// Type is nil if the program's SSA never converts such a value to an
	// interface, as when reflection or an importer's dependency does. For an
	// object, it is nil if the SSA that was analyzed never mentions the type.
	Type types.Type
}

// DynamicTypes returns the known types of what the interface v may hold, sorted
// by name, and whether those are all.
func (r *Result) DynamicTypes(v ssa.Value) (dynamic []Type, complete bool) {
	r.use(func(s *engine.Solution) {
		var boxes []engine.Box
		boxes, complete = s.Boxes(v)
		for _, box := range boxes {
			dynamic = append(dynamic, Type{box.Name, box.Type})
		}
	})
	slices.SortStableFunc(dynamic, func(a, b Type) int { return cmp.Compare(a.Name, b.Name) })
	return dynamic, complete
}

// A Step is one link in the way that a value takes through a program.
type Step struct {
	Position token.Position

	// Text says what happens to the value, as in "stored in field conn".
	// It is for people, and its wording may change.
	Text string
}

// Why returns a shortest chain of assignments by which v comes to point to o,
// from where o is made. It is empty if v does not point to o, or is itself a
// global or function. Steps inside a summarized dependency show as its call.
func (r *Result) Why(v ssa.Value, o Object) (steps []Step) {
	if o.result == r {
		r.use(func(s *engine.Solution) { steps = publicSteps(s.Why(v, o.loc)) })
	}
	return steps
}

// WhyIncomplete is like [Result.Why], but follows an unknown value from where it
// enters the analysis. If unseen code stores it in an object, the steps by which
// that object escapes come first. It is empty if there is none, as when v is not reachable.
func (r *Result) WhyIncomplete(v ssa.Value) (steps []Step) {
	r.use(func(s *engine.Solution) { steps = publicSteps(s.Why(v, engine.Unknowns()...)) })
	return steps
}

// WhyEscapes returns the steps by which unseen code gets hold of o, from where
// the outermost object that leads to o is made. It is empty if o does not escape,
// or if unseen code can name it, as it can an exported variable of a library.
func (r *Result) WhyEscapes(o Object) (steps []Step) {
	if o.result == r {
		r.use(func(s *engine.Solution) { steps = publicSteps(s.WhyEscapes(o.loc)) })
	}
	return steps
}

func publicSteps(steps []engine.Step) (public []Step) {
	for _, step := range steps {
		public = append(public, Step(step))
	}
	return public
}
