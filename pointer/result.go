// Package pointer answers what the values of a Go program may point to.
package pointer

import (
	"go/token"

	"golang.org/x/tools/go/ssa"
)

// A Result is the solution of a pointer analysis. It is safe for concurrent use.
type Result struct{}

// A Set is what a value may point to, over all the contexts of its function.
type Set struct {
	// Objects lists the known targets in a deterministic order. An interface
	// value points to what the pointer inside it points to.
	Objects []Object

	// Complete reports whether Objects is all there is. Otherwise the value may
	// also point to any object that escapes, or to one made by unseen code.
	Complete bool
}

// An Object stands for the variables made at one place in one context, or for
// a field or the elements of them. Objects of one Result can be compared with ==.
type Object struct{ id int32 }

// Value returns the instruction or global that makes o, or nil if that lies in
// a package whose syntax the analysis did not see.
func (o Object) Value() ssa.Value { return nil }

// Position returns where o is made.
func (o Object) Position() token.Position { return token.Position{} }

// Path returns the way from the whole variable to o, such as ".conn" or "[*].key".
func (o Object) Path() string { return "" }

// Escapes reports whether code that the analysis did not see can reach o.
func (o Object) Escapes() bool { return true }

// A Callee is a function that a call may reach.
type Callee struct {
	// Name is the function's full name as [ssa.Function.String] gives it for
	// the declared function: without type arguments, and never a wrapper.
	Name string

	// Func is the function, or nil if the SSA program does not hold it.
	Func *ssa.Function
}

// PointsTo returns what v may point to.
func (r *Result) PointsTo(v ssa.Value) Set { return Set{} }

// MayAlias reports whether a and b may point to the same object.
func (r *Result) MayAlias(a, b ssa.Value) bool { return true }

// Callees returns the known targets of call, and whether those are all.
func (r *Result) Callees(call ssa.CallInstruction) (callees []Callee, complete bool) {
	if fn := call.Common().StaticCallee(); fn != nil {
		return []Callee{{Name: fn.String(), Func: fn}}, true
	}
	return nil, false
}
