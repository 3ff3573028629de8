package symtype

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"hash/crc32"
	"path/filepath"
	"slices"
)

// localMark separates the name of a type declared in a function from the
// suffix that makes it unique in its package.
const localMark = "·"

// A Converter gives the symbols for go/types objects.
type Converter struct {
	Table *Table

	fset   *token.FileSet
	types  map[types.Type]*Type
	funcs  map[*types.Func]string
	paths  map[*types.Package]string
	copies map[string]int // packages seen per import path
}

// NewConverter returns a converter into a new table.
func NewConverter(fset *token.FileSet) *Converter {
	return &Converter{
		Table:  NewTable(),
		fset:   fset,
		types:  make(map[types.Type]*Type),
		funcs:  make(map[*types.Func]string),
		paths:  make(map[*types.Package]string),
		copies: make(map[string]int),
	}
}

// Path returns the symbol of pkg: its import path, with a suffix if that is
// taken, as happens in a program that holds a package with and without its tests.
func (c *Converter) Path(pkg *types.Package) string {
	if pkg == nil {
		return ""
	}
	path, ok := c.paths[pkg]
	if !ok {
		path = pkg.Path()
		if c.copies[path]++; c.copies[path] > 1 {
			path = fmt.Sprintf("%s#%d", path, c.copies[path])
		}
		c.paths[pkg] = path
	}
	return path
}

// ID returns the symbol of a field or method name.
func (c *Converter) ID(obj types.Object) ID {
	if obj.Exported() {
		return ID(obj.Name())
	}
	return ID(cmp.Or(c.Path(obj.Pkg()), "_") + "." + obj.Name())
}

// Func returns the symbol of a declared function or concrete method: its full
// name without type parameters.
func (c *Converter) Func(fn *types.Func) string {
	fn = fn.Origin()
	name, ok := c.funcs[fn]
	if !ok {
		name = c.Path(fn.Pkg()) + "." + fn.Name()
		if recv := fn.Signature().Recv(); recv != nil {
			t := c.Type(recv.Type())
			name = methodSymbol(t.Deref().Pkg, t.Deref().Name, t.Kind == Pointer, fn.Name())
		}
		c.funcs[fn] = name
	}
	return name
}

// Number makes the type parameters of sig's receiver and then its own the
// parameters 0, 1, 2 and so on. Only a generic method has both.
func (c *Converter) Number(sig *types.Signature) {
	for tp := range sig.TypeParams().TypeParams() {
		c.types[tp] = c.param(sig.RecvTypeParams().Len() + tp.Index())
	}
}

func (c *Converter) param(i int) *Type { return c.Table.Intern(Type{Kind: Param, N: int64(i)}) }

// Type returns the symbol of t, which must not be a tuple.
func (c *Converter) Type(t types.Type) *Type {
	sym, ok := c.types[t]
	if !ok {
		sym = c.convert(t)
		c.types[t] = sym
		if sym.source == nil && !sym.generic {
			sym.source = t
		}
	}
	return sym
}

func (c *Converter) convert(t types.Type) *Type {
	var sym Type
	switch t := t.(type) {
	case *types.Alias:
		return c.Type(types.Unalias(t))
	case *types.Named:
		return c.named(t)
	case *types.TypeParam:
		return c.param(t.Index())
	case *types.Basic:
		// Indexing by kind turns byte into uint8.
		return c.Table.Basic(types.Typ[types.Default(t).(*types.Basic).Kind()].String())
	case *types.Pointer:
		return PointerTo(c.Type(t.Elem()))
	case *types.Slice:
		return SliceOf(c.Type(t.Elem()))
	case *types.Map:
		return MapOf(c.Type(t.Key()), c.Type(t.Elem()))
	case *types.Array:
		sym = Type{Kind: Array, N: t.Len(), Elems: []*Type{c.Type(t.Elem())}}
	case *types.Chan:
		sym = Type{Kind: Chan, N: int64(t.Dir()), Elems: []*Type{c.Type(t.Elem())}}
	case *types.Struct:
		sym.Kind = Struct
		for field := range t.Fields() {
			sym.Members = append(sym.Members, Member{c.ID(field), field.Embedded()})
			sym.Elems = append(sym.Elems, c.Type(field.Type()))
		}
	case *types.Interface:
		sym.Kind = Interface
		for _, m := range slices.SortedFunc(t.Methods(), c.byID) {
			sym.Members = append(sym.Members, Member{ID: c.ID(m)})
			sym.Elems = append(sym.Elems, c.Type(m.Type()))
		}
	case *types.Signature:
		sym = c.signature(t)
	default:
		// The types that go/ssa makes up, of iterators and defer stacks.
		return c.Table.Basic("invalid type")
	}
	return c.Table.Intern(sym)
}

func (c *Converter) byID(a, b *types.Func) int { return cmp.Compare(c.ID(a), c.ID(b)) }

func (c *Converter) signature(sig *types.Signature) Type {
	sym := Type{Kind: Func, N: int64(sig.Params().Len())}
	if sig.Variadic() {
		sym.Name = "..."
	}
	sym.Elems = make([]*Type, 0, sig.Params().Len()+sig.Results().Len())
	for _, tuple := range []*types.Tuple{sig.Params(), sig.Results()} {
		for v := range tuple.Variables() {
			sym.Elems = append(sym.Elems, c.Type(v.Type()))
		}
	}
	return sym
}

func (c *Converter) named(t *types.Named) *Type {
	obj, origin := t.Obj(), t.Origin()
	sym := Type{Kind: Named, Pkg: c.Path(obj.Pkg()), Name: obj.Name()}
	for arg := range t.TypeArgs().Types() {
		sym.Elems = append(sym.Elems, c.Type(arg))
	}
	if t == origin {
		for i := range t.TypeParams().Len() {
			sym.Elems = append(sym.Elems, c.param(i))
		}
	}
	if obj.Pkg() != nil && obj.Pkg().Scope().Lookup(obj.Name()) != origin.Obj() && !c.localize(&sym, origin) {
		return c.Table.Intern(sym)
	}
	c.Table.Declare(sym.Pkg, sym.Name, func() *Decl { return c.decl(origin) })
	return c.Table.Intern(sym)
}

// localize completes the symbol of a type declared in a function, and reports
// whether a Decl can describe it. The function's type parameters become the
// type's, which leaves no room for parameters of its own.
func (c *Converter) localize(sym *Type, t *types.Named) bool {
	if t.Obj().Parent() == nil && !t.Obj().Pos().IsValid() || t.NumMethods() > 0 {
		return true // made by an importer or by go/ssa, not declared in a function
	}
	posn := c.fset.PositionFor(t.Obj().Pos(), false)
	// The underlying type tells apart the copies in instances of one function.
	place := fmt.Sprint(filepath.Base(posn.Filename), posn.Offset, t.Underlying())
	sym.Name += fmt.Sprintf("%s%08x", localMark, crc32.ChecksumIEEE([]byte(place)))

	outer := 0
	walkParams(t, make(map[*types.Named]bool), func(tp *types.TypeParam) {
		if !slices.Contains(slices.Collect(t.TypeParams().TypeParams()), tp) {
			outer = max(outer, int(c.Type(tp).N)+1)
		}
	})
	for i := range outer {
		sym.Elems = append(sym.Elems, c.param(i))
	}
	return outer == 0 || t.TypeParams().Len() == 0
}

// walkParams visits the type parameters that t mentions, also by way of other local types.
func walkParams(t types.Type, seen map[*types.Named]bool, visit func(*types.TypeParam)) {
	var parts []types.Type
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		visit(t)
	case *types.Named:
		parts = slices.Collect(t.TypeArgs().Types())
		if obj := t.Obj(); !seen[t] && obj.Pkg() != nil && obj.Parent() != obj.Pkg().Scope() {
			seen[t] = true
			parts = append(parts, t.Underlying())
		}
	case *types.Map:
		parts = []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		parts = []types.Type{t.Elem()}
	case *types.Signature:
		parts = []types.Type{t.Params(), t.Results()}
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, v.Type())
		}
	case *types.Struct:
		for v := range t.Fields() {
			parts = append(parts, v.Type())
		}
	case *types.Interface:
		for m := range t.Methods() {
			parts = append(parts, m.Type())
		}
	}
	for _, part := range parts {
		walkParams(part, seen, visit)
	}
}

func (c *Converter) decl(t *types.Named) *Decl {
	decl := &Decl{Underlying: c.Type(t.Underlying())}
	for _, m := range slices.SortedFunc(t.Methods(), c.byID) {
		sig := m.Signature()
		if m.Name() == "_" || sig.TypeParams().Len() > 0 {
			continue // in no method set
		}
		_, pointer := types.Unalias(sig.Recv().Type()).(*types.Pointer)
		decl.Methods = append(decl.Methods, Method{c.ID(m), pointer, c.Type(sig)})
	}
	return decl
}
