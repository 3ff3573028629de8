// Package model holds the constraints of functions whose bodies hide their
// meaning, and of the functions that are derived from a type.
//
// Models go stale, so there are few: each stands in for code that would
// otherwise let everything it touches escape, most by way of unsafe or reflect. A model
// takes its types from the real function, and a test checks that it has one.
package model

import (
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A builder builds the model of one function.
type builder struct {
	*constraint.Builder
	conv   *symtype.Converter
	obj    *types.Func
	pkg    *types.Package
	params []*symtype.Type // the receiver first
	sig    *symtype.Type

	// unanalyzed is set if pkg comes from export data.
	unanalyzed bool
}

var models = make(map[string]func(*builder))

// define gives one model to the functions prefix+name, for each of the space-separated names.
func define(prefix, names string, model func(*builder)) {
	for name := range strings.FieldsSeq(names) {
		models[prefix+name] = model
	}
}

// Symbols returns the symbols that have a model, sorted.
func Symbols() []string { return slices.Sorted(maps.Keys(models)) }

// Has reports whether the symbol has a model.
func Has(symbol string) bool { return models[symbol] != nil }

// Func returns the model of a symbol, which stands for the function obj.
func Func(conv *symtype.Converter, symbol string, obj *types.Func) *constraint.Func {
	b := newBuilder(conv, symbol, obj)
	models[symbol](b)
	return b.Func
}

func newBuilder(conv *symtype.Converter, symbol string, obj *types.Func) *builder {
	fn := &constraint.Func{Name: symbol, Pkg: constraint.PkgOf(symbol), Origin: constraint.Modeled}
	b := &builder{conv: conv, obj: obj, pkg: obj.Pkg(), sig: conv.Type(obj.Type())}
	if recv := obj.Signature().Recv(); recv != nil {
		fn.Recv = conv.Type(recv.Type())
		b.params = append(b.params, fn.Recv)
	}
	b.params = append(b.params, b.sig.Params()...)
	b.Builder = constraint.NewBuilder(fn, b.sig)
	return b
}

func (b *builder) param(i int) constraint.Var { return b.Func.Params[i] }

func (b *builder) last() constraint.Var { return b.param(len(b.params) - 1) }

// named returns a type that the modeled function's package, or one that it
// imports, declares. It is nil if this Go release has no such type.
func (b *builder) named(path, name string) *symtype.Type {
	for _, pkg := range append(slices.Clip(b.pkg.Imports()), b.pkg) {
		if obj, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && pkg.Path() == path {
			return b.conv.Type(obj.Type())
		}
	}
	return nil
}

// unknownResults lets the results from the given one on be anything.
func (b *builder) unknownResults(from int) {
	for _, v := range b.Func.Results[from:] {
		b.Unknown(v, constraint.Dependency)
	}
}

// slot returns the address of the nth pointer in the receiver, however deeply
// it is nested. Models keep their state there, so that it is copied and escapes
// with the receiver, whatever the real fields mean.
func (b *builder) slot(n int) constraint.Var {
	slots := b.Func.Recv.Elem().Layout()
	var addr func(at int32) constraint.Var
	addr = func(at int32) constraint.Var {
		if at == 0 {
			return b.param(0)
		}
		up := at - slots[at].Up
		return b.Field(addr(up), slots[up].Type, int(slots[at].Field))
	}
	for at := range slots {
		if slots[at].Leaf() && slots[at].Shape.Kind != symtype.Basic {
			if n--; n < 0 {
				return addr(int32(at))
			}
		}
	}
	panic("no room for the state of " + b.Func.Name)
}

// callValue calls the func value fn of type t.
func callValue(b *constraint.Builder, fn constraint.Var, t *symtype.Type, args, results []constraint.Var) {
	b.Emit(constraint.Op{Kind: constraint.CallValue, Src: fn, Type: t, Args: args, Results: results})
}

func vars(list ...constraint.Var) []constraint.Var { return list }
