package symtype

import "encoding/binary"

// A Table interns types and holds the declarations of the named ones.
// Neither it nor its types are safe for concurrent use.
type Table struct {
	// Missing, if set, is asked to Declare a type that has no declaration yet.
	Missing func(pkg, name string)

	types map[string]*Type
	decls map[declKey]*lazyDecl
	key   []byte
}

// A Decl is the declaration of a named type, in terms of its type parameters.
type Decl struct {
	Underlying *Type
	Methods    []Method
}

// A Method is a method declared on a named type.
type Method struct {
	ID      ID
	Pointer bool  // the receiver is a pointer
	Sig     *Type // without the receiver
}

type declKey struct{ pkg, name string }

type lazyDecl struct {
	load func() *Decl
	decl *Decl
}

// NewTable returns an empty table.
func NewTable() *Table {
	return &Table{types: make(map[string]*Type), decls: make(map[declKey]*lazyDecl)}
}

// Intern returns the table's one type with the exported fields of t.
func (tab *Table) Intern(t Type) *Type {
	key := append(tab.key[:0], byte(t.Kind))
	key = append(append(key, t.Pkg...), 0)
	key = append(append(key, t.Name...), 0)
	key = binary.AppendVarint(key, t.N)
	key = binary.AppendUvarint(key, uint64(len(t.Elems)))
	generic := t.Kind == Param
	for _, elem := range t.Elems {
		key = binary.AppendUvarint(key, uint64(elem.id))
		generic = generic || elem.generic
	}
	for _, m := range t.Members {
		key = append(append(key, m.ID...), 0)
		if m.Embedded {
			key = append(key, 1)
		}
	}
	tab.key = key
	if found, ok := tab.types[string(key)]; ok {
		return found
	}
	fresh := &Type{
		Kind: t.Kind, Pkg: t.Pkg, Name: t.Name, N: t.N, Elems: t.Elems, Members: t.Members,
		id: int32(len(tab.types)), generic: generic, table: tab,
	}
	tab.types[string(key)] = fresh
	return fresh
}

// Declare says how to load the declaration of a named type, unless that is
// known already. Loading is put off because most declarations are never needed.
func (tab *Table) Declare(pkg, name string, load func() *Decl) {
	if key := (declKey{pkg, name}); tab.decls[key] == nil {
		tab.decls[key] = &lazyDecl{load: load}
	}
}

// Decl returns the declaration of t, or nil if t has none or is opaque.
func (t *Type) Decl() *Decl {
	if t.Kind != Named {
		return nil
	}
	key := declKey{t.Pkg, t.Name}
	if t.table.decls[key] == nil && t.table.Missing != nil {
		t.table.Missing(t.Pkg, t.Name)
	}
	lazy := t.table.decls[key]
	if lazy == nil {
		return nil
	}
	if lazy.load != nil {
		lazy.decl, lazy.load = lazy.load(), nil
	}
	return lazy.decl
}

// Basic returns the predeclared type of the given name.
func (tab *Table) Basic(name string) *Type { return tab.Intern(Type{Kind: Basic, Name: name}) }

// Any returns the empty interface.
func (tab *Table) Any() *Type { return tab.Intern(Type{Kind: Interface}) }

// MapOf returns map[key]elem.
func MapOf(key, elem *Type) *Type {
	return key.table.Intern(Type{Kind: Map, Elems: []*Type{key, elem}})
}

// PointerTo returns *t.
func PointerTo(t *Type) *Type { return t.table.Intern(Type{Kind: Pointer, Elems: []*Type{t}}) }

// SliceOf returns []t.
func SliceOf(t *Type) *Type { return t.table.Intern(Type{Kind: Slice, Elems: []*Type{t}}) }

// Key returns a string that identifies a list of types within their table.
func Key(list []*Type) string {
	var key []byte
	for _, t := range list {
		key = binary.AppendUvarint(key, uint64(t.id))
	}
	return string(key)
}
