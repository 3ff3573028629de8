package fate

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

func (s *Inferrer) traits(fn *ssa.Function) Trait {
	var traits Trait
	neverNil := true
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			switch instr := instr.(type) {
			case ssa.CallInstruction:
				traits |= s.callTraits(instr.Common())
			case *ssa.MakeClosure:
				if sum := s.Of(s.Static(instr.Fn.(*ssa.Function))); sum != nil {
					traits |= sum.Traits & WritesShared
				}
			case *ssa.Store:
				switch rootOf(instr.Addr).(type) {
				case *ssa.Alloc, *ssa.Parameter, *ssa.FreeVar, *ssa.MakeSlice:
				default:
					traits |= WritesShared
				}
			case *ssa.Select:
				traits |= Polls
			case *ssa.Return:
				n := len(instr.Results)
				neverNil = neverNil && n > 0 && s.isFailure(instr.Results[n-1])
			}
		}
	}
	if neverNil {
		traits |= NeverNil
	}
	return traits
}

func (s *Inferrer) callTraits(call *ssa.CallCommon) Trait {
	if _, ok := call.Value.(*ssa.Builtin); ok {
		return 0
	}
	c := s.Callee(call)
	switch {
	case c.EndsPath(call.Signature().Results()):
		return 0
	case c == nil, c.Func != nil && slices.ContainsFunc(c.Func.Copies, func(c protocol.Copy) bool { return c.Global }):
		return WritesShared
	case c.IsModelled(), call.IsInvoke() && (protocol.IsTransfer(c.Method) || c.Protocol.Effect(c.Method)&protocol.Closes != 0):
		return 0
	case stdlib.IsAtomic(c.Name):
		return Polls
	}
	if sum := s.Of(c); sum != nil {
		traits := sum.Traits &^ NeverNil
		for i, arg := range call.Args {
			if _, global := rootOf(arg).(*ssa.Global); global && sum.Param(i).Fate&Written != 0 {
				traits |= WritesShared
			}
		}
		return traits
	}
	if c.Body != nil || call.IsInvoke() {
		return WritesShared
	}
	return 0
}

// isFailure reports whether v is an error that cannot be nil.
func (s *Inferrer) isFailure(v ssa.Value) bool {
	if !protocol.IsError(v.Type()) {
		return false
	}
	switch v := v.(type) {
	case *ssa.MakeInterface:
		return true
	case *ssa.UnOp:
		_, sentinel := v.X.(*ssa.Global)
		return sentinel
	case *ssa.Call:
		c := s.Callee(v.Common())
		return c != nil && (c.Role == stdlib.MakesError || s.Of(c).Has(NeverNil))
	}
	return false
}

// rootOf returns the value from which an address is reached by selections and loads.
func rootOf(v ssa.Value) ssa.Value {
	for {
		switch x := v.(type) {
		case *ssa.FieldAddr:
			v = x.X
		case *ssa.IndexAddr:
			v = x.X
		case *ssa.UnOp:
			if _, local := x.X.(*ssa.Alloc); local || x.Op != token.MUL {
				return v
			}
			v = x.X
		default:
			return v
		}
	}
}
