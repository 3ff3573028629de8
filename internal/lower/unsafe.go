package lower

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// Nothing is followed through an unsafe.Pointer: what goes in is exposed, and what
// comes out is unknown. How much is exposed depends on the uses of the pointer.
//
// The standard library is taken at its word. It converts a pointer to reach the
// variable, or one beside it, and never to get at another package's unexported fields.

// harmless is the reach of an address that nothing is read or written through.
const harmless constraint.Reach = -1

// An exposure is what an instruction hands to package unsafe.
type exposure struct {
	pointer ssa.Value // nil if only the type matters
	target  *symtype.Type
	reach   constraint.Reach
}

// exposureOf returns the exposure of a conversion or of a call of a built-in function.
func (f *function) exposureOf(v ssa.Value) (e exposure, ok bool) {
	e.reach = harmless
	switch v := v.(type) {
	case *ssa.Call:
		// The result is as long as the caller says.
		builtin, ok := v.Call.Value.(*ssa.Builtin)
		if !ok {
			break
		}
		name, args := builtin.Name(), v.Call.Args
		if (name == "Slice" || name == "String") && !f.standard() && isPointer(args[0].Type()) {
			e = exposure{args[0], f.target(args[0]), f.overrun(args[0])}
			if name == "String" {
				e.reach = max(e.reach, constraint.Itself) // unsafe.StringData leads back to it
			}
		}
	case *ssa.Convert:
		e = f.conversion(v, v.X)
	case *ssa.MultiConvert:
		e = f.conversion(v, v.X)
	}
	return e, e.reach != harmless
}

func (f *function) conversion(v, x ssa.Value) exposure {
	switch {
	case isUnsafePointer(v.Type()) && isPointer(x.Type()):
		return exposure{x, f.target(x), f.reachOf(v, f.target(x), make(map[ssa.Value]bool))}
	case isUnsafePointer(x.Type()) && isPointer(v.Type()) && !f.standard() && roundTrip(v, x) == nil && f.target(v).Tracked():
		return exposure{nil, f.target(v), constraint.Reachable}
	}
	return exposure{reach: harmless}
}

// expose emits the exposure of v, if it has one.
func (f *function) expose(v ssa.Value) {
	if e, ok := f.exposureOf(v); ok && e.pointer != nil {
		f.Expose(f.value(e.pointer), e.target, e.reach)
	} else if ok {
		f.Expose(0, e.target, e.reach)
	}
}

// overrun returns the reach of a slice that starts at ptr.
func (f *function) overrun(ptr ssa.Value) constraint.Reach {
	switch ptr := ptr.(type) {
	case *ssa.IndexAddr, *ssa.Convert, *ssa.Const: // an element, or unknown already
		return harmless
	case *ssa.Call:
		if _, builtin := ptr.Call.Value.(*ssa.Builtin); builtin {
			return harmless
		}
	}
	return constraint.Surroundings
}

// inert reports whether nothing is read or written through the address v.
func (f *function) inert(v ssa.Value) bool {
	return f.reachOf(v, nil, make(map[ssa.Value]bool)) == harmless
}

// reachOf returns how far the uses of v can reach. It is an unsafe.Pointer or a
// number, and the address of a t. If that is nil, it may be that of anything.
func (f *function) reachOf(v ssa.Value, t *symtype.Type, seen map[ssa.Value]bool) constraint.Reach {
	reach := harmless
	if !seen[v] {
		seen[v] = true
		for _, use := range *v.Referrers() {
			reach = max(reach, f.reachOfUse(use, v, t, seen))
		}
	}
	return reach
}

func (f *function) reachOfUse(use ssa.Instruction, v ssa.Value, t *symtype.Type, seen map[ssa.Value]bool) constraint.Reach {
	// An address that is lost from sight may be cast to anything.
	lost, cast := constraint.Reachable, constraint.Reachable
	if f.standard() {
		lost, cast = constraint.Itself, constraint.Surroundings
	}
	moved := func(next ssa.Value) constraint.Reach {
		if reach := f.reachOf(next, t, seen); reach != harmless {
			return max(reach, constraint.Surroundings)
		}
		return harmless
	}
	switch use := use.(type) {
	case *ssa.DebugRef:
		return harmless
	case *ssa.BinOp:
		if use.Op == token.SUB && use.Y == v || isBasic(use.Type(), types.IsBoolean) {
			return harmless // a distance or a comparison
		}
		return moved(use)
	case *ssa.Phi:
		return moved(use)
	case *ssa.ChangeType:
		return f.reachOf(use, t, seen)
	case *ssa.Convert:
		switch {
		case !isPointer(use.Type()):
			return f.reachOf(use, t, seen)
		case roundTrip(use, v) != nil:
			return harmless
		case t != nil && isData(t) && isData(f.target(use)):
			return constraint.Surroundings
		}
		return cast
	case *ssa.MakeInterface, *ssa.Lookup:
		if f.standard() || !isUnsafePointer(v.Type()) {
			return harmless // printed, or a key
		}
	case ssa.CallInstruction:
		call, callee := use.Value(), use.Common().StaticCallee()
		switch _, builtin := use.Common().Value.(*ssa.Builtin); {
		case builtin && call != nil:
			return moved(call)
		case callee == nil:
		case isNoEscape(callee) && call != nil:
			return f.reachOf(call, t, seen)
		case callee.Pkg != nil && callee.Pkg == f.fn.Pkg && len(callee.Blocks) > 0 && !f.standard():
			reach := harmless
			for i, arg := range use.Common().Args {
				if arg == v {
					reach = max(reach, f.reachOf(callee.Params[i], t, seen))
				}
			}
			return reach
		case !isUnsafePointer(v.Type()) && isSystemCall(callee):
			return constraint.Itself
		case !isUnsafePointer(v.Type()) && f.standard() && len(callee.Blocks) > 0:
			return harmless // a number to format or hash
		}
	}
	return lost
}

// roundTrip returns the pointer that x, an unsafe.Pointer, was made from, if v converts it back to its type.
func roundTrip(v, x ssa.Value) ssa.Value {
	if call, ok := x.(*ssa.Call); ok && isNoEscape(call.Call.StaticCallee()) {
		x = call.Call.Args[0]
	}
	if from, ok := x.(*ssa.Convert); ok && types.Identical(from.X.Type(), v.Type()) {
		return from.X
	}
	return nil
}

// isNoEscape reports whether fn is the standard library's way to hide a pointer from the compiler.
func isNoEscape(fn *ssa.Function) bool {
	return fn != nil && fn.Name() == "NoEscape" && fn.Pkg != nil && fn.Pkg.Pkg.Path() == "internal/abi"
}

// isSystemCall reports whether fn hands the addresses that it gets as numbers to the operating system.
func isSystemCall(fn *ssa.Function) bool {
	return fn.Pkg != nil && slices.Contains(systemPackages, fn.Pkg.Pkg.Name())
}

var systemPackages = []string{"syscall", "unix", "windows", "plan9"}

// isData reports whether a t holds no pointer, or is a slice of numbers or strings.
func isData(t *symtype.Type) bool {
	u := t.Underlying()
	return !t.Tracked() || u.Kind == symtype.Basic || u.Kind == symtype.Slice && u.Elem().Kind == symtype.Basic
}

func isPointer(t types.Type) bool {
	_, ok := coreType(t).(*types.Pointer)
	return ok
}

// standard reports whether the function is part of the Go distribution.
func (f *function) standard() bool {
	fn := f.fn
	if fn.Origin() != nil {
		fn = fn.Origin()
	}
	return fn.Pkg != nil && f.Standard != nil && f.Standard(fn.Pkg)
}
