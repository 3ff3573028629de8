package sketch

import (
	"go/token"
	"strings"

	"github.com/aliasvet/aliasvet/passes/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

func (s *Sketcher) traits(fn *ssa.Function) Trait {
	var traits Trait
	neverNil := true
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			switch instr := instr.(type) {
			case ssa.CallInstruction:
				traits |= s.callTraits(instr.Common())
			case *ssa.MakeClosure:
				if sk := s.Of(s.Static(instr.Fn.(*ssa.Function))); sk != nil {
					traits |= sk.Traits & (Active | Meddles)
				}
			case *ssa.Store:
				switch rootOf(instr.Addr).(type) {
				case *ssa.Alloc, *ssa.Parameter, *ssa.FreeVar, *ssa.MakeSlice:
				default:
					traits |= Meddles
				}
			case *ssa.Select:
				traits |= StatusBit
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

// IsActive reports whether call may lead to a resource being opened or closed.
func (s *Sketcher) IsActive(call *ssa.CallCommon) bool { return s.callTraits(call)&Active != 0 }

func (s *Sketcher) callTraits(call *ssa.CallCommon) Trait {
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		if builtin.Name() == "close" {
			return Active
		}
		return 0
	}
	c := s.Callee(call)
	switch {
	case c.EndsPath(call.Signature().Results()):
		return 0
	case c == nil && protocol.ForValue(call.Signature()) != nil:
		return Active | Meddles
	case c == nil, c.Name == "log.SetOutput", c.Name == "log/slog.SetDefault":
		return Meddles
	case c.Func != nil, (c.Protocol != nil || call.IsInvoke()) && c.Protocol.Effect(c.Method)&protocol.Closes != 0:
		return Active
	case c.Protocol != nil, call.IsInvoke() && protocol.IsTransfer(c.Method):
		return 0
	case strings.Contains(c.Name, "sync/atomic."):
		return StatusBit
	}
	if sk := s.Of(c); sk != nil {
		traits := sk.Traits &^ NeverNil
		for i, arg := range call.Args {
			if _, global := rootOf(arg).(*ssa.Global); global && sk.Param(i).Fate&Written != 0 {
				traits |= Meddles
			}
		}
		return traits
	}
	if c.Body != nil || call.IsInvoke() {
		return Meddles
	}
	return 0
}

// isFailure reports whether v is an error that cannot be nil.
func (s *Sketcher) isFailure(v ssa.Value) bool {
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
		return c != nil && (c.Name == "fmt.Errorf" || s.Of(c).Has(NeverNil))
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
