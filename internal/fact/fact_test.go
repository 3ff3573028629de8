package fact

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/seal"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// A generator makes random functions over random types.
type generator struct {
	*rand.Rand
	table *symtype.Table
	types []*symtype.Type
}

func some[T any](g *generator, most int, next func() T) (list []T) {
	for range g.IntN(most + 1) {
		list = append(list, next())
	}
	return list
}

func (g *generator) name() string { return []string{"", "x", "Ünï", "a/b.c", "·"}[g.IntN(5)] }

func (g *generator) typ() *symtype.Type { return g.types[g.IntN(len(g.types))] }

func newGenerator(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), table: symtype.NewTable()}
	g.types = []*symtype.Type{g.table.Basic("int"), g.table.Any(), g.table.Intern(symtype.Type{Kind: symtype.Param, N: 1})}
	for i := range 12 {
		t := symtype.Type{Kind: symtype.Struct, Elems: some(g, 3, g.typ)}
		for j := range t.Elems {
			t.Members = append(t.Members, symtype.Member{ID: symtype.ID(fmt.Sprint("p.f", j)), Embedded: g.IntN(2) == 0})
		}
		decl := &symtype.Decl{Underlying: g.table.Intern(t), Methods: some(g, 1, func() symtype.Method {
			return symtype.Method{ID: "M", Pointer: g.IntN(2) == 0, Sig: g.table.Intern(symtype.Type{Kind: symtype.Func, Elems: some(g, 2, g.typ)})}
		})}
		name := fmt.Sprint("T", i)
		g.table.Declare("p", name, func() *symtype.Decl { return decl })
		g.types = append(g.types, g.table.Intern(symtype.Type{Kind: symtype.Named, Pkg: "p", Name: name}),
			symtype.PointerTo(g.typ()), symtype.MapOf(g.typ(), g.typ()))
	}
	return g
}

func (g *generator) function(name string) *constraint.Func {
	fn := &constraint.Func{Name: name, Pkg: "p", Test: g.IntN(2) == 0, Recv: g.typ(), NumVars: 1 + g.Int32N(300)}
	variable := func() constraint.Var { return constraint.Var(g.Int32N(fn.NumVars + 1)) }
	fn.Params, fn.Free, fn.Results = some(g, 3, variable), some(g, 2, variable), some(g, 2, variable)
	fn.Blocks = make([]constraint.Block, 1+g.IntN(4))
	block := func() int32 { return g.Int32N(int32(len(fn.Blocks))) }
	for i := range fn.Blocks {
		b := &fn.Blocks[i]
		if b.Succs, b.Fails = some(g, 2, block), g.IntN(2) == 0; len(b.Succs) == 2 {
			b.Test = constraint.Test{Kind: constraint.TestKind(g.IntN(int(constraint.NumTestKinds))), Var: variable(), Name: g.name(), Type: g.typ()}
		}
	}
	fn.Ops = some(g, 20, func() constraint.Op {
		op := constraint.Op{
			Kind: constraint.Kind(g.IntN(int(constraint.NumKinds))), Mode: constraint.Mode(g.IntN(3)),
			Dst: variable(), Src: variable(), Index: g.Int32N(3), Block: block(), Skip: g.Uint64() * g.Uint64N(2),
			Type: g.typ(), Name: g.name(), Types: some(g, 2, g.typ), Args: some(g, 2, variable), Results: some(g, 1, variable),
		}
		if op.Kind.IsCall() {
			op.Place = &constraint.Place{File: "a b.go", Line: g.IntN(1000)}
		}
		return op
	})
	return fn
}

func (g *generator) section() ([]*constraint.Func, *constraint.API) {
	var funcs []*constraint.Func
	for i := range g.IntN(5) {
		funcs = append(funcs, g.function(fmt.Sprint("p.f", i)))
	}
	member := func() constraint.Member { return constraint.Member{Name: g.name(), Type: g.typ()} }
	return funcs, &constraint.API{
		Exported: constraint.Symbols{Funcs: some(g, 2, member), Types: some(g, 2, g.typ)},
		Exposed:  constraint.Symbols{Vars: some(g, 2, member)},
		Linked:   some(g, 1, g.name),
		Unset:    some(g, 1, func() constraint.FieldRef { return constraint.FieldRef{Struct: g.typ(), Index: g.IntN(3)} }),
		Plugins:  g.IntN(2) == 0,
	}
}

// describe spells out what the solver can learn of a type.
func describe(t *symtype.Type) string {
	if t == nil {
		return ""
	}
	text := fmt.Sprint(t, t.Underlying(), len(t.Layout()))
	for _, sel := range t.Methods() {
		text += fmt.Sprint(sel.ID, sel.Sig, sel.Path)
	}
	return text
}

func decodeAll(data []byte) (funcs []*constraint.Func, api *constraint.API, err error) {
	defer catch(&err)
	section := OpenSection(data, symtype.NewTable())
	for _, name := range section.Names() {
		funcs = append(funcs, section.Func(name))
	}
	return funcs, section.API(), nil
}

func TestRoundTrip(t *testing.T) {
	options := []cmp.Option{cmpopts.EquateEmpty(), cmp.Transformer("type", describe)}
	for seed := range uint64(200) {
		funcs, api := newGenerator(seed).section()
		section := EncodeSection(nil, "p", funcs, api)
		sent := &Fact{Summaries: section, Packages: []Package{{Path: "p", Distance: 2, Imports: []string{"q", "r"}, Packed: Pack(section)}, {Path: "q"}}}
		got, err := Parse(sent.Encode())
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(sent, got, options...); diff != "" {
			t.Fatalf("seed %d: fact (-sent +got):\n%s", seed, diff)
		}
		gotFuncs, gotAPI, err := decodeAll(got.Packages[0].Unpack())
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(funcs, gotFuncs, options...) + cmp.Diff(api, gotAPI, options...); diff != "" {
			t.Fatalf("seed %d: section (-sent +got):\n%s", seed, diff)
		}
		if !bytes.Equal(section, EncodeSection(nil, "p", gotFuncs, gotAPI)) {
			t.Fatalf("seed %d: the bytes change when a section is passed on", seed)
		}
	}
}

func TestDamage(t *testing.T) {
	funcs, api := newGenerator(1).section()
	data := (&Fact{Summaries: EncodeSection(nil, "p", funcs, api)}).Encode()
	for i := range data {
		flipped := bytes.Clone(data)
		flipped[i] ^= 1
		for _, damaged := range [][]byte{data[:i], flipped} {
			if _, err := Parse(damaged); !errors.Is(err, ErrDamaged) {
				t.Fatalf("damage at byte %d gives error %v", i, err)
			}
		}
	}
}

func TestMalformedContentIsRefused(t *testing.T) {
	table := symtype.NewTable()
	one := []*symtype.Type{table.Any()}
	ops := []constraint.Op{
		{Kind: constraint.Nil, Index: int32(constraint.Excused) + 1},
		{Kind: constraint.Unknown, Index: int32(constraint.NumReasons)},
		{Kind: constraint.Assert},
	}
	for _, typ := range []symtype.Type{
		{Kind: symtype.Slice},
		{Kind: symtype.Map, Elems: one},
		{Kind: symtype.Interface, Elems: one},
		{Kind: symtype.Func, Elems: one, N: 2},
		{Kind: symtype.Param, N: -1},
	} {
		ops = append(ops, constraint.Op{Kind: constraint.Alloc, Type: table.Intern(typ)})
	}
	for i, op := range ops {
		funcs := []*constraint.Func{{Name: "p.f", Pkg: "p", Ops: []constraint.Op{op}}}
		if _, _, err := decodeAll(EncodeSection(nil, "p", funcs, new(constraint.API))); !errors.Is(err, ErrDamaged) {
			t.Errorf("op %d gives error %v", i, err)
		}
	}
}

func TestCapDropsTheFarthest(t *testing.T) {
	body := make([]byte, 10)
	left := &Fact{Packages: []Package{{Path: "far", Distance: 1}, {Path: "left", Packed: body}}}
	right := &Fact{Packages: []Package{{Path: "far", Distance: 2, Packed: body}, {Path: "right", Packed: body}}}
	merged := Merge([]*Fact{left, right})
	want := []Package{{Path: "far", Distance: 2, Packed: body}, {Path: "left", Distance: 1, Packed: body}, {Path: "right", Distance: 1, Packed: body}}
	if diff := cmp.Diff(want, merged); diff != "" {
		t.Errorf("Merge (-want +got):\n%s", diff)
	}
	want[0].Packed = nil
	if diff := cmp.Diff(want, Cap(merged, 25)); diff != "" {
		t.Errorf("Cap (-want +got):\n%s", diff)
	}
}

// FuzzDecode checks that no bytes crash the decoder, even without the checksum's protection.
func FuzzDecode(f *testing.F) {
	for seed := range uint64(4) {
		funcs, api := newGenerator(seed).section()
		section := EncodeSection(nil, "p", funcs, api)
		f.Add(section)
		f.Add(Pack(section))
		unsealed, _ := seal.Remove((&Fact{Summaries: section, Packages: []Package{{Path: "p", Imports: []string{"q"}}}}).Encode())
		f.Add(unsealed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, parseErr := Parse(seal.Add(data))
		funcs, _, decodeErr := decodeAll(data)
		unpackErr := func() (err error) {
			defer catch(&err)
			(&Package{Packed: data}).Unpack()
			return nil
		}()
		for _, fn := range funcs {
			if fn == nil { // the names are out of order
				continue
			}
			for _, op := range fn.Ops {
				if op.Type != nil {
					_ = op.Type.String() // messages are written where no panic is contained
				}
			}
		}
		for _, err := range []error{parseErr, decodeErr, unpackErr} {
			if err != nil && !errors.Is(err, ErrDamaged) {
				t.Errorf("unexpected error %v", err)
			}
		}
	})
}
