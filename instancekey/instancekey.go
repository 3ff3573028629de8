// Package instancekey names the objects that a function's values hold, so that
// an analysis can keep its state by object instead of by variable.
//
// It implements "Instance keys: a technique for sharpening whole-program
// pointer analyses with intraprocedural information" by Bodden, Lam and Hendren
// (2007). Two keys must alias if value numbering finds their values equal. They
// must not alias if they come from different allocations, or failing that if a
// points-to analysis keeps them apart. Otherwise they may alias.
//
// An SSA value fixes its own program point. Numbering sees through interface
// and type conversions, and through memory: a load has the number of what was
// last stored or loaded there, if nothing in between can have written it. That
// covers fields, captured variables and variables whose address is taken.
//
// The answers hold for programs without data races that do not use package
// unsafe to view a variable as another type.
package instancekey

import (
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

// An Analysis makes keys. It numbers each function when first asked about it.
// Neither it nor its keys may be used concurrently.
type Analysis struct{ numbering *key.Numbering }

// New returns an analysis that consults points for what it cannot tell from a
// function's own code. points may be nil.
func New(points *pointer.Result) *Analysis { return &Analysis{key.NewNumbering(points)} }

// A Key stands for the object that a value holds. Values that were numbered
// alike have equal keys of each strength, so keys can index a map. Every key
// equals itself, even one that does not must-alias itself.
//
// The zero Key stands for any object.
type Key struct {
	numbering *key.Numbering
	number    *key.Key
	weak      bool
}

// Strong returns a key that speaks for a whole call of v's function: for every
// object that v holds during it.
func (a *Analysis) Strong(v ssa.Value) Key {
	return Key{a.numbering, a.numbering.Of(v).Unboxed(), false}
}

// Weak returns a key that speaks for one iteration of the loops around v: for
// the object that v holds now.
func (a *Analysis) Weak(v ssa.Value) Key { return Key{a.numbering, a.numbering.Of(v).Unboxed(), true} }

// MustAlias reports whether k and l are sure to be the same object, or both nil.
//
// If both keys are weak, that is so at each point that both values' definitions
// dominate. Otherwise it is so between any two moments of one call, and a value
// that is made anew in a loop does not must-alias even itself.
func (k Key) MustAlias(l Key) bool {
	return k.number != nil && k.number == l.number && (k.weak && l.weak || !k.numbering.Varies(k.number))
}

// MustNotAlias reports whether k and l are sure never to be the same object.
// Nil is not an object. Keys of one function are compared within one call of
// it, and keys of different functions over the whole run of the program.
func (k Key) MustNotAlias(l Key) bool {
	return k.number != nil && l.number != nil && k.numbering.Distinct(k.number, l.number)
}

// MayAlias reports whether k and l can be the same object. It is the negation
// of [Key.MustNotAlias].
func (k Key) MayAlias(l Key) bool { return !k.MustNotAlias(l) }

// String names the value that k was numbered after.
func (k Key) String() string {
	if k.number == nil {
		return "any"
	}
	return k.number.Value.Name()
}
