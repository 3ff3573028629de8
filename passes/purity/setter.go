package purity

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// checkSetter reports a method that fills in its copy of the receiver from its
// arguments, and has nothing to show for it but an error. That it reads the
// fields back to validate them makes the stores look alive.
//
// A method that only judges its receiver may change its copy too, but it then
// depends on what the copy held. A setter does not.
func (c *checker) checkSetter(fn *ssa.Function) {
	if sig := fn.Signature; sig.Recv() == nil || sig.Params().Len() == 0 || !returnsError(sig) || hasValue(sig) || len(fn.Params) == 0 {
		return
	}
	recv := spilled(fn.Params[0])
	if recv == nil {
		return
	}
	uses, ok := fieldUses(recv, maxValidators)
	if !ok {
		return
	}
	var first *ssa.Store
	for _, use := range uses {
		if store, ok := use.instr.(*ssa.Store); ok {
			if first == nil && fromArgument(store.Val, make(map[ssa.Value]bool)) {
				first = store
			}
		} else if !slices.ContainsFunc(uses, use.seesStore) {
			return
		}
	}
	if first == nil || c.summary(fn).Impurity() != nil {
		return
	}
	field := recv.Type().(*types.Pointer).Elem().Underlying().(*types.Struct).Field(first.Addr.(*ssa.FieldAddr).Field)
	name := c.name(fn.Object().(*types.Func))
	report.Report(c.pass, report.Finding{
		Diagnostic: analysis.Diagnostic{
			Pos: first.Pos(), Category: "setter",
			Message: fmt.Sprintf("assignment to %s.%s is lost: %s has a value receiver, so it fills in only its own copy", recv.Comment, field.Name(), name),
		},
		Steps: []report.Step{
			{Pos: fn.Params[0].Pos(), Text: recv.Comment + " is a copy of the caller's value"},
			{Pos: first.Pos(), Text: field.Name() + " is set in the copy"},
		},
	})
}

// spilled returns the variable that holds a parameter of struct type, or nil.
func spilled(param *ssa.Parameter) *ssa.Alloc {
	if _, ok := param.Type().Underlying().(*types.Struct); ok && len(*param.Referrers()) == 1 {
		if store, ok := (*param.Referrers())[0].(*ssa.Store); ok {
			alloc, _ := store.Addr.(*ssa.Alloc)
			return alloc
		}
	}
	return nil
}

// A fieldUse is an instruction that stores to a field of a struct, or may read it.
type fieldUse struct {
	field int
	instr ssa.Instruction
}

// seesStore reports whether other sets the field before every run of u.
func (u fieldUse) seesStore(other fieldUse) bool {
	if _, ok := other.instr.(*ssa.Store); !ok || other.field != u.field {
		return false
	}
	if b := u.instr.Block(); b == other.instr.Block() {
		return slices.Index(b.Instrs, other.instr) < slices.Index(b.Instrs, u.instr)
	}
	return other.instr.Block().Dominates(u.instr.Block())
}

// maxValidators bounds the depth of the calls that fieldUses looks into.
const maxValidators = 2

// fieldUses returns the uses of the fields of v, a struct or its address, and
// whether those are all that is done with it.
func fieldUses(v ssa.Value, depth int) (uses []fieldUse, ok bool) {
	// within adds what another value's uses may read, as reads by instr.
	within := func(instr ssa.Instruction, other ssa.Value, depth int) bool {
		inner, ok := fieldUses(other, depth)
		for _, use := range inner {
			uses = append(uses, fieldUse{use.field, instr})
		}
		return ok
	}
	for _, instr := range *v.Referrers() {
		switch instr := instr.(type) {
		case *ssa.Field:
			uses = append(uses, fieldUse{instr.Field, instr})
		case *ssa.FieldAddr:
			for _, use := range *instr.Referrers() {
				if store, ok := use.(*ssa.Store); ok && store.Addr != instr {
					return nil, false
				}
				uses = append(uses, fieldUse{instr.Field, use})
			}
		case *ssa.Store:
			if _, isParam := instr.Val.(*ssa.Parameter); !isParam || instr.Addr != v {
				return nil, false
			}
		case *ssa.UnOp:
			if instr.Op != token.MUL || !within(instr, instr, depth) {
				return nil, false
			}
		case *ssa.Call:
			callee := instr.Call.StaticCallee()
			if callee == nil || callee.Blocks == nil || depth == 0 {
				return nil, false
			}
			param := callee.Params[slices.Index(instr.Call.Args, v)]
			var inner ssa.Value = param
			if alloc := spilled(param); alloc != nil {
				inner = alloc
			}
			if !within(instr, inner, depth-1) {
				return nil, false
			}
		default:
			return nil, false
		}
	}
	return uses, true
}

// fromArgument reports whether v is computed from a parameter other than the receiver.
func fromArgument(v ssa.Value, seen map[ssa.Value]bool) bool {
	if param, ok := v.(*ssa.Parameter); ok {
		return param != param.Parent().Params[0]
	}
	instr, ok := v.(ssa.Instruction)
	if !ok || seen[v] {
		return false
	}
	seen[v] = true
	return slices.ContainsFunc(instr.Operands(nil), func(operand *ssa.Value) bool { return *operand != nil && fromArgument(*operand, seen) })
}
