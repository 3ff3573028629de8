package constraint

import "github.com/aliasvet/aliasvet/internal/symtype"

// An API lists the ways into a package from code that the analysis does not see.
type API struct {
	// Exported is open to importers. It matters while they are unknown.
	Exported Symbols

	// Exposed is open in any program: to cgo, assembly, linked names and the
	// files that this build leaves out.
	Exposed Symbols

	// Linked lists the symbols of other packages that go:linkname directives name.
	Linked []string

	// Unset lists the fields of exported structs that no code sets.
	Unset []FieldRef

	// Plugins is set if the package loads plugins, which may import anything.
	Plugins bool
}

// A FieldRef is a field of a struct type.
type FieldRef struct {
	Struct *symtype.Type
	Index  int
}

// Symbols is a list of package members.
type Symbols struct {
	Funcs []Member
	Vars  []Member
	Types []*symtype.Type
}

// A Member is a package-level function or variable.
type Member struct {
	Name string
	Type *symtype.Type
}

// Init returns the symbol of a package's initializer.
func Init(pkg string) string { return pkg + ".init" }

// PkgOf returns the package that declares the function or variable of the given symbol.
func PkgOf(symbol string) string {
	start, end := 0, len(symbol)
	for start < end && (symbol[start] == '(' || symbol[start] == '*') {
		start++
	}
	dots := 1
	if start > 0 {
		dots = 2 // the receiver's name comes between
	}
	for ; end > start && dots > 0; end-- {
		if symbol[end-1] == '.' {
			dots--
		}
	}
	return symbol[start:end]
}
