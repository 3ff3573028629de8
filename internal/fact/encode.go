package fact

import (
	"cmp"
	"go/token"
	"maps"
	"path/filepath"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// The lists of a section. Functions and declarations are sorted by name.
const (
	stringList = iota
	typeList
	declList
	funcList
	apiRecord
)

// An encoder writes one section.
type encoder struct {
	fset *token.FileSet
	pkg  string // whose declarations are included however they are reached

	strings   map[string]int
	types     map[*symtype.Type]int
	stringTab [][]byte
	typeTab   [][]byte

	needed   map[*symtype.Type]bool
	declared map[string]*symtype.Type // by declName
}

// EncodeSection returns the section that holds funcs and, if the package pkg is
// there in full, its api. A section has the declarations of the types that its
// ops lay out or call methods of; others stay opaque unless another source has them.
func EncodeSection(fset *token.FileSet, pkg string, funcs []*constraint.Func, api *constraint.API) []byte {
	e := &encoder{
		fset:     fset,
		strings:  make(map[string]int),
		types:    make(map[*symtype.Type]int),
		needed:   make(map[*symtype.Type]bool),
		declared: make(map[string]*symtype.Type),
	}
	e.str("")
	var apiRec record
	if api != nil {
		e.pkg = pkg
		e.api(&apiRec, api)
	}
	var funcTab [][]byte
	for _, fn := range slices.SortedFunc(slices.Values(funcs), func(a, b *constraint.Func) int { return cmp.Compare(a.Name, b.Name) }) {
		funcTab = append(funcTab, e.function(fn))
	}
	declTab := e.decls()
	return appendList(nil, appendList(nil, e.stringTab...), appendList(nil, e.typeTab...),
		appendList(nil, declTab...), appendList(nil, funcTab...), apiRec)
}

func (e *encoder) str(s string) int {
	i, ok := e.strings[s]
	if !ok {
		i = len(e.stringTab)
		e.strings[s], e.stringTab = i, append(e.stringTab, []byte(s))
	}
	return i
}

// typ returns the number of t, which is 0 for nil and greater than those of its parts.
func (e *encoder) typ(t *symtype.Type) int {
	if t == nil || e.types[t] != 0 {
		return e.types[t]
	}
	var r record
	r.put(int(t.Kind), e.str(t.Pkg), e.str(t.Name))
	r.put64(uint64(t.N))
	putAll(&r, t.Elems, func(elem *symtype.Type) { r.put(e.typ(elem)) })
	putAll(&r, t.Members, func(m symtype.Member) {
		r.put(e.str(string(m.ID)))
		r.putBool(m.Embedded)
	})
	e.typeTab = append(e.typeTab, r)
	e.types[t] = len(e.typeTab)
	return len(e.typeTab)
}

func declName(pkg, name string) string { return pkg + "." + name }

// need includes the declarations that the layout and the methods of t depend on.
func (e *encoder) need(t *symtype.Type) {
	if t == nil || e.needed[t] {
		return
	}
	e.needed[t] = true
	if decl := t.Decl(); decl != nil {
		e.declared[declName(t.Pkg, t.Name)] = t
		e.need(decl.Underlying)
	}
	for i, elem := range t.Elems {
		switch {
		case t.Kind == symtype.Named:
			e.needPointee(elem)
		case t.Kind == symtype.Struct && t.Members[i].Embedded:
			e.need(elem.Deref())
		case t.Kind == symtype.Struct || t.Kind == symtype.Array:
			e.need(elem)
		case e.pkg != "" && (elem.Kind != symtype.Named || elem.Pkg == e.pkg):
			e.need(elem)
		}
	}
}

// needPointee is like need, and also looks behind pointers, slices and maps.
func (e *encoder) needPointee(t *symtype.Type) {
	e.need(t)
	if t != nil && t.Kind != symtype.Named && t.Target() != nil {
		for _, elem := range t.Elems {
			e.needPointee(elem)
		}
	}
}

func (e *encoder) decls() (table [][]byte) {
	for _, name := range slices.Sorted(maps.Keys(e.declared)) {
		decl := e.declared[name].Decl()
		var r record
		r.put(e.str(name), e.typ(decl.Underlying))
		putAll(&r, decl.Methods, func(m symtype.Method) {
			r.put(e.str(string(m.ID)), e.typ(m.Sig))
			r.putBool(m.Pointer)
		})
		table = append(table, r)
	}
	return table
}

func (e *encoder) api(r *record, api *constraint.API) {
	putType := func(t *symtype.Type) {
		e.needPointee(t)
		r.put(e.typ(t))
	}
	for _, symbols := range []*constraint.Symbols{&api.Exported, &api.Exposed} {
		for _, members := range [][]constraint.Member{symbols.Funcs, symbols.Vars} {
			putAll(r, members, func(m constraint.Member) {
				r.put(e.str(m.Name))
				putType(m.Type)
			})
		}
		putAll(r, symbols.Types, putType)
	}
	putAll(r, api.Unset, func(field constraint.FieldRef) {
		putType(field.Struct)
		r.put(field.Index)
	})
	putAll(r, api.Linked, func(symbol string) { r.put(e.str(symbol)) })
	r.putBool(api.Plugins)
}

func putVars(r *record, vars []constraint.Var) {
	putAll(r, vars, func(v constraint.Var) { r.put(int(v)) })
}

func (e *encoder) function(fn *constraint.Func) []byte {
	var r record
	e.needPointee(fn.Recv)
	r.put(e.str(fn.Name), int(fn.Origin), e.typ(fn.Recv), int(fn.NumVars))
	r.putBool(fn.Test)
	putVars(&r, fn.Params)
	putVars(&r, fn.Free)
	putVars(&r, fn.Results)
	r.put(len(fn.Blocks))
	for _, b := range fn.Blocks {
		putAll(&r, b.Succs, func(succ int32) { r.put(int(succ)) })
		r.putBool(b.Fails)
		if len(b.Succs) > 1 {
			e.need(b.Test.Type)
			r.put(int(b.Test.Kind), int(b.Test.Var), e.str(b.Test.Name), e.typ(b.Test.Type))
		}
	}
	r.put(len(fn.Ops))
	for i := range fn.Ops {
		e.op(&r, &fn.Ops[i])
	}
	return r
}

// An op begins with a mask of the optional parts that follow.
const (
	hasIndex = 1 << iota
	hasName
	hasLists
	hasPlace
	hasRare  // Mode and Skip
	allParts = 1<<iota - 1
)

func (e *encoder) op(r *record, op *constraint.Op) {
	place := e.place(op)
	parts := 0
	for i, present := range []bool{
		op.Index != 0, op.Name != "", len(op.Types)+len(op.Args)+len(op.Results) > 0, place != nil, op.Mode != 0 || op.Skip != 0,
	} {
		if present {
			parts |= 1 << i
		}
	}
	if op.Kind == constraint.Box || op.Kind == constraint.Assert {
		e.needPointee(op.Type)
	} else {
		e.need(op.Type)
	}
	r.put(parts, int(op.Kind), int(op.Dst), int(op.Src), int(op.Block), e.typ(op.Type))
	if parts&hasIndex != 0 {
		r.put(int(op.Index))
	}
	if parts&hasName != 0 {
		r.put(e.str(op.Name))
	}
	if parts&hasLists != 0 {
		putAll(r, op.Types, func(t *symtype.Type) {
			e.needPointee(t)
			r.put(e.typ(t))
		})
		putVars(r, op.Args)
		putVars(r, op.Results)
	}
	if parts&hasPlace != 0 {
		r.put(e.str(place.File), place.Line)
	}
	if parts&hasRare != 0 {
		r.put(int(op.Mode))
		r.put64(op.Skip)
	}
}

// place returns the place of an op that a message may name.
func (e *encoder) place(op *constraint.Op) *constraint.Place {
	switch op.Kind {
	case constraint.Copy, constraint.Excuse, constraint.Field, constraint.Load, constraint.Store, constraint.Clear, constraint.Const, constraint.Global:
		return nil
	}
	if !op.Pos.IsValid() {
		return op.Place
	}
	posn := e.fset.Position(op.Pos)
	return &constraint.Place{File: filepath.Base(posn.Filename), Line: posn.Line}
}
