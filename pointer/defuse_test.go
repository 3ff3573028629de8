package pointer_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/aliasvet/aliasvet/pointer"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/ssa"
)

// pairs lists pairs as "object: calls>def -> calls>use".
func (p *labelled) pairs(fn *ssa.Function, kind pointer.DefUseKind) (list []string) {
	way := func(calls []ssa.CallInstruction, last ssa.Instruction) (s string) {
		for _, call := range calls {
			s += p.label(call.Pos()) + ">"
		}
		return s + p.label(last.Pos())
	}
	pairs, complete := p.DefUses(fn, kind)
	for _, pair := range pairs {
		list = append(list, fmt.Sprintf("%s: %s -> %s", p.object(pair.Object), way(pair.DefCalls, pair.Def), way(pair.UseCalls, pair.Use)))
	}
	slices.Sort(list)
	if !complete {
		list = append(list, "?")
	}
	return list
}

func (p *labelled) wantPairs(t *testing.T, fn *ssa.Function, kind pointer.DefUseKind, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, p.pairs(fn, kind)); diff != "" {
		t.Errorf("pairs of kind %d in %s (-want +got):\n%s", kind, fn, diff)
	}
}

// inheritance is the paper's example of a field that a superclass sets.
const inheritance = `
type X interface{ n() }
type Y struct{ _ int }
type Z struct{ _ int }

func (*Y) n() {}
func (*Z) n() {}

type A struct{ f X }
type B struct{ A }
type C struct{ A }

func (a *A) init(x X) {
	a.f = x // write
}

func (b *B) init(x X) {
	b.A.init(x) // superB
}

func (c *C) init(x X) {
	c.A.init(x) // superC
}

func (b *B) m() {
	b.f.n() // readB
}

func (c *C) m() {
	c.f.n() // readC
}

func main() {
	b := new(B)    // o3
	b.init(new(Y)) // newB
	c := new(C)    // o4
	c.init(new(Z)) // newC
	b.m()          // callB
	c.m()          // callC
}`

func TestDefUsesOfPaper(t *testing.T) {
	p := analyzeLabelled(inheritance)
	p.wantEffects(t, map[string]string{"superB": "mod(o3.A.f) use()", "superC": "mod(o4.A.f) use()"})
	for _, kind := range []pointer.DefUseKind{pointer.Plain, pointer.ObjectSensitive} {
		p.wantPairs(t, p.statement("readB").Parent(), kind, "o3.A.f: write -> readB")
		p.wantPairs(t, p.statement("readC").Parent(), kind, "o4.A.f: write -> readC")
	}
	p.wantPairs(t, p.pkg.Func("main"), pointer.Contextual,
		"o3.A.f: newB>superB>write -> callB>readB",
		"o4.A.f: newC>superC>write -> callC>readC")
}

// The paper's example of what plain pairs get wrong: each field is still nil
// when the method reads it.
func TestObjectSensitivePairsOfPaper(t *testing.T) {
	p := analyzeLabelled(`
type X struct{ n int }
type Y struct{ f *X }

func (y *Y) m(x *X) *X {
	old := y.f // read
	y.f = x    // write
	return old
}

func main() {
	y1 := new(Y) // o1
	y2 := new(Y) // o2
	y1.m(new(X))
	y2.m(new(X))
}`)
	m := p.statement("write").Parent()
	p.wantPairs(t, m, pointer.Plain, "o1.f: write -> read", "o2.f: write -> read")
	p.wantPairs(t, m, pointer.ObjectSensitive)
	p.wantPairs(t, p.pkg.Func("main"), pointer.Contextual)
}

func TestDefUsesFollowControlFlow(t *testing.T) {
	p := analyzeLabelled(`
type box struct{ n int }

var limit int // limit

func init() {
	limit = 1 // init
}

func scratch() int {
	b := new(box) // scratch
	b.n = 1       // fill
	return b.n    // drain
}

func watch(b *box) {
	println(b.n) // watch
}

func main() {
	b := new(box) // b
	go watch(b)
	b.n = 1 // before
	for range limit { // bound
		println(b.n) // read
		b.n = 2      // loop
	}
	b.n = 3 // after
	scratch()
	scratch()
}`)
	main := p.pkg.Func("main")
	p.wantPairs(t, main, pointer.ObjectSensitive, "b.n: before -> read", "b.n: loop -> read", "limit: init -> bound")
	p.wantPairs(t, p.pkg.Func("watch"), pointer.ObjectSensitive, "b.n: after -> watch", "b.n: before -> watch", "b.n: loop -> watch")
	p.wantPairs(t, p.pkg.Func("scratch"), pointer.Contextual, "scratch.n: fill -> drain")
	for _, pair := range p.pairs(main, pointer.Contextual) {
		if pair[0] != 'b' {
			t.Errorf("main has the pair %s", pair)
		}
	}
}

func ExampleResult_DefUses() {
	p := analyzeLabelled(`
type cell struct{ n int }

func (c *cell) set(n int) {
	c.n = n // store
}

func (c *cell) get() int {
	return c.n // load
}

func main() {
	a := new(cell) // a
	b := new(cell) // b
	a.set(1)       // setA
	b.set(2)       // setB
	a.get()        // getA
}`)
	pairs, _ := p.DefUses(p.pkg.Func("main"), pointer.Contextual)
	for _, pair := range pairs {
		fmt.Printf("%s: written at %s under %s, read at %s under %s\n", p.object(pair.Object),
			p.label(pair.Def.Pos()), p.label(pair.DefCalls[0].Pos()),
			p.label(pair.Use.Pos()), p.label(pair.UseCalls[0].Pos()))
	}
	// Output: a.n: written at store under setA, read at load under getA
}
