// Package constraint defines the language that the solvers read.
//
// A function is a list of inclusion constraints over its variables, annotated as
// in Milanova and Ryder, "Annotated Inclusion Constraints for Precise Flow
// Analysis": [Field] carries a field annotation and [Invoke] a method annotation,
// and a solver supplies object annotations by instantiating a function once per
// context. Lowering, models and summaries all produce this one form.
//
// A variable holds a set of locations. How a Go value maps to one:
//
//   - A pointer holds the variable or field that it points to. A slice or a
//     channel holds its element, and a map a struct of its key and element.
//   - A struct value holds the locations it was read from. As the analysis is
//     flow-insensitive, they describe it for as long as it lives, so only a store
//     has to copy field by field.
//   - An array is treated as one of its elements.
//   - An interface holds boxes, each a dynamic type with a value.
//   - A func holds closures, and a flag (see [symtype.Type.Flag]) constants.
//
// Values of other types have no variable.
package constraint

import (
	"go/token"

	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A Var is a variable of a [Func], numbered from 1. Zero stands for a value
// that is not tracked.
type Var int32

// A Kind is the form of an [Op].
type Kind uint8

// In the comments, d is Dst, s is Src and T is Type.
const (
	Nil       Kind = iota // d = the zero value of T, in the manner Zero(Index)
	Unknown               // d = anything, for the Reason(Index)
	Const                 // d = the flag constant Name
	Copy                  // d = s
	Excuse                // d = s, but a nil in it proves nothing
	Alloc                 // d = new(T), empty until a Clear; Name is the variable's, if any; see also [Op.Forgets]
	Clear                 // *s = T{} in the manner Zero(Index), but for the fields in Skip
	Global                // d = &Name, of type T
	Field                 // d = &s.f, where f is field Index of the struct T
	Load                  // d = *s, of type T
	Store                 // *d = s, of type T
	Box                   // d = I(s), where s has type T and I is Types[0]; a model may mark it by Name
	Assert                // d = s.(T), in the Form(Index); Name is equal where s is spelled alike
	Closure               // d = function Name with type arguments Types, capturing Args; T is its type
	Call                  // Results = Name[Types](Args)
	CallValue             // Results = s(Args), where s has type T
	Invoke                // Results = s.Name(Args), where s has the interface type T
	Escape                // unseen code gets s, and learns of the type T if that is set
	Expose                // package unsafe gets s, a *T, and the Reach(Index) from there
	Unseal                // reflection may from now on write unexported fields
	Panic                 // panic(s)
	Recover               // d = recover()
	Attach                // a context maps the key Args[0] to s
	Lookup                // an Invoke of a context's Value method
	NumKinds
)

// Forgets reports whether an [Alloc] leaves out field i of a struct, though its
// function has a parameter that is evidently meant for it. Such fields are in Skip.
func (op *Op) Forgets(i int) bool { return op.Kind == Alloc && i < 64 && op.Skip&(1<<i) != 0 }

// Misformed returns the interface in which an [Assert] looks for T, if the types
// suggest that *T was meant, or the reverse. Otherwise it returns nil.
func (op *Op) Misformed() *symtype.Type {
	if op.Kind != Assert || len(op.Types) == 0 {
		return nil
	}
	return op.Types[0]
}

// A Reach says how far code may get from a pointer that is handed to package unsafe.
type Reach int32

const (
	Itself       Reach = iota // the variable, with all its fields
	Surroundings              // also the variable that it is a part of
	Reachable                 // also all that those lead to, and every escaped value of their types
)

// IsCall reports whether k transfers control to another function.
func (k Kind) IsCall() bool { return k == Call || k == CallValue || k == Invoke || k == Lookup }

// An Op is one constraint.
type Op struct {
	Kind     Kind
	Mode     Mode
	Dst, Src Var
	Index    int32
	Block    int32 // index in [Func.Blocks]
	Skip     uint64
	Type     *symtype.Type
	Name     string
	Types    []*symtype.Type
	Args     []Var
	Results  []Var

	// An op lowered in this process has a Pos, and one read from a fact a Place.
	Pos   token.Pos
	Place *Place
}

// A Place is a line of the package that declares a function.
type Place struct {
	File string // base name
	Line int
}

// A Mode says how an op comes to be executed.
type Mode uint8

const (
	Deferred  Mode = 1 << iota // a call in a defer statement
	Spawned                    // a call in a go statement
	InTest                     // a call that a package's initializer makes for a test file
	Certain                    // a call that a modeled function makes every time
	Prototype                  // a box of a zero value or of a pointer to one, which stands for its type
)

// A Zero says why a zero value is present, which decides what it proves.
type Zero int32

const (
	Written Zero = iota // the program says nil, or a local variable is unassigned
	Unset               // nothing has been stored in a variable or field yet
	Excused             // possible, but correct programs do not use it: an absent element, a failed call's result
)

// A Form is the syntax of an assertion.
type Form int32

const (
	Implicit Form = iota // not written by the user
	Single               // x.(T)
	CommaOK              // v, ok := x.(T), or a case of a type switch
	Search               // errors.As or AsType looks for a T; the op has no variables

	// For reflection, these pass more than a T.
	Assignable
	Convertible // with no change of representation
)

// Passes reports whether a value of dynamic type t passes an [Assert] of the form f for the type want.
func (f Form) Passes(t, want *symtype.Type) bool {
	switch {
	case f < Assignable || want.IsInterface():
		return t.Is(want)
	case f == Assignable:
		return t.AssignableTo(want)
	}
	return t.AssignableTo(want) || t.SharesShape(want)
}

// A Reason says why a value is unknown.
type Reason int32

const (
	Outside    Reason = iota // made or changed by code that the analysis does not see
	Dependency               // left out of a summary
	NoBody                   // assembly, cgo, a linked name or a function that failed to lower
	Reflection
	Unsafe
	Computed // a flag that is not a constant
	Thrown   // a panic of the runtime or a dependency

	// Withheld is an operand of a modeled function, as the real body gets it. The
	// model accounts for all that is done with it, so it leads nowhere.
	Withheld
	NumReasons
)

func (r Reason) String() string {
	return [...]string{
		Outside:    "it comes from or is shared with code outside the analysis",
		Dependency: "it comes from a dependency",
		NoBody:     "it comes from a function whose body is not available",
		Reflection: "it comes from reflection",
		Unsafe:     "it comes from package unsafe",
		Computed:   "it is computed",
		Thrown:     "it may be a panic of the runtime or a dependency",
		Withheld:   "it comes from an operand that a model follows instead",
	}[r]
}
