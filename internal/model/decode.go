package model

import (
	"cmp"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A format says what a decoder puts in an empty interface.
type format struct {
	method  symtype.ID // that decodes into a target; a key of [decoders]
	scalars string     // the types of leaves besides bool, float64 and string
	keys    string     // the key types of tables
	tables  bool       // a list of tables is a []map[string]any
}

// A decoder says how a family of decoders treats its targets.
type decoder struct {
	hooks []symtype.ID // methods by which a type decodes itself
	maps  bool         // a map will do for a pointer to one

	// mimics is set if nested tables take the type of the map that they are decoded into.
	mimics bool
}

const (
	decodeJSON = derivedMark + "decode"
	decodeTOML = derivedMark + "decodeTOML"
	decodeYAML = derivedMark + "decodeYAML"
)

var decoders = map[symtype.ID]decoder{
	decodeJSON: {hooks: []symtype.ID{"UnmarshalJSON", "UnmarshalText"}},
	decodeTOML: {hooks: []symtype.ID{"UnmarshalTOML", "UnmarshalText"}, maps: true},
	decodeYAML: {hooks: []symtype.ID{"UnmarshalYAML", "UnmarshalText"}, maps: true, mimics: true},
}

func init() {
	add := func(pkg, funcs string, f format) {
		define(pkg+".", funcs, f.decode)
		define("(*"+pkg+".Decoder).", "Decode", f.decode)
	}
	json := format{method: decodeJSON, keys: "string"}
	define("encoding/json.", "Unmarshal", json.decode)
	define("(*encoding/json.Decoder).", "Decode"+floatsMark, json.decode)
	json.scalars = "encoding/json.Number"
	define("(*encoding/json.Decoder).", "Decode", json.decode)
	define("sigs.k8s.io/yaml.", "Unmarshal UnmarshalStrict", json.decode)

	add("github.com/BurntSushi/toml", "Unmarshal Decode DecodeFile DecodeFS DecodeReader",
		format{method: decodeTOML, scalars: "int64 time.Time", keys: "string", tables: true})
	add("github.com/pelletier/go-toml/v2", "Unmarshal",
		format{method: decodeTOML, scalars: "int64 time.Time .LocalDate .LocalTime .LocalDateTime", keys: "string"})
	for _, prefix := range []string{"gopkg.in/yaml.", "go.yaml.in/yaml/"} {
		yaml := format{method: decodeYAML, scalars: "int int64 uint64 time.Time", keys: "any"}
		add(prefix+"v2", "Unmarshal UnmarshalStrict", yaml)
		yaml.keys = "string any"
		add(prefix+"v3", "Unmarshal", yaml)
	}
}

// decodedMark and a package's path are the Name of the Box ops that make the values of a document.
const decodedMark = "·decoded by "

// Decoder returns the package for which op makes a value of a decoded document, or "".
func Decoder(op *constraint.Op) string {
	if pkg, ok := strings.CutPrefix(op.Name, decodedMark); ok {
		return pkg
	}
	return ""
}

// decode fills the parameter of type any. What an empty interface gets is made
// here, at the call, and handed down to the functions derived from the target's type.
func (f format) decode(b *builder) {
	empty := b.conv.Table.Any()
	target := slices.Index(b.params, empty)
	if target < 0 {
		b.Opaque(constraint.Dependency)
		return
	}
	for i := range b.params {
		if i != target {
			b.Escape(b.param(i))
		}
	}
	b.Invoke(b.param(target), empty, f.method, vars(f.document(b)), b.errorResult())
	b.unknownResults(0)
}

// errorResult returns a list of the last result, if that is an error.
func (b *builder) errorResult() []constraint.Var {
	if results := b.sig.Results(); len(results) > 0 && results[len(results)-1].Name == "error" {
		return b.Func.Results[len(results)-1:]
	}
	return nil
}

// document returns a variable that holds any value of a document.
func (f format) document(b *builder) constraint.Var {
	empty, document := b.conv.Table.Any(), b.Var()
	add := func(t *symtype.Type, value constraint.Var) {
		b.Emit(constraint.Op{Kind: constraint.Box, Dst: document, Src: value, Type: t, Types: []*symtype.Type{empty}, Name: decodedMark + b.pkg.Path()})
	}
	addList := func(elem *symtype.Type, value constraint.Var) {
		elems := b.Alloc(elem)
		b.Store(elems, value, elem)
		add(symtype.SliceOf(elem), elems)
	}
	for _, t := range b.types("bool float64 string " + f.scalars) {
		add(t, b.Unknown(b.VarFor(t), constraint.Computed))
	}
	addList(empty, document)
	for _, key := range b.types(f.keys) {
		table := symtype.MapOf(key, empty)
		entries := b.Alloc(table.Target())
		add(table, entries)
		b.Store(b.Field(entries, table.Target(), symtype.MapElem), document, empty)
		if key == empty {
			b.Store(b.Field(entries, table.Target(), symtype.MapKey), document, empty)
		}
		if f.tables {
			addList(table, entries)
		}
	}
	return b.Nil(document, empty, constraint.Excused)
}

// types returns those of the space-separated types that exist. The path before
// a dot is empty for the modeled function's package.
func (b *builder) types(names string) (list []*symtype.Type) {
	for name := range strings.FieldsSeq(names) {
		path, local, declared := strings.Cut(name, ".")
		switch {
		case name == "any":
			list = append(list, b.conv.Table.Any())
		case !declared:
			list = append(list, b.conv.Table.Basic(name))
		default:
			if t := b.named(cmp.Or(path, b.pkg.Path()), local); t != nil {
				list = append(list, t)
			}
		}
	}
	return list
}

// special reports whether the decoder does more to a variable of type t than fill it.
func (d decoder) special(t *symtype.Type) bool {
	has := func(hook symtype.ID) bool {
		sel := symtype.PointerTo(t).Method(hook)
		return sel != nil && !takesText(sel.Sig)
	}
	if t.Opaque() || t.Kind == symtype.Param || slices.ContainsFunc(d.hooks, has) {
		return true
	}
	if t.Kind != symtype.Named {
		return false
	}
	// Such as toml.Primitive and yaml.Node.
	if t.Pkg != "encoding/json" && Has(t.Pkg+".Unmarshal") {
		return true
	}
	u := t.Underlying()
	return d.mimics && u.Kind == symtype.Map && u.Elem().IsInterface()
}

// takesText reports whether sig is func([]byte) error.
func takesText(sig *symtype.Type) bool {
	return sig.N == 1 && len(sig.Elems) == 2 && sig.Elems[0] == symtype.SliceOf(sig.Table().Basic("uint8")) && sig.Elems[1].Name == "error"
}

// callHooks calls the hooks of addr, of type ptr, and reports whether that is all
// that the decoder does with it. Only the format's own hook, the first, makes sure of that.
func (d decoder) callHooks(b *constraint.Builder, addr constraint.Var, ptr *symtype.Type) (done bool) {
	for i, hook := range d.hooks {
		if sel := ptr.Method(hook); sel != nil {
			name, typeArgs := Method(ptr, hook)
			text := b.Unknown(b.Var(), constraint.Dependency)
			b.Emit(constraint.Op{Kind: constraint.Call, Name: name, Types: typeArgs, Args: vars(addr, text), Results: b.Func.Results})
			done = done || i == 0 && len(sel.Path) == 0
		}
	}
	return done
}

// deriveDecode decodes into what a pointer points to. Its second parameter is
// what goes into an empty interface, and its result the errors of the hooks.
func deriveDecode(b *constraint.Builder, method symtype.ID, t *symtype.Type) {
	addr, document := b.Func.Params[0], b.Var()
	b.Func.Params, b.Func.Results = append(b.Func.Params, document), vars(b.Var())
	decodeAt := func(addr constraint.Var, t *symtype.Type) {
		b.Emit(constraint.Op{Kind: constraint.Call, Name: string(method), Types: []*symtype.Type{symtype.PointerTo(t)}, Args: vars(addr, document), Results: b.Func.Results})
	}
	d, isPointer := decoders[method], t.Underlying().Kind == symtype.Pointer
	if isPointer {
		t = t.Underlying().Elem()
	} else if !d.maps || t.Underlying().Kind != symtype.Map {
		return
	}
	if d.special(t) {
		b.Emit(constraint.Op{Kind: constraint.Escape, Src: addr, Type: symtype.PointerTo(t)})
		return
	}
	if !isPointer {
		decodeAt(addr, t.Target())
		return
	}
	if d.callHooks(b, addr, symtype.PointerTo(t)) {
		return
	}
	switch u := t.Underlying(); u.Kind {
	case symtype.Basic:
		b.Store(addr, b.Unknown(b.VarFor(t), constraint.Computed), t)
	case symtype.Array:
		decodeAt(addr, u.Elem())
	case symtype.Interface:
		// A pointer that the interface holds already is decoded into.
		b.Invoke(b.Load(addr, t), t, method, vars(document), b.Func.Results)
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
