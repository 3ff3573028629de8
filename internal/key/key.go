// Package key names values: it is the one value numbering of this module.
//
// It implements "Instance keys: a technique for sharpening whole-program
// pointer analyses with intraprocedural information" by Bodden, Lam and Hendren
// (2007). A [Key] says how a value is computed from opaque ones. A [Table]
// interns keys, so values that must alias have the same *Key.
//
// [Table.Compute] gives the key of an instruction from those of its operands.
// What is left to its clients is φ-nodes and loads. A [Numbering] resolves them
// for all paths at once, and asks a points-to analysis what must not alias;
// package instancekey is its public face. The path engine resolves them for one
// path, and so has a key for each iteration of a loop.
package key

import (
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// A Key names a value. Keys of one [Table] are equal if their shapes are.
type Key struct {
	Shape
	ID    int32 // in the order of creation, so an operand's is lower
	Flags Flag

	// Value is the first SSA value that was found to hold it, or nil.
	Value ssa.Value
}

// A Shape is an operation and its operands.
type Shape struct {
	Op   Op
	N    int32
	Name string
	A, B *Key
}

// An Op says how a key is computed.
type Op uint8

const (
	Zero    Op = iota // nil, false, 0 or an empty struct
	Const             // the non-zero constant Name
	Param             // the N'th parameter or free variable
	Global            // the address of the variable Name
	Unknown           // the N'th value made by the step A
	Alloc             // likewise, a new zeroed variable; Name is an array's length
	Made              // likewise, a new object with unknown contents
	Havoc             // likewise, the contents of memory that unseen code may have written
	Field             // &A.Name
	Index             // &A[B]
	Load              // *A, on entry or as of the havoc B
	Select            // A.Name, of a struct or tuple
	Some              // a key of the map A
	With              // A, except that its field Name is B
	Box               // an interface holding A, of the type Name
	Closure           // the function Name with the tuple A of free variables
	Append            // append(A, B)
	Not               // A is zero
	Equal             // A == B
	Less              // A < B
	Len               // len(A)
	Arith             // A op B, where N is the token
	Is                // the interface A holds the type Name, or has the methods "#M,N"
	NumOps
)

// A Flag is a set of things that hold of a key on every path.
type Flag uint8

const (
	Input        Flag = 1 << iota // a caller can tell its value
	Untracked                     // it may reflect state that paths do not track
	FromNilError                  // unseen code made it of an error that is nil
	FromMemory                    // it depends on memory
	NonZero
	Immutable // it is the address of a variable that no unseen code writes
	Reference // its type can lead to an object
	Marked    // for a rule's own use

	// Inherited are the flags that a key takes from its operands.
	Inherited = Untracked | FromNilError | FromMemory
)

// Ghost fields relate objects in ways that no program can write.
const (
	// Ghost starts the name of a field by which an object holds another.
	Ghost = "#"

	// WeakGhost starts the name of one by which it only refers to another.
	WeakGhost = Ghost + "~"

	Holds   = Ghost + "holds"   // what an opaque object was made from
	Present = Ghost + "present" // whether a map entry exists
)

// Has reports whether k has any of the flags.
func (k *Key) Has(f Flag) bool { return k.Flags&f != 0 }

// Mark sets flags, unless k is a constant, and returns k.
func (k *Key) Mark(f Flag) *Key {
	if !k.IsConstant() {
		k.Flags |= f
	}
	return k
}

// IsConstant reports whether k is a constant, such as nil.
func (k *Key) IsConstant() bool { return k.Op == Zero || k.Op == Const }

// IsFresh reports whether k is made by a step rather than computed.
func (k *Key) IsFresh() bool { return Unknown <= k.Op && k.Op <= Havoc }

// IsLocal reports whether k is an object that the function made.
func (k *Key) IsLocal() bool { return k.Op == Alloc || k.Op == Made }

// IsInterior reports whether k is the address of a field or element.
func (k *Key) IsInterior() bool { return k.Op == Field || k.Op == Index }

// IsComposite reports whether k is a value that holds its operands.
func (k *Key) IsComposite() bool { return With <= k.Op && k.Op <= Append }

// IsFormula reports whether k is a test or a number computed from its operands.
func (k *Key) IsFormula() bool { return k.Op >= Not }

// IsGhost reports whether k is the address of a ghost field.
func (k *Key) IsGhost() bool { return k.Op == Field && strings.HasPrefix(k.Name, Ghost) }

// IsShared reports whether callers can see the memory that k is reached from.
func (k *Key) IsShared() bool { op := k.Root().Op; return op == Param || op == Global }

// Int returns the value of a small integer constant.
func (k *Key) Int() (int, bool) {
	if k.Op != Const {
		return 0, k.Op == Zero
	}
	n, err := strconv.ParseInt(k.Name, 10, 32)
	return int(n), err == nil
}

// Unboxed returns the value in the interface k if that is known, or else k.
func (k *Key) Unboxed() *Key {
	for k.Op == Box {
		k = k.A
	}
	return k
}

// Elements returns the elements of a key made by [Table.Tuple].
func (k *Key) Elements() []*Key {
	if k.Op != With {
		return nil
	}
	return append(k.A.Elements(), k.B)
}

// Parent returns the key from which k is reached by one selection or load, or nil.
func (k *Key) Parent() *Key {
	if Field <= k.Op && k.Op <= Some {
		return k.A
	}
	return nil
}

// Root returns the last of k's parents.
func (k *Key) Root() *Key {
	for k.Parent() != nil {
		k = k.A
	}
	return k
}

// Variable returns the address of the whole variable that the address k lies in.
func (k *Key) Variable() *Key {
	for k.IsInterior() {
		k = k.A
	}
	return k
}

// Under reports whether k is v or is reached from it.
func (k *Key) Under(v *Key) bool {
	for k != nil && k.ID > v.ID {
		k = k.Parent()
	}
	return k == v
}

// Inside reports whether the address k is a proper part of the variable at addr.
func (k *Key) Inside(addr *Key) bool {
	for ; k.IsInterior(); k = k.A {
		if k.A == addr {
			return true
		}
	}
	return false
}

// Element returns the slice element or map entry that k is the address of, or nil.
func (k *Key) Element() *Key {
	if k.Op == Field && k.Name == Present {
		k = k.A
	}
	if k.Op == Index {
		return k
	}
	return nil
}
