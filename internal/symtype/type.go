// Package symtype represents Go types by symbols that mean the same in every
// package.
//
// Constraints outlive the go/types objects they were made from: they travel in
// facts to importers, which see only part of their dependencies' types. So a
// [Type] names a declared type by its package path and name, and a [Table]
// interns types so that identical ones are equal pointers. Struct tags are left
// out, as the conversions that preserve a pointer ignore them.
package symtype

import (
	"go/token"
	"go/types"
	"strings"
)

// A Kind is the outermost constructor of a type.
type Kind uint8

// The comments say what the fields of a [Type] hold for each kind.
const (
	Basic     Kind = iota // Name
	Pointer               // Elems[0]
	Slice                 // Elems[0]
	Array                 // Elems[0]; N is the length
	Chan                  // Elems[0]; N is the types.ChanDir
	Map                   // Elems are the key and the element
	Struct                // Members and their Elems
	Interface             // Members, sorted, and their signatures in Elems
	Func                  // Elems are N parameters, then the results; Name is "..." if variadic
	Named                 // Pkg and Name; Elems are the type arguments
	Param                 // N is the index among the type parameters in scope
)

// A Type is a Go type. It is immutable and belongs to one [Table].
type Type struct {
	Kind    Kind
	Pkg     string
	Name    string
	N       int64
	Elems   []*Type
	Members []Member

	id      int32
	generic bool
	table   *Table
	source  types.Type // the first that was converted to it

	// computed on first use
	under   *Type
	layout  []Slot
	methods []Selection

	tracked, knowsTracked bool
}

// A Member is a struct field or an interface method.
type Member struct {
	ID       ID
	Embedded bool
}

// An ID names a field or method: "Name" if exported, otherwise "path.name".
type ID string

// Name returns the identifier as it is written.
func (id ID) Name() string { return string(id[strings.LastIndexByte(string(id), '.')+1:]) }

// Pkg returns the package of an unexported identifier, and "" for an exported one.
func (id ID) Pkg() string { return string(id[:max(0, strings.LastIndexByte(string(id), '.'))]) }

// Exported reports whether other packages can name id.
func (id ID) Exported() bool { return id.Pkg() == "" }

// Table returns the table that t belongs to.
func (t *Type) Table() *Table { return t.table }

// Source returns a Go type that t is the symbol of, or nil if none has been converted to it.
func (t *Type) Source() types.Type { return t.source }

// Generic reports whether t mentions a type parameter.
func (t *Type) Generic() bool { return t.generic }

// Exported reports whether t is a declared type that other packages can name.
func (t *Type) Exported() bool {
	return t.Kind == Named && token.IsExported(t.Name) && !strings.Contains(t.Name, localMark)
}

// Elem returns the element type of a pointer, slice, array, channel or map.
func (t *Type) Elem() *Type { return t.Elems[len(t.Elems)-1] }

// Params returns the parameter types of a function type.
func (t *Type) Params() []*Type { return t.Elems[:t.N] }

// Results returns the result types of a function type.
func (t *Type) Results() []*Type { return t.Elems[t.N:] }

// Deref returns what t points to if t is a pointer type literal, and otherwise t.
func (t *Type) Deref() *Type {
	if t.Kind == Pointer {
		return t.Elem()
	}
	return t
}

// Underlying returns t's underlying type, or t itself if t is [Type.Opaque].
func (t *Type) Underlying() *Type {
	if t.Kind != Named {
		return t
	}
	if t.under == nil {
		decl := t.Decl()
		if decl == nil {
			return t
		}
		t.under = decl.Underlying.Subst(t.Elems)
	}
	return t.under
}

// Opaque reports whether t is a declared type whose declaration is not at hand.
func (t *Type) Opaque() bool { return t.Underlying().Kind == Named }

// IsInterface reports whether t is an interface type. A type parameter is not.
func (t *Type) IsInterface() bool { return t.Underlying().Kind == Interface }

// Subst returns t with each type parameter replaced by its argument.
// Parameters beyond args stay as they are.
func (t *Type) Subst(args []*Type) *Type {
	if t == nil || !t.generic || len(args) == 0 {
		return t
	}
	if t.Kind == Param {
		if t.N < int64(len(args)) {
			return args[t.N]
		}
		return t
	}
	return t.table.Intern(Type{Kind: t.Kind, Pkg: t.Pkg, Name: t.Name, N: t.N, Members: t.Members, Elems: SubstAll(t.Elems, args)})
}

// SubstAll applies [Type.Subst] to each of list.
func SubstAll(list, args []*Type) []*Type {
	if len(list) == 0 || len(args) == 0 {
		return list
	}
	out := make([]*Type, len(list))
	for i, t := range list {
		out[i] = t.Subst(args)
	}
	return out
}
