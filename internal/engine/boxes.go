package engine

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// A Box is one of the boxes of a dynamic type in an interface value.
type Box struct {
	*solve.Object
	Name string
	Type types.Type // nil if no instruction has it
}

// Boxes returns a box for each dynamic type of the interface value v, and whether those are all.
func (s *Solution) Boxes(v ssa.Value) (boxes []Box, complete bool) {
	set, complete := s.Value(v)
	if !complete || !s.typeOf(v).IsInterface() {
		return nil, false
	}
	index := make(map[*symtype.Type]int)
	for l := range set.All() {
		o := s.Object(l)
		complete = complete && !l.IsUnknown()
		if o == nil || o.Kind != solve.Box {
			continue
		}
		i, ok := index[o.Type]
		if !ok {
			i, index[o.Type] = len(boxes), len(boxes)
			boxes = append(boxes, Box{Object: o, Name: o.Type.String()})
		}
		if conversion, ok := s.Maker(l).(*ssa.MakeInterface); ok && s.typeOf(conversion.X) == o.Type {
			boxes[i].Type = conversion.X.Type()
		}
	}
	return boxes, complete
}

// WhyCalled returns the steps by which the operand of a dynamic call gets a
// value that leads to the function fn.
func (s *Solution) WhyCalled(call ssa.CallInstruction, fn *ssa.Function) []Step {
	operand := call.Common().Value
	set, _ := s.Value(operand)
	for _, c := range s.CallsOf(call, s.FramesOf(call.Parent())) {
		for _, e := range c.Out {
			if e.Via == nil || !set.Has(e.Via.First) {
				continue
			}
			targets, _ := solve.Targets([]*solve.Call{{Out: []*solve.Edge{e}}})
			for _, inst := range targets {
				if s.Function(inst) == fn {
					return s.Why(operand, e.Via.First)
				}
			}
		}
	}
	return nil
}
