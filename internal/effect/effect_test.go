package effect

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

func TestMain(m *testing.M) {
	contain.Fatal = true
	os.Exit(m.Run())
}

const sample = `package p

type node struct {
	next *node
	tags map[string]any
}

var count int

func Pure(n *node) *node         { return &node{next: n.next} }
func Writes(n *node)             { n.next.tags["k"] = n }
func Global()                    { count++ }
func Calls(f func(*node) *node)  { f(new(node)).next = nil }
func Closure(n *node) func() any { return func() any { return n } }
`

func load(t testing.TB, src string) (*Inferrer, *ssa.Package) {
	t.Helper()
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "/some/folder/p.go", src, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, _, err := ssautil.BuildPackage(new(types.Config), fset, types.NewPackage("p", ""), []*ast.File{file}, 0)
	if err != nil {
		t.Fatal(err)
	}
	return New(Config{}), pkg
}

func sampleTable(t testing.TB) (table Table) {
	in, pkg := load(t, sample)
	for _, name := range []string{"Pure", "Writes", "Global", "Calls", "Closure"} {
		table = in.Export(table, pkg.Func(name))
	}
	return table
}

func TestTableRoundTrip(t *testing.T) {
	table := sampleTable(t)
	if !bytes.Equal(table, sampleTable(t)) {
		t.Error("two runs gave different tables")
	}
	if bytes.Contains(table, []byte("/some/folder")) {
		t.Error("the table holds an absolute path")
	}
	index := make(map[string]Entry)
	if err := table.Index(index); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"p.Pure":    "",
		"p.Writes":  "updates the map n.next.tags at p.go:11",
		"p.Global":  "writes count at p.go:12",
		"p.Calls":   "writes memory that it did not allocate at p.go:13",
		"p.Closure": "",
	} {
		s, err := index[name].Decode()
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		got := ""
		if c := s.Impurity(); c != nil {
			got = c.What + " at " + c.Line
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestTableOfAnotherVersion(t *testing.T) {
	table := sampleTable(t)
	table[0]++
	if err := table.Index(make(map[string]Entry)); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v, want ErrDamaged", err)
	}
}

// Whatever decodes must be safe to apply.
func FuzzTable(f *testing.F) {
	table := sampleTable(f)
	for i := range table {
		damaged := bytes.Clone(table)
		damaged[i] ^= 1 << (i % 3)
		f.Add([]byte(damaged))
	}
	in, pkg := load(f, sample)
	f.Fuzz(func(t *testing.T, data []byte) {
		index := make(map[string]Entry)
		if err := Table(data).Index(index); err != nil && !errors.Is(err, ErrDamaged) {
			t.Fatal(err)
		}
		for _, entry := range index {
			if s, err := entry.Decode(); err == nil {
				caller := newFrame(in, pkg.Func("Writes"), true)
				caller.apply(s, true, []value{caller.arg(0)})
			} else if !errors.Is(err, ErrDamaged) {
				t.Fatal(err)
			}
		}
	})
}

// A function too tangled for the budget must count as having effects.
func TestBudget(t *testing.T) {
	var src strings.Builder
	src.WriteString("package p\ntype n struct{ a, b, c *n }\nfunc F(p *n, k int) {\nx := new(n)\nfor range k {\n")
	for i := range 1500 {
		fmt.Fprintf(&src, "if k == %d { x = &n{a: x.b, b: x, c: x.a} }\n", i)
	}
	src.WriteString("x.c = p\n}\nx.a.c.a = nil\n}")
	in, pkg := load(t, src.String())
	if s := in.Of(pkg.Func("F")); !s.Opaque || s.Effect.What != "is too large to analyze" {
		t.Errorf("got %+v, want a summary that says it gave up", s.Effect)
	}
}

func TestEveryLibraryEffectHasAModel(t *testing.T) {
	for name, e := range stdlib.Effects() {
		if int(e) >= len(models) || models[e] == nil {
			t.Errorf("there is no model for the effect of %s", name)
		}
	}
}
