package lower

import (
	"go/types"
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// A type that has methods enters an interface in one of two forms, T or *T. The
// package that declares it usually keeps to one, and its users must ask for that.

// Forms returns, sorted, the types that pkg declares and converts to interfaces in one
// form only, each spelled "T" or "*T". A conversion to a blank interface rules
// the other form out, but sets no custom: anything may be printed or encoded.
func Forms(pkg *ssa.Package) (forms []string) {
	customary := make(map[string]bool) // of every form that is converted
	for _, fn := range declared(pkg) {
		for instr := range instructions(fn) {
			box, ok := instr.(*ssa.MakeInterface)
			if !ok {
				continue
			}
			if declarer, form := spell(box.X.Type()); declarer == pkg.Pkg && travels(box) && !gotypes.InTestFile(pkg.Prog.Fset, position(box)) {
				customary[form] = customary[form] || !isBlank(box.Type())
			}
		}
	}
	for form, ok := range customary {
		other := "*" + form
		if form[0] == '*' {
			other = form[1:]
		}
		if _, both := customary[other]; ok && !both {
			forms = append(forms, form)
		}
	}
	slices.Sort(forms)
	return forms
}

// travels reports whether an interface value may reach an assertion. One that
// is only there for the compiler to check, or for errors.As to fill, does not.
func travels(box *ssa.MakeInterface) bool {
	return slices.ContainsFunc(*box.Referrers(), func(use ssa.Instruction) bool {
		call, ok := use.(*ssa.Call)
		return !ok || errorsFunc(&call.Call) != "As" || call.Call.Args[0] == box
	})
}

// errorsFunc returns the name of the callee if that is a function of package errors.
func errorsFunc(call *ssa.CallCommon) string {
	if fn, ok := call.Value.(*ssa.Function); ok && fn.Object() != nil && fn.Object().Pkg() != nil && fn.Object().Pkg().Path() == "errors" {
		return fn.Object().Name()
	}
	return ""
}

// spell returns "T" or "*T" for a package-level type or a pointer to one, and its package.
func spell(t types.Type) (*types.Package, string) {
	star := ""
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		star, t = "*", ptr.Elem()
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() == nil || named.Obj().Parent() != named.Obj().Pkg().Scope() {
		return nil, ""
	}
	return named.Obj().Pkg(), star + named.Obj().Name()
}

// isBlank reports whether t is any, rather than an interface with a name or methods.
func isBlank(t types.Type) bool {
	iface, ok := types.Unalias(t).(*types.Interface)
	return ok && iface.Empty()
}

// source returns the interface value that v is, before any conversion to another interface.
func source(v ssa.Value) ssa.Value {
	switch v := v.(type) {
	case *ssa.ChangeInterface:
		return source(v.X)
	case *ssa.ChangeType:
		if isInterface(v.X.Type()) {
			return source(v.X)
		}
	}
	return v
}

// sought returns the type that an assertion, errors.As or errors.AsType looks
// for, and the value that it looks in. For other instructions it returns nil.
func sought(instr ssa.Instruction) (want types.Type, in ssa.Value) {
	switch instr := instr.(type) {
	case *ssa.TypeAssert:
		return instr.AssertedType, source(instr.X)
	case *ssa.Call:
		switch args := instr.Call.Args; errorsFunc(&instr.Call) {
		case "AsType":
			return instr.Call.Signature().Results().At(0).Type(), args[0]
		case "As":
			if box, ok := args[1].(*ssa.MakeInterface); ok {
				if target, ok := box.X.Type().Underlying().(*types.Pointer); ok {
					return target.Elem(), args[0]
				}
			}
		}
	}
	return nil, nil
}

// misformed returns the interface in which instr looks for one form of a type, as
// a list of one, if only the other form fits there or is customary and the
// function does not look for that too.
func (f *function) misformed(instr ssa.Instruction) []*symtype.Type {
	want, operand := sought(instr)
	if want == nil {
		return nil
	}
	in := operand.Type()
	if isInterface(want) || !isInterface(in) || isBlank(in) || f.conv.Type(want).Generic() || f.conv.Type(in).Generic() {
		return nil
	}
	var other types.Type = types.NewPointer(want)
	if ptr, ok := types.Unalias(want).(*types.Pointer); ok {
		other = ptr.Elem()
	}
	pkg, form := spell(other)
	possible := types.AssignableTo(want, in)
	if pkg == nil || isInterface(other) || !types.AssignableTo(other, in) || possible && !slices.Contains(f.checks.Forms(pkg), form) {
		return nil
	}
	for instr := range instructions(f.fn) {
		if t, x := sought(instr); t != nil && types.Identical(t, other) && (possible || accessPath(x) == accessPath(operand)) {
			return nil
		}
	}
	return []*symtype.Type{f.conv.Type(in)}
}

// search emits the assertion that a call of errors.As or AsType makes, if it is misformed.
func (f *function) search(call ssa.CallInstruction) {
	in := f.misformed(call)
	if in == nil {
		return
	}
	// An As method may serve either form. A target that is no error is the errorsas check's.
	want, _ := sought(call)
	if t := f.conv.Type(want); symtype.PointerTo(t.Deref()).Method("As") == nil && t.Is(in[0]) {
		f.Emit(constraint.Op{Kind: constraint.Assert, Type: t, Types: in, Index: int32(constraint.Search)})
	}
}

// instructions yields the instructions of fn and of its literals.
func instructions(fn *ssa.Function) iter.Seq[ssa.Instruction] {
	var walk func(*ssa.Function, func(ssa.Instruction) bool) bool
	walk = func(fn *ssa.Function, yield func(ssa.Instruction) bool) bool {
		for _, block := range fn.Blocks {
			for _, instr := range block.Instrs {
				if !yield(instr) {
					return false
				}
			}
		}
		return !slices.ContainsFunc(fn.AnonFuncs, func(lit *ssa.Function) bool { return !walk(lit, yield) })
	}
	return func(yield func(ssa.Instruction) bool) { walk(fn, yield) }
}
