// Package gotypes answers small questions about type-checked code that go/types leaves out.
package gotypes

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// IsTypeParam reports whether t is a type parameter.
func IsTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// IsError reports whether t is the predeclared error.
func IsError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

// InTestFile reports whether pos lies in a test file.
func InTestFile(fset *token.FileSet, pos token.Pos) bool {
	file := fset.File(pos)
	return file != nil && strings.HasSuffix(file.Name(), "_test.go")
}

// IsInteger reports whether t is an integer type.
func IsInteger(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&types.IsInteger != 0
}

// Field returns the i'th field of a struct or pointer to one, as it is declared.
// It returns nil for a type parameter.
func Field(t types.Type, i int) *types.Var {
	if ptr, ok := t.Underlying().(*types.Pointer); ok {
		t = ptr.Elem()
	}
	if s, ok := t.Underlying().(*types.Struct); ok {
		return s.Field(i).Origin()
	}
	return nil
}

// PackageOf returns the import path in the name of a function.
func PackageOf(name string) string {
	name, _, _ = strings.Cut(strings.TrimLeft(name, "(*"), ")")
	return name[:max(strings.LastIndexByte(name, '.'), 0)]
}

// WithoutTypeArgs removes the bracketed part of a function's or type's name.
func WithoutTypeArgs(name string) string {
	open, end := strings.IndexByte(name, '['), strings.LastIndexByte(name, ']')
	if open <= 0 || end < open {
		return name
	}
	return name[:open] + name[end+1:]
}

// Deref returns the type that t points to, or t if it is not a pointer.
func Deref(t types.Type) types.Type {
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		return ptr.Elem()
	}
	return t
}

// IsNamed reports whether t is one of the named types of the package at path.
func IsNamed(t types.Type, path string, names ...string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == path && slices.Contains(names, named.Obj().Name())
}

// FieldName returns the name of [Field], or else its number.
func FieldName(t types.Type, i int) string {
	if field := Field(t, i); field != nil {
		return field.Name()
	}
	return strconv.Itoa(i)
}
