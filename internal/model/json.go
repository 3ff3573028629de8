package model

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

func init() {
	define("encoding/json.", "Unmarshal", func(b *builder) { decode(b) })
	define("(*encoding/json.Decoder).", "Decode", func(b *builder) {
		b.Escape(b.param(0))
		decode(b, b.named("encoding/json", "Number"))
	})
}

// JSONMark is the Name of the Box ops that make the values of decoded JSON.
const JSONMark = "·json"

// decode fills the last parameter. What an empty interface gets is made here, at
// the call, and handed down to the functions derived from the target's type.
func decode(b *builder, extra ...*symtype.Type) {
	tab := b.conv.Table
	empty, document := tab.Any(), b.Var()
	array, object := symtype.SliceOf(empty), symtype.MapOf(tab.Basic("string"), empty)
	add := func(t *symtype.Type, value constraint.Var) {
		b.Emit(constraint.Op{Kind: constraint.Box, Dst: document, Src: value, Type: t, Types: []*symtype.Type{empty}, Name: JSONMark})
	}
	for _, t := range append([]*symtype.Type{tab.Basic("bool"), tab.Basic("float64"), tab.Basic("string")}, extra...) {
		if t != nil {
			add(t, b.Unknown(b.VarFor(t), constraint.Computed))
		}
	}
	elems, entries := b.Alloc(empty), b.Alloc(object.Target())
	add(array, elems)
	add(object, entries)
	b.Nil(document, empty, constraint.Excused)
	b.Store(elems, document, empty)
	b.Store(b.Field(entries, object.Target(), symtype.MapElem), document, empty)

	b.Invoke(b.last(), empty, decodeMethod, vars(document), nil)
	b.unknownResults(0)
}

// deriveDecode decodes into what a pointer points to. Its second parameter is
// what goes into an empty interface.
func deriveDecode(b *constraint.Builder, t *symtype.Type) {
	addr, document := b.Func.Params[0], b.Var()
	b.Func.Params = append(b.Func.Params, document)
	if t.Underlying().Kind != symtype.Pointer {
		return
	}
	t = t.Underlying().Elem()
	decodeAt := func(addr constraint.Var, t *symtype.Type) {
		callDerived(b, decodeMethod, symtype.PointerTo(t), addr, document)
	}
	ptr := symtype.PointerTo(t)
	if t.Opaque() || t.Kind == symtype.Param || ptr.Method("UnmarshalJSON") != nil || ptr.Method("UnmarshalText") != nil {
		b.Emit(constraint.Op{Kind: constraint.Escape, Src: addr, Type: ptr})
		return
	}
	switch u := t.Underlying(); u.Kind {
	case symtype.Basic:
		b.Store(addr, b.Unknown(b.VarFor(t), constraint.Computed), t)
	case symtype.Array:
		decodeAt(addr, u.Elem())
	case symtype.Interface:
		// A pointer that the interface holds already is decoded into.
		b.Invoke(b.Load(addr, t), t, decodeMethod, vars(document), nil)
		if len(u.Members) == 0 {
			b.Store(addr, document, t)
		}
	case symtype.Pointer, symtype.Slice, symtype.Map:
		fresh := b.Alloc(t.Target())
		b.Clear(fresh, t.Target(), constraint.Excused, 0)
		b.Store(addr, fresh, t)
		decodeAt(b.Load(addr, t), t.Target())
	case symtype.Struct:
		for i, field := range u.Members {
			if field.ID.Exported() || field.Embedded {
				decodeAt(b.Field(addr, t, i), u.Elems[i])
			}
		}
	}
}
