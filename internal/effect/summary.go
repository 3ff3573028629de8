// Package effect infers what functions do besides computing their results.
//
// It works bottom-up over SSA and needs no points-to solution. Each function
// gets a [Summary] in terms of the memory that its arguments lead to, global
// memory, and the memory that it makes. A caller applies the summary to its
// own objects, and so learns that a callee writes only what the caller has
// just allocated. A call of a function value or an interface method that came
// in as an argument stays in the summary until some caller knows the target.
//
// The abstraction is that of Sălcianu and Rinard's purity analysis for Java,
// with paths for Go's interior pointers and struct values. It is flow-
// insensitive. Whatever it cannot see, or cannot afford, is an effect.
package effect

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// A Summary says what a call of a function may do.
type Summary struct {
	Name   string // short, for messages
	Params int    // with the receiver; a closure is passed as one more
	Traits Traits

	// Effect is the first thing found that shows whatever the arguments are:
	// I/O, synchronization, a write to global memory, or something unknown.
	Effect *Cause

	// Opaque means that the fields below were not worked out: the function
	// may do anything to what its arguments and global memory lead to.
	Opaque bool

	Objects  []Object // each after the one it is loaded from
	Result   []Ref
	Accesses []Access
	Calls    []Call
}

// Traits are what a function does that is not an effect.
type Traits uint16

const (
	Panics    Traits = 1 << iota // it holds a panic, if only as a sanity check
	Validates                    // it may be called for its panic
	Recovers                     // it stops a panic if it is deferred
	Caches                       // it fills a library's cache on first use
	Borrows                      // it takes from a sync.Pool
	Releases                     // it gives to a sync.Pool
	Stub                         // it stands in for code that may do more
	Trivial                      // its own body computes nothing
	SetsCopy                     // it assigns to its copy of an argument
	Promised                     // it is an interface method promised to be pure
	Polls                        // it reads a clock or an atomic variable
	Reading                      // Accesses lists what it reads
	Resizes                      // it returns a slice argument with another length
	Timed                        // it compares secrets, so the time that it takes is part of its contract

	// inherited are the traits that a function takes from its callees.
	inherited = Panics | Validates | Caches | Borrows | Releases | Stub | Polls | Timed
)

// A Kind says where an object comes from.
type Kind uint8

const (
	Fresh    Kind = iota // made during the call
	Param                // the variable that holds an argument
	Returned             // the variable that holds the result of some of the summary's Calls
	Loaded               // what the location From points to
	Deep                 // everything that the location From leads to
	Global               // a package-level variable
	World                // everything that global memory or unseen code leads to
)

// An Object is a piece of memory as one function sees it.
type Object struct {
	Kind   Kind
	Param  int    // for Param
	From   Loc    // for Loaded and Deep
	Name   string // a Global's, or that of the type in a Fresh interface value
	Grown  bool   // it is an array without pointers that append makes
	Stored []Ref  // the pointers that the function puts in it

	tag
}

// A tag says which code runs when a fresh object is called.
type tag struct {
	fn      *ssa.Function // a closure's function,
	summary *Summary      // or its summary if that is in another package
	typ     types.Type    // the dynamic type of an interface value
}

// A Path selects part of a variable, by one byte for each field index. The
// elements of an array or a slice are not told apart and take no step. A map
// has its keys at 0 and its values at 1.
type Path string

// A Loc is part of an object.
type Loc struct {
	Object int // index in Summary.Objects
	Path   Path
}

// A Ref says that the part At of a value may point to a location.
type Ref struct {
	At Path
	To Loc
}

// A Mode is a way to touch a location.
type Mode uint8

const (
	Write   Mode = iota
	Append       // write past the end of a slice
	Reslice      // move the end of a slice, which may bring an Append into view
	Read
)

// An Access is a use of memory that existed before the call.
type Access struct {
	Mode  Mode
	Loc   Loc
	Cause *Cause
}

// A Call is a dynamic call whose target depends on the arguments.
type Call struct {
	Callee
	Target int // the function or interface value, as an index in Summary.Objects
	Result int // a Returned object
	Args   [][]Ref
	Cause  *Cause
}

// A Callee says what is called of a value.
type Callee struct {
	// Method is the method's name, formatMethods, or "" for a function value.
	Method string

	// Trusted means that the call is taken to be free of effects if its target
	// stays unknown, as an Error method is.
	Trusted bool
}

// A Cause is one step on the way to an effect.
type Cause struct {
	What string    // "calls f" or, at the last step, the effect
	Pos  token.Pos // within the package,
	Line string    // or as "file.go:12" from a fact
	Next *Cause

	// Dynamic means that the effect is a call whose target was not known.
	Dynamic bool
}

// Impurity returns why a caller might see that the function ran, or nil if
// it is side-effect-free.
func (s *Summary) Impurity() *Cause {
	if s.Effect != nil {
		return s.Effect
	}
	for _, a := range s.Accesses {
		if a.Mode == Write || a.Mode == Append {
			return a.Cause
		}
	}
	for _, c := range s.Calls {
		if !c.Trusted {
			return c.Cause
		}
	}
	return s.Traits.impurity()
}

func (t Traits) impurity() *Cause {
	switch {
	case t&Recovers != 0:
		return &Cause{What: "stops its caller's panic"}
	case t&(Borrows|Releases) == Borrows:
		return &Cause{What: "takes from a pool"}
	case t&(Borrows|Releases) == Releases:
		return &Cause{What: "gives to a pool"}
	}
	return nil
}

// Undecided reports whether knowing the targets of dynamic calls might show
// the function to do less than s says.
func (s *Summary) Undecided() bool {
	if s.Effect != nil {
		return s.Effect.Dynamic
	}
	return len(s.Calls) > 0
}

// unseen is the summary of a function of which nothing is known.
func unseen(name string) *Summary {
	return &Summary{Name: name, Opaque: true, Effect: &Cause{What: "may have side effects"}}
}
