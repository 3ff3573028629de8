package owner

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

// An index finds the uses of what SSA has no referrers for.
type index struct {
	selections map[*types.Var][]ssa.Value // the addresses and values of each field
	globals    map[*ssa.Global][]ssa.Instruction
	calls      map[*ssa.Function][]ssa.CallInstruction // static ones
	values     map[*ssa.Function]bool                  // used as a value
	made       map[*types.Named]int                    // the number of places that make each type
	slots      []*types.Var                            // that may hold something to close, in order
}

func (g *Graph) instrs(yield func(ssa.Instruction) bool) {
	for _, fn := range g.Funcs {
		for instr := range gotypes.Instructions(fn) {
			if !yield(instr) {
				return
			}
		}
	}
}

func (g *Graph) newIndex() *index {
	x := &index{
		selections: map[*types.Var][]ssa.Value{},
		globals:    map[*ssa.Global][]ssa.Instruction{},
		calls:      map[*ssa.Function][]ssa.CallInstruction{},
		made:       map[*types.Named]int{},
		values:     map[*ssa.Function]bool{},
	}
	note := func(v *types.Var) {
		if v != nil && v.Pkg() == g.pass.Pkg && g.CanHold(v.Type()) {
			x.slots = append(x.slots, v)
		}
	}
	var operands []*ssa.Value
	for instr := range g.instrs {
		if v, ok := instr.(ssa.Value); ok {
			if field := slotOf(v); field != nil {
				if x.selections[field] = append(x.selections[field], v); len(x.selections[field]) == 1 {
					note(field)
				}
			}
		}
		if v, ok := instr.(*ssa.Alloc); ok {
			x.made[namedOf(v)]++
		}
		call, _ := instr.(ssa.CallInstruction)
		if call != nil && call.Common().StaticCallee() != nil {
			fn := declared(call.Common().StaticCallee())
			x.calls[fn] = append(x.calls[fn], call)
		}
		operands = instr.Operands(operands[:0])
		for _, operand := range operands {
			switch v := (*operand).(type) {
			case *ssa.Global:
				if x.globals[v] = append(x.globals[v], instr); len(x.globals[v]) == 1 {
					note(slotOf(v))
				}
			case *ssa.Function:
				if _, binds := instr.(*ssa.MakeClosure); !binds && (call == nil || operand != &call.Common().Value) {
					x.values[declared(v)] = true
				}
			case *ssa.MakeClosure:
				if call == nil || operand != &call.Common().Value {
					x.values[declared(v.Fn.(*ssa.Function))] = true
				}
			}
		}
	}
	return x
}

// namedOf returns the declared type of a variable, or nil.
func namedOf(v *ssa.Alloc) *types.Named {
	if named, ok := types.Unalias(v.Type().Underlying().(*types.Pointer).Elem()).(*types.Named); ok {
		return named.Origin()
	}
	return nil
}

// declared returns the function in the source that fn is an instance or a wrapper of.
func declared(fn *ssa.Function) *ssa.Function {
	if obj, ok := fn.Object().(*types.Func); ok && fn.Synthetic != "" {
		if source := fn.Prog.FuncValue(obj.Origin()); source != nil {
			return source
		}
	}
	return cmp.Or(fn.Origin(), fn)
}

// slotOf returns the field or package-level variable that v selects, or nil.
func slotOf(v ssa.Value) *types.Var {
	switch v := v.(type) {
	case *ssa.FieldAddr:
		return gotypes.Field(v.X.Type(), v.Field)
	case *ssa.Field:
		return gotypes.Field(v.X.Type(), v.Field)
	case *ssa.Global:
		obj, _ := v.Object().(*types.Var)
		return obj
	}
	return nil
}

func (g *Graph) referrers(v ssa.Value) []ssa.Instruction {
	if global, ok := v.(*ssa.Global); ok {
		return g.index().globals[global]
	} else if refs := v.Referrers(); refs != nil {
		return *refs
	}
	return nil
}

// findAliases returns the values that point to each container or variable.
func (g *Graph) findAliases() map[pointer.Object][]ssa.Value {
	aliases := map[pointer.Object][]ssa.Value{}
	add := func(v ssa.Value) {
		if isContainer(v.Type()) && g.CanHold(v.Type()) {
			for _, o := range g.points.PointsTo(v).Objects {
				aliases[o] = append(aliases[o], v)
			}
		}
	}
	for _, fn := range g.Funcs {
		for _, v := range fate.Inputs(fn) {
			add(v)
		}
	}
	for instr := range g.instrs {
		if v, ok := instr.(ssa.Value); ok {
			add(v)
		}
	}
	return aliases
}

// findDynamicCalls returns the dynamic calls that may lead to each function.
func (g *Graph) findDynamicCalls() map[*ssa.Function][]ssa.CallInstruction {
	calls := map[*ssa.Function][]ssa.CallInstruction{}
	for instr := range g.instrs {
		if call, ok := instr.(ssa.CallInstruction); ok && call.Common().StaticCallee() == nil && Builtin(instr) == "" {
			targets, _ := g.points.Callees(call)
			for _, target := range targets {
				if target.Func != nil {
					calls[declared(target.Func)] = append(calls[declared(target.Func)], call)
				}
			}
		}
	}
	return calls
}

// Callers returns the calls in the package that may lead to fn.
func (g *Graph) Callers(fn *ssa.Function) []ssa.CallInstruction {
	if calls := g.index().calls[fn]; !g.index().values[fn] && fn.Signature.Recv() == nil {
		return calls
	}
	return slices.Concat(g.index().calls[fn], g.dynamic()[fn])
}

// Builtin returns the name of the built-in function that instr calls, or "".
func Builtin(instr ssa.Instruction) string {
	if call, ok := instr.(ssa.CallInstruction); ok {
		if builtin, ok := call.Common().Value.(*ssa.Builtin); ok {
			return builtin.Name()
		}
	}
	return ""
}

// isContainer reports whether t is a map, a slice, a channel, or a pointer to
// anything but a struct, whose fields are slots.
func isContainer(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Map, *types.Slice, *types.Chan:
		return true
	case *types.Pointer:
		_, isStruct := t.Elem().Underlying().(*types.Struct)
		return !isStruct
	}
	return false
}
