package fact

import (
	"math"
	"sort"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A Section is a set of encoded functions. It decodes only what is asked for, as
// an importer uses little of what it imports. Its methods panic with
// [ErrDamaged] on bad data, which [Parse] has all but ruled out by its checksum.
type Section struct {
	table                       *symtype.Table
	strings, types, decls, funs list
	api                         record

	stringCache map[int]string
	typeCache   map[int]*symtype.Type
	funcCache   map[string]*constraint.Func
}

// OpenSection returns the section in data, whose types go into table.
func OpenSection(data []byte, table *symtype.Table) *Section {
	parts := list(data)
	return &Section{
		table:   table,
		strings: parts.at(stringList), types: parts.at(typeList), decls: parts.at(declList), funs: parts.at(funcList),
		api:         parts.at(apiRecord),
		stringCache: make(map[int]string),
		typeCache:   make(map[int]*symtype.Type),
		funcCache:   make(map[string]*constraint.Func),
	}
}

// find returns the rest of the record in a sorted list that begins with name, or nil.
func (s *Section) find(l list, name string) *record {
	split := func(i int) (key []byte, rest record) {
		rest = l.at(i)
		key = s.strings.at(rest.below(s.strings.len()))
		return key, rest
	}
	i := sort.Search(l.len(), func(i int) bool { key, _ := split(i); return string(key) >= name })
	if i < l.len() {
		if key, rest := split(i); string(key) == name {
			return new(rest)
		}
	}
	return nil
}

func (s *Section) str(r *record) string {
	i := r.below(s.strings.len())
	text, ok := s.stringCache[i]
	if !ok {
		text = string(s.strings.at(i))
		s.stringCache[i] = text
	}
	return text
}

func (s *Section) optionalType(r *record) *symtype.Type { return s.typeAt(r.below(s.types.len() + 1)) }

func (s *Section) typ(r *record) *symtype.Type {
	t := s.optionalType(r)
	check(t != nil)
	return t
}

func (s *Section) typeAt(n int) *symtype.Type {
	if t := s.typeCache[n]; n == 0 || t != nil {
		return t
	}
	r := new(record(s.types.at(n - 1)))
	parts := symtype.Type{Kind: symtype.Kind(r.below(int(symtype.Param) + 1)), Pkg: s.str(r), Name: s.str(r), N: int64(r.get64())}
	parts.Elems = getAll(r, func() *symtype.Type {
		elem := s.typeAt(r.below(n))
		check(elem != nil)
		return elem
	})
	parts.Members = getAll(r, func() symtype.Member { return symtype.Member{ID: symtype.ID(s.str(r)), Embedded: r.getBool()} })
	check(wellFormed(&parts))
	if parts.Kind == symtype.Named {
		s.Declare(parts.Pkg, parts.Name)
	}
	s.typeCache[n] = s.table.Intern(parts)
	return s.typeCache[n]
}

// wellFormed reports whether t has the parts that its kind calls for.
func wellFormed(t *symtype.Type) bool {
	elems := int64(len(t.Elems))
	if t.Kind == symtype.Struct || t.Kind == symtype.Interface {
		return len(t.Members) == len(t.Elems)
	}
	if len(t.Members) > 0 {
		return false
	}
	switch t.Kind {
	case symtype.Basic:
		return elems == 0
	case symtype.Param:
		return elems == 0 && t.N >= 0
	case symtype.Pointer, symtype.Slice, symtype.Array, symtype.Chan:
		return elems == 1
	case symtype.Map:
		return elems == 2
	case symtype.Func:
		return 0 <= t.N && t.N <= elems
	}
	return true
}

// Declare gives the section's table the declaration of a type, if the section has it.
func (s *Section) Declare(pkg, name string) {
	r := s.find(s.decls, declName(pkg, name))
	if r == nil {
		return
	}
	s.table.Declare(pkg, name, func() *symtype.Decl {
		return &symtype.Decl{Underlying: s.typ(r), Methods: getAll(r, func() symtype.Method {
			return symtype.Method{ID: symtype.ID(s.str(r)), Sig: s.typ(r), Pointer: r.getBool()}
		})}
	})
}

// API returns the API of a package that the section holds in full.
func (s *Section) API() *constraint.API {
	r := new(s.api)
	member := func() constraint.Member { return constraint.Member{Name: s.str(r), Type: s.typ(r)} }
	symbols := func() constraint.Symbols {
		return constraint.Symbols{Funcs: getAll(r, member), Vars: getAll(r, member), Types: getAll(r, func() *symtype.Type { return s.typ(r) })}
	}
	return &constraint.API{
		Exported: symbols(),
		Exposed:  symbols(),
		Unset: getAll(r, func() constraint.FieldRef {
			return constraint.FieldRef{Struct: s.typ(r), Index: r.below(math.MaxInt32)}
		}),
		Linked:  getAll(r, func() string { return s.str(r) }),
		Plugins: r.getBool(),
	}
}

// Names returns the symbols of the section's functions, sorted.
func (s *Section) Names() []string {
	names := make([]string, s.funs.len())
	for i := range names {
		names[i] = s.str(new(record(s.funs.at(i))))
	}
	return names
}

// Func returns the function of the given symbol, or nil.
func (s *Section) Func(name string) *constraint.Func {
	fn := s.funcCache[name]
	if fn != nil {
		return fn
	}
	r := s.find(s.funs, name)
	if r == nil {
		return nil
	}
	fn = &constraint.Func{
		Name:    name,
		Pkg:     constraint.PkgOf(name),
		Origin:  constraint.Origin(r.below(int(constraint.NumOrigins))),
		Recv:    s.optionalType(r),
		NumVars: int32(r.below(math.MaxInt32)),
		Test:    r.getBool(),
	}
	d := funcDecoder{s, r, fn}
	fn.Params, fn.Free, fn.Results = d.vars(), d.vars(), d.vars()
	if n := r.below(len(*r)); n > 0 {
		fn.Blocks = make([]constraint.Block, n)
		for i := range fn.Blocks {
			fn.Blocks[i] = d.block()
		}
	}
	fn.Ops = getAll(r, d.op)
	s.funcCache[name] = fn
	return fn
}

type funcDecoder struct {
	*Section
	r  *record
	fn *constraint.Func
}

func (d funcDecoder) variable() constraint.Var {
	return constraint.Var(d.r.below(int(d.fn.NumVars) + 1))
}

func (d funcDecoder) vars() []constraint.Var { return getAll(d.r, d.variable) }

func (d funcDecoder) blockIndex() int32 { return int32(d.r.below(max(1, len(d.fn.Blocks)))) }

func (d funcDecoder) block() constraint.Block {
	b := constraint.Block{Succs: getAll(d.r, d.blockIndex), Fails: d.r.getBool()}
	if len(b.Succs) > 1 {
		kind := constraint.TestKind(d.r.below(int(constraint.NumTestKinds)))
		b.Test = constraint.Test{Kind: kind, Var: d.variable(), Name: d.str(d.r), Type: d.optionalType(d.r)}
	}
	return b
}

func (d funcDecoder) op() constraint.Op {
	r := d.r
	parts := r.below(allParts + 1)
	op := constraint.Op{
		Kind: constraint.Kind(r.below(int(constraint.NumKinds))),
		Dst:  d.variable(), Src: d.variable(), Block: d.blockIndex(), Type: d.optionalType(r),
	}
	if parts&hasIndex != 0 {
		op.Index = int32(r.below(math.MaxInt32))
	}
	if parts&hasName != 0 {
		op.Name = d.str(r)
	}
	if parts&hasLists != 0 {
		op.Types = getAll(r, func() *symtype.Type { return d.typ(r) })
		op.Args, op.Results = d.vars(), d.vars()
	}
	if parts&hasPlace != 0 {
		op.Place = &constraint.Place{File: d.str(r), Line: r.below(math.MaxInt32)}
	}
	if parts&hasRare != 0 {
		op.Mode, op.Skip = constraint.Mode(r.below(math.MaxUint8)), r.get64()
	}
	switch op.Kind {
	case constraint.Nil, constraint.Clear:
		check(constraint.Zero(op.Index) <= constraint.Excused)
	case constraint.Unknown:
		check(constraint.Reason(op.Index) < constraint.NumReasons)
	case constraint.Assert:
		check(op.Type != nil)
	}
	return op
}
