package model

import (
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// The models in this file and in list.go take the place of summaries, under a
// driver that does not analyze the standard library.

// assumed holds those of the exported functions, by symbol.
var assumed = make(map[string]func(*builder))

// assume is like [define].
func assume(prefix, names string, model func(*builder)) {
	for name := range strings.FieldsSeq(names) {
		assumed[prefix+name] = model
	}
}

// An errorType is an unexported type of error, which export data leaves out.
type errorType struct {
	pkg, name string
	text      string // the field that holds the message
	cause     string // the field that Unwrap returns, if any
	many      bool   // that field is a slice
}

var errorTypes = []errorType{
	{pkg: "errors", name: "errorString", text: "s"},
	{pkg: "fmt", name: "wrapError", text: "msg", cause: "err"},
	{pkg: "fmt", name: "wrapErrors", text: "msg", cause: "errs", many: true},
}

func init() {
	assume("errors.", "Unwrap", func(b *builder) {
		b.Copy(b.Func.Results[0], b.unwrap(b.param(0), b.params[0]))
		b.Nil(b.Func.Results[0], b.params[0], constraint.Excused)
	})
}

// declareError returns the one of errorTypes that has the given name.
func declareError(conv *symtype.Converter, name string) *symtype.Type {
	e := errorTypes[slices.IndexFunc(errorTypes, func(e errorType) bool { return e.name == name })]
	tab := conv.Table
	fields, decl := symtype.Type{Kind: symtype.Struct}, new(symtype.Decl)
	add := func(field string, t *symtype.Type, getter symtype.ID) {
		fields.Members = append(fields.Members, symtype.Member{ID: symtype.ID(e.pkg + "." + field)})
		fields.Elems = append(fields.Elems, t)
		sig := tab.Intern(symtype.Type{Kind: symtype.Func, Elems: []*symtype.Type{t}})
		decl.Methods = append(decl.Methods, symtype.Method{ID: getter, Pointer: true, Sig: sig})
	}
	add(e.text, tab.Basic("string"), "Error")
	if e.many {
		add(e.cause, symtype.SliceOf(conv.Type(universeError)), "Unwrap")
	} else if e.cause != "" {
		add(e.cause, conv.Type(universeError), "Unwrap")
	}
	decl.Underlying = tab.Intern(fields)
	tab.Declare(e.pkg, e.name, func() *symtype.Decl { return decl })
	return tab.Intern(symtype.Type{Kind: symtype.Named, Pkg: e.pkg, Name: e.name})
}

// Assumed returns the model of a function whose package has not been analyzed,
// or nil. If the code at hand names the function, obj stands for it.
func Assumed(conv *symtype.Converter, symbol string, obj *types.Func) *constraint.Func {
	model := models[symbol]
	if model == nil {
		model = assumed[symbol]
	}
	if model == nil || obj == nil {
		return errorFunc(conv, symbol)
	}
	b := newBuilder(conv, symbol, obj)
	b.unanalyzed = true
	model(b)
	return b.Func
}

// errorFunc returns the model of errors.New or of a method of errorTypes, or nil.
// Other models lead to these, whether or not the code at hand can name them.
func errorFunc(conv *symtype.Converter, symbol string) *constraint.Func {
	fn := &constraint.Func{Name: symbol, Pkg: constraint.PkgOf(symbol), Origin: constraint.Modeled}
	if symbol == "errors.New" {
		t, result := declareError(conv, "errorString"), conv.Type(universeError)
		sig := conv.Table.Intern(symtype.Type{Kind: symtype.Func, N: 1, Elems: []*symtype.Type{conv.Table.Basic("string"), result}})
		b := constraint.NewBuilder(fn, sig)
		b.Copy(fn.Results[0], b.Box(b.Alloc(t), symtype.PointerTo(t), result))
		return fn
	}
	for _, e := range errorTypes {
		name, ok := strings.CutPrefix(symbol, "(*"+e.pkg+"."+e.name+").")
		if !ok {
			continue
		}
		t := declareError(conv, e.name)
		for i, m := range t.Decl().Methods { // each returns the field with its index
			if string(m.ID) == name {
				fn.Recv = symtype.PointerTo(t)
				b := constraint.NewBuilder(fn, m.Sig)
				b.Copy(fn.Results[0], b.Load(b.Field(fn.Params[0], t, i), m.Sig.Results()[0]))
				return fn
			}
		}
	}
	return nil
}

var universeError = types.Universe.Lookup("error").Type()
