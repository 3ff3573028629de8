package solve

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A random is a generated program in the papers' language: a few classes with the
// same fields and methods, and static functions. Go needs two more steps than
// Java. A field is addressed before it is read or written, and a pointer is boxed
// with its class before a virtual call.
type random struct {
	*rand.Rand
	funcs   map[string]*constraint.Func
	classes []*symtype.Type
	pointer *symtype.Type
	sig     *symtype.Type
}

const (
	numFields  = 3
	numMethods = 2
	numStatics = 3
	numLocals  = 7
)

func (p *random) Func(name string, _ []*symtype.Type) *constraint.Func { return p.funcs[name] }

func newRandom(seed uint64) *random {
	tab := symtype.NewTable()
	p := &random{Rand: rand.New(rand.NewPCG(seed, 0)), funcs: make(map[string]*constraint.Func)}
	for i := range 2 {
		p.classes = append(p.classes, tab.Intern(symtype.Type{Kind: symtype.Named, Pkg: "p", Name: fmt.Sprint("C", i)}))
	}
	p.pointer = symtype.PointerTo(p.classes[0])
	p.sig = tab.Intern(symtype.Type{Kind: symtype.Func, N: 1, Elems: []*symtype.Type{p.pointer, p.pointer}})
	fields := symtype.Type{Kind: symtype.Struct}
	for i := range numFields {
		fields.Members = append(fields.Members, symtype.Member{ID: symtype.ID(fmt.Sprint("F", i))})
		fields.Elems = append(fields.Elems, p.pointer)
	}
	decl := &symtype.Decl{Underlying: tab.Intern(fields)}
	for i := range numMethods {
		decl.Methods = append(decl.Methods, symtype.Method{ID: symtype.ID(fmt.Sprint("M", i)), Pointer: true, Sig: p.sig})
	}
	for _, class := range p.classes {
		tab.Declare("p", class.Name, func() *symtype.Decl { return decl })
	}
	for _, class := range p.classes {
		for _, sel := range symtype.PointerTo(class).Methods() {
			p.function(sel.Func(), symtype.PointerTo(class))
		}
	}
	for i := range numStatics {
		p.function(fmt.Sprint("p.f", i), nil)
	}
	return p
}

func (p *random) function(name string, recv *symtype.Type) {
	fn := &constraint.Func{Name: name, Pkg: "p", Recv: recv}
	p.funcs[name] = fn
	b := constraint.NewBuilder(fn, p.sig)
	fn.NumVars = numLocals
	v := func() constraint.Var { return constraint.Var(1 + p.IntN(numLocals)) }
	for range 4 + p.IntN(16) {
		class := p.classes[p.IntN(len(p.classes))]
		switch p.IntN(8) {
		case 0, 1:
			b.Emit(constraint.Op{Kind: constraint.Alloc, Dst: v(), Type: class})
		case 2, 3:
			b.Copy(v(), v())
		case 4:
			b.Emit(constraint.Op{Kind: constraint.Load, Src: b.Field(v(), class, p.IntN(numFields)), Dst: v(), Type: p.pointer})
		case 5:
			b.Store(b.Field(v(), class, p.IntN(numFields)), v(), p.pointer)
		case 6:
			callee := fmt.Sprint("p.f", p.IntN(numStatics))
			b.Emit(constraint.Op{Kind: constraint.Call, Name: callee, Args: []constraint.Var{v()}, Results: []constraint.Var{v()}})
		case 7:
			empty := class.Table().Any()
			b.Invoke(b.Box(v(), symtype.PointerTo(class), empty), empty, symtype.ID(fmt.Sprint("M", p.IntN(numMethods))), []constraint.Var{v()}, []constraint.Var{v()})
		}
	}
}

// closure returns the solution by the paper's rules.
func (p *random) closure() *naive {
	boxed := make(map[*constraint.Op]*symtype.Type)
	for _, fn := range p.funcs {
		for i := range fn.Ops {
			if fn.Ops[i].Kind == constraint.Invoke {
				boxed[&fn.Ops[i]] = fn.Ops[i-1].Type
			}
		}
	}
	n := &naive{funcs: p.funcs, reached: make(map[string]bool), constraints: make(map[inclusion]bool)}
	n.reach("p.f0")
	n.close(func(call *constraint.Op) string { return boxed[call].Method(symtype.ID(call.Name)).Func() })
	return n
}

// byReceiver has no contexts, but like the paper it calls a method only once it has a receiver.
type byReceiver struct{ Insensitive }

func (byReceiver) ByReceiver(*Instance) bool { return true }

func (p *random) solve(t *testing.T, policy Policy) *Solver {
	s := New(Config{Linker: p, Policy: policy, Sealed: func(string) bool { return true }})
	s.frame(Request{Callee: s.instance("p.f0", nil)})
	if !s.Solve() {
		t.Fatal("over a budget that was not set")
	}
	return s
}

func allocs(s *Solver, fn *constraint.Func, v constraint.Var) map[*constraint.Op]bool {
	ops := make(map[*constraint.Op]bool)
	for _, inst := range s.Instances(fn) {
		for _, f := range inst.Frames {
			for l := range s.PointsTo(f, v).All() {
				ops[s.Object(l).Makers[0].Op] = true
			}
		}
	}
	return ops
}

func TestEqualsClosureRules(t *testing.T) {
	members, merged := 0, 0
	for seed := range uint64(100) {
		p := newRandom(seed)
		want, plain := p.closure(), p.solve(t, byReceiver{})
		selective, insensitive := p.solve(t, Default), p.solve(t, Insensitive{})
		for name, fn := range p.funcs {
			if got := len(plain.Instances(fn)) > 0 && len(plain.Instances(fn)[0].Frames) > 0; got != want.reached[name] {
				t.Fatalf("seed %d: %s is reachable = %t, want %t", seed, name, got, !got)
			}
			for v := constraint.Var(1); v <= numLocals; v++ {
				want := want.pointsTo(name, v)
				if got := allocs(plain, fn, v); !maps.Equal(got, want) {
					t.Fatalf("seed %d: variable %d of %s has %d objects, want %d", seed, v, name, len(got), len(want))
				}
				for op := range allocs(selective, fn, v) {
					if !allocs(insensitive, fn, v)[op] {
						t.Fatalf("seed %d: contexts add an object to variable %d of %s", seed, v, name)
					}
				}
				members += len(want)
			}
		}
		for id := range plain.numNodes {
			if plain.find(id) != id {
				merged++
			}
		}
	}
	if members < 1500 || merged < 30 {
		t.Errorf("the programs are too simple to test much: %d members, %d nodes merged", members, merged)
	}
}

func TestBudget(t *testing.T) {
	p := newRandom(1)
	s := New(Config{Linker: p, Policy: Default, Sealed: func(string) bool { return true }, Budget: 1})
	if s.Enter("p.f0"); s.Solve() {
		t.Error("Solve reports a solution after its budget has run out")
	}
}
