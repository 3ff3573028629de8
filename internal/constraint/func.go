package constraint

import (
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/symtype"
)

// An Origin says what produced a [Func].
type Origin uint8

const (
	Lowered Origin = iota // from its body
	Modeled               // written by hand
	Exact                 // a summary that keeps every flow
	Coarse                // a summary that lets arguments escape and results be unknown
	Derived               // made from a type; it has no counterpart in the source
	Missing               // nothing: the solver's stand-in for a function that it cannot link
	NumOrigins
)

// A Func is the constraints of one function.
type Func struct {
	Name   string // its symbol
	Pkg    string
	Origin Origin
	Test   bool // declared in a test file

	Recv    *symtype.Type // of a method, whose receiver is Params[0]
	Params  []Var
	Free    []Var
	Results []Var
	NumVars int32 // the variables are 1 to NumVars

	Ops []Op

	// Blocks is the control flow graph, entry first. The solvers ignore it; it
	// is there to tell whether an op is guarded, and is nil if none can be.
	Blocks []Block
}

// Generic reports whether fn mentions a type parameter.
func (fn *Func) Generic() bool {
	generic := func(t *symtype.Type) bool { return t != nil && t.Generic() }
	for i := range fn.Ops {
		if op := &fn.Ops[i]; generic(op.Type) || slices.ContainsFunc(op.Types, generic) {
			return true
		}
	}
	return generic(fn.Recv)
}

// References yields the symbols of the functions that fn calls or makes values of.
func (fn *Func) References() iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range fn.Ops {
			if op := &fn.Ops[i]; (op.Kind == Call || op.Kind == Closure) && !yield(op.Name) {
				return
			}
		}
	}
}

// Writes yields the fields, by the shape of their struct, whose address fn uses
// for anything but a load. It may yield one twice.
func (fn *Func) Writes() iter.Seq[FieldRef] {
	return func(yield func(FieldRef) bool) {
		fields := make(map[Var]FieldRef)
		stop := func(v Var) bool {
			field, ok := fields[v]
			return ok && !yield(field)
		}
		for i := range fn.Ops {
			switch op := &fn.Ops[i]; {
			case op.Kind == Field:
				fields[op.Dst] = FieldRef{Struct: op.Type.Shape(), Index: int(op.Index)}
			case op.Kind != Load && (stop(op.Dst) || stop(op.Src) || slices.ContainsFunc(op.Args, stop)):
				return
			}
		}
	}
}

// Definitions returns for each variable the ops that put something in it.
func (fn *Func) Definitions() [][]*Op {
	defs := make([][]*Op, fn.NumVars+1)
	for i := range fn.Ops {
		op := &fn.Ops[i]
		if op.Kind != Store {
			defs[op.Dst] = append(defs[op.Dst], op)
		}
		for _, v := range op.Results {
			defs[v] = append(defs[v], op)
		}
	}
	defs[0] = nil
	return defs
}

// A Linker finds functions by symbol.
type Linker interface {
	// Func returns the constraints of a function, or nil if there are none. The
	// solver binds the type arguments; a linker may use them to pick a body.
	Func(name string, typeArgs []*symtype.Type) *Func
}
