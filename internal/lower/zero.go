package lower

import (
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// Every variable starts as zero, but nothing can see that zero in the parts that
// a composite literal or an initializer sets at once. Leaving it out there is
// what lets a check know that a flag is on, and not merely that it may be.

// A fill says which parts of a variable are set before it is used.
type fill struct {
	whole  bool
	fields map[int]*fill
}

func (p *fill) field(i int) *fill {
	if p.fields == nil {
		p.fields = make(map[int]*fill)
	}
	if p.fields[i] == nil {
		p.fields[i] = new(fill)
	}
	return p.fields[i]
}

// fills maps addresses to the parts that they point to.
type fills map[ssa.Value]*fill

// note records what instr sets, and reports false if it uses one of the addresses otherwise.
func (parts fills) note(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.FieldAddr:
		if p := parts[instr.X]; p != nil {
			parts[instr] = p.field(instr.Field)
		}
		return true
	case *ssa.Store:
		if p := parts[instr.Addr]; p != nil {
			p.whole = true
		}
		return parts[instr.Val] == nil
	case *ssa.DebugRef:
		return true
	}
	var space [8]*ssa.Value
	return !slices.ContainsFunc(instr.Operands(space[:0]), func(v *ssa.Value) bool { return parts[*v] != nil })
}

// fillWindow bounds the search for the stores that follow an allocation.
const fillWindow = 64

func (f *function) variable(alloc *ssa.Alloc) constraint.Var {
	t := f.target(alloc)
	name := alloc.Comment
	switch name {
	case "varargs":
		return f.alloc(t, "") // every element is set
	case "slicelit", "makeslice":
		addr := f.alloc(t, "")
		f.Clear(addr, t, constraint.Excused, 0)
		return addr
	case "complit", "new":
		name = ""
	}
	if !t.Tracked() {
		return f.alloc(t, name)
	}
	set := new(fill)
	parts := fills{alloc: set}
	rest := alloc.Block().Instrs[f.index+1:]
	for _, instr := range rest[:min(len(rest), fillWindow)] {
		if set.whole || !parts.note(instr) {
			break
		}
	}
	var addr constraint.Var
	if forgotten := f.forgotten(alloc, set); forgotten != 0 {
		addr = f.Emit(constraint.Op{Kind: constraint.Alloc, Dst: f.Var(), Type: t, Name: name, Skip: forgotten})
	} else {
		addr = f.alloc(t, name)
	}
	f.clear(addr, t, set)
	return addr
}

// forgotten returns the func and interface fields that a struct literal leaves
// out, though a parameter has the field's name, or fits it and is not used.
func (f *function) forgotten(alloc *ssa.Alloc, set *fill) (fields uint64) {
	t, ok := coreType(alloc.Type().(*types.Pointer).Elem()).(*types.Struct)
	if !ok || f.checks == nil || set.whole {
		return 0
	}
	for i := range min(t.NumFields(), 64) {
		field := t.Field(i)
		if _, isFunc := field.Type().Underlying().(*types.Signature); set.fields[i] != nil || !isFunc && !isInterface(field.Type()) {
			continue
		}
		if slices.ContainsFunc(f.fn.Params, func(param *ssa.Parameter) bool {
			unused := len(*param.Referrers()) == 0 && param.Object().Name() != "" && param.Name() != "_" && param.Object() != f.fn.Signature.Recv()
			return (unused || strings.EqualFold(param.Name(), field.Name())) && types.AssignableTo(param.Type(), field.Type())
		}) {
			fields |= 1 << i
		}
	}
	return fields
}

// clear gives the zero value to the parts of a variable that are not set.
func (f *function) clear(addr constraint.Var, t *symtype.Type, set *fill) {
	if set.whole {
		return
	}
	var skip uint64
	for _, i := range slices.Sorted(maps.Keys(set.fields)) {
		if part := set.fields[i]; i < 64 && !t.Opaque() && t.Aggregate() && (part.whole || part.fields != nil) {
			skip |= 1 << i
			if ft := t.Shape().Elems[i]; !part.whole && ft.Tracked() {
				f.clear(f.Field(addr, t, i), ft, part)
			}
		}
	}
	f.Clear(addr, t, constraint.Unset, skip)
}

// clearGlobals adds the zero values of the package's variables to its initializer.
func (f *function) clearGlobals() {
	parts := make(fills)
	var globals []*ssa.Global
	for _, member := range members(f.fn.Pkg) {
		if g, ok := member.(*ssa.Global); ok && f.target(g).Tracked() {
			globals = append(globals, g)
			parts[g] = new(fill)
		}
	}
	for _, block := range f.fn.Blocks {
		for _, instr := range block.Instrs {
			parts.note(instr)
		}
	}
	f.Block = 0
	for _, g := range globals {
		if !parts[g].whole {
			f.Pos = g.Pos()
			f.clear(f.value(g), f.target(g), parts[g])
		}
	}
}
