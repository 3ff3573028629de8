package lower

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// Mentions is told what the constraints of a function would mention.
type Mentions interface {
	Call(name string, typeArgs []*symtype.Type)
	Closure(name string, typeArgs []*symtype.Type)
	Invoke(iface *symtype.Type, id symtype.ID)
	Box(instr *ssa.MakeInterface)
	Assert(t *symtype.Type)
	Global(name string, t *symtype.Type)
	Expose(t *symtype.Type, reach constraint.Reach)

	// Field is not told of a number or string whose address goes nowhere.
	Field(t *symtype.Type, i int, access constraint.Access)

	// Share is told the type of a value that may come from or go to unseen code.
	Share(t *symtype.Type)

	// Unseen reports whether fn has no body, under this name or another.
	Unseen(fn *ssa.Function) bool
}

// A skimmer is the state of skimming one function.
type skimmer struct {
	function
	to Mentions
}

// Skim tells to of at least all that lowering fn would mention, at a small part
// of the cost. If fn is generic it vouches only for the types that it shares.
func (l *Lowerer) Skim(fn *ssa.Function, to Mentions) {
	l.conv.Number(fn.Signature)
	s := skimmer{function{Lowerer: l, fn: fn, Builder: &constraint.Builder{Func: &constraint.Func{Name: l.Name(fn)}}}, to}
	if len(fn.Blocks) == 0 {
		s.shareSignature(fn)
		return
	}
	live := s.liveBlocks()
	operands := make([]*ssa.Value, 0, 16)
	for _, block := range fn.Blocks {
		if !live[block.Index] {
			continue
		}
		for _, instr := range block.Instrs {
			operands = instr.Operands(operands[:0])
			s.operands(operands[s.skim(instr):])
		}
	}
}

// SkimModel tells to of the types that the model of fn may share.
func (l *Lowerer) SkimModel(fn *ssa.Function, to Mentions) {
	(&skimmer{function{Lowerer: l}, to}).shareSignature(fn)
}

// IsGeneric reports whether the body of fn may mention a type parameter.
func IsGeneric(fn *ssa.Function) bool {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	return fn.TypeParams().Len() > 0 && !IsExpanded(fn)
}

func (s *skimmer) share(t types.Type) { s.to.Share(s.conv.Type(t)) }

func (s *skimmer) shareSignature(fn *ssa.Function) {
	s.share(fn.Signature)
	if recv := fn.Signature.Recv(); recv != nil {
		s.share(recv.Type())
	}
}

// skim reports the mentions of instr itself, and returns how many of its operands that covers.
func (s *skimmer) skim(instr ssa.Instruction) int {
	switch instr := instr.(type) {
	case *ssa.DebugRef:
		return 1
	case *ssa.FieldAddr:
		s.field(coreType(instr.X.Type()).(*types.Pointer).Elem(), instr.Field, s.access(instr))
	case *ssa.Field:
		s.field(instr.X.Type(), instr.Field, constraint.Read)
	case *ssa.MapUpdate:
		s.entry(instr.Map, constraint.Write)
	case *ssa.Lookup:
		s.entry(instr.X, constraint.Read)
	case *ssa.Range:
		s.entry(instr.X, constraint.Read)
	case *ssa.MakeInterface:
		s.to.Box(instr)
	case *ssa.TypeAssert:
		s.to.Assert(s.conv.Type(instr.AssertedType))
	case *ssa.ChangeType:
		// What escapes as one type is known to unseen code by the other as well.
		switch instr.Type().Underlying().(type) {
		case *types.Pointer, *types.Struct, *types.Array:
			s.share(instr.X.Type())
			s.share(instr.Type())
		}
	case *ssa.MultiConvert:
		s.expose(instr)
		s.share(instr.X.Type())
		s.share(instr.Type())
	case *ssa.Index:
		if gotypes.IsTypeParam(instr.X.Type()) {
			s.share(instr.X.Type())
		}
	case *ssa.Convert:
		if isUnsafePointer(instr.X.Type()) && roundTrip(instr, instr.X) == nil {
			s.share(instr.Type())
		}
		s.expose(instr)
	case *ssa.Call:
		s.expose(instr)
		return s.callee(instr, &instr.Call)
	case *ssa.Defer:
		return s.callee(instr, &instr.Call)
	case *ssa.Go:
		return s.callee(instr, &instr.Call)
	}
	return 0
}

func (s *skimmer) callee(instr ssa.CallInstruction, call *ssa.CallCommon) int {
	if call.IsInvoke() {
		s.to.Invoke(s.typeOf(call.Value), s.conv.ID(call.Method))
	} else if fn, ok := call.Value.(*ssa.Function); ok {
		name, typeArgs := s.refer(fn)
		s.to.Call(model.Variant(name, instr, s.inert), typeArgs)
		return 1
	}
	return 0
}

func (s *skimmer) operands(operands []*ssa.Value) {
	for _, operand := range operands {
		switch v := (*operand).(type) {
		case *ssa.Function:
			s.to.Closure(s.refer(v))
		case *ssa.Global:
			if t := s.target(v); t.Tracked() && !t.Flag() {
				s.to.Global(s.GlobalName(v), t)
			}
		}
	}
}

func (s *skimmer) field(t types.Type, i int, access constraint.Access) {
	if access&constraint.Leak != 0 || !isScalar(coreType(t).(*types.Struct).Field(i).Type()) {
		s.to.Field(s.structType(t), i, access)
	}
}

func (s *skimmer) entry(m ssa.Value, access constraint.Access) {
	if t, ok := coreType(m.Type()).(*types.Map); ok {
		for i, part := range [...]types.Type{symtype.MapKey: t.Key(), symtype.MapElem: t.Elem()} {
			if !isScalar(part) {
				s.to.Field(s.target(m), i, access)
			}
		}
	}
}

func (s *skimmer) expose(v ssa.Value) {
	if e, ok := s.exposureOf(v); ok {
		s.to.Expose(e.target, e.reach)
	}
}

// isScalar reports whether t is a basic type or an array of one.
func isScalar(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Array:
		return isScalar(t.Elem())
	case *types.Basic:
		return true
	}
	return false
}

// access returns what its function may do with addr.
func (s *skimmer) access(addr ssa.Value) (a constraint.Access) {
	const all = constraint.Read | constraint.Write | constraint.Leak
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.DebugRef, *ssa.FieldAddr:
		case *ssa.UnOp:
			a |= constraint.Read
		case *ssa.IndexAddr:
			a |= s.access(use)
		case *ssa.Store:
			if a |= constraint.Write; use.Val == addr {
				return all
			}
		case *ssa.Call:
			// What unseen code gets escapes, but goes nowhere else.
			if fn, ok := use.Call.Value.(*ssa.Function); !ok || !s.to.Unseen(fn) {
				return all
			}
			a |= constraint.Read | constraint.Write
		default:
			return all
		}
	}
	return a
}
