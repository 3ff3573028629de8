package paths_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/wire"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

// The tests' rule reports need(p) after spend(p).
const prelude = `package p
type T struct{ next *T; ch chan int; spent bool }
func spend(*T) {}
func need(*T) {}
var unseen func()
`

type rule struct {
	reports map[string]bool // the function and line of each, and the outcomes of its branches
	spent   []string
}

func (*rule) Effort(*fate.Callee) paths.Effort { return paths.Full }

func (r *rule) Observe(x *paths.Explorer) paths.Observer {
	return &observer{paths.Base{Explorer: x}, r}
}

func (*rule) CodeAttr(_ *wire.Codec, attr *paths.Attr) { *attr = spent{} }

type spent struct{}

func (spent) Class() int32                   { return 1 }
func (spent) Pinned() bool                   { return false }
func (spent) Disputed(other paths.Attr) bool { return other == nil }
func (s spent) Join(paths.Attr) paths.Attr   { return s }

type observer struct {
	paths.Base
	*rule
}

func (o *observer) OnCallee(st *paths.State, callee *fate.Callee, c *paths.Call) []*paths.State {
	switch callee.Name {
	case "p.spend":
		return o.OnUpdate(st, c.Args[0], spent{}, false)
	case "p.need":
		o.OnEvent(st, c.Args[0], o.EventOn(c, 0, "need"))
		return []*paths.State{st}
	}
	return o.Base.OnCallee(st, callee, c)
}

func (o *observer) OnEvent(st *paths.State, obj *key.Key, ev paths.Event) {
	switch object := st.Object(obj); {
	case object.Attr != nil && !ev.Doubtful && !ev.IsGuarded() && !st.AssumedSince(object.Since, paths.Hidden):
		report := o.Fn.Name()
		for _, b := range st.Branches(0) {
			report += fmt.Sprint(" ", b.Holds)
		}
		o.reports[report] = true
	case object.Attr == nil && obj.Has(key.Input):
		o.Record(st, obj, ev, nil)
	}
}

func explore(t *testing.T, source string) (*rule, *paths.Engine) {
	t.Helper()
	contain.Fatal = true
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", prelude+source, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, _, err := ssautil.BuildPackage(new(types.Config), fset, types.NewPackage("p", "p"), []*ast.File{file}, 0)
	if err != nil {
		t.Fatal(err)
	}
	r := &rule{reports: map[string]bool{}}
	config := paths.Config{
		Inferrer: fate.New(protocol.NewSet(nil), nil, func(string) *fate.Summary { return nil }),
		Fset:     fset,
		Pkg:      pkg.Pkg,
		Prog:     pkg.Prog,
		Funcs:    slices.Collect(maps.Keys(ssautil.AllFunctions(pkg.Prog))),
		Imported: func(string) *paths.Summary { return nil },
		Spent:    func(fn *ssa.Function) { r.spent = append(r.spent, fn.Name()) },
	}
	e := paths.New(config, r)
	e.Summary(e.Static(pkg.Func("f")))
	return r, e
}

func TestPaths(t *testing.T) {
	for _, test := range []struct{ name, source, want string }{
		{"in order", `func f(p *T) { spend(p); need(p) }`, "f"},
		{"out of order", `func f(p *T) { need(p); spend(p) }`, ""},
		{"another object", `func f() { p, q := new(T), new(T); spend(p); need(q) }`, ""},
		{"one condition twice", `func f(p *T, c bool) { if c { spend(p) }; if !c { need(p) } }`, ""},
		{"steps", `func f(p *T, c, d bool) { if c { spend(p) }; if d { return }; need(p) }`, "f true false"},
		{"merged branches are no steps", `func f(p *T, n int) { spend(p); if n > 0 { println() }; need(p) }`, "f"},
		{"constants", `func f(p *T, k int) { if k == 1 { spend(p) }; if k == 2 { need(p) } }`, ""},
		{"alias in a field", `func f(p, q *T) { q.next = p; spend(q.next); need(p) }`, "f"},
		{"strong update", `func f(p *T) { spend(p.next); p.next = new(T); need(p.next) }`, ""},
		{"weak update", `func f(p, q *T) { spend(p.next); q.next = new(T); need(p.next) }`, ""},
		{"havoc", `func set(p *T) { p.next = nil }; func f(p *T) { spend(p.next); unseen(); need(p.next) }`, ""},
		{"a field that nothing assigns", `func f(p *T) { spend(p.next); unseen(); need(p.next) }`, "f"},
		{"untracked flag", `func set(p *T) { p.spent = true }; func f(p *T) { spend(p); unseen(); if !p.spent { need(p) } }`, ""},
		{"next iteration", `func f(p *T) { for { need(p); spend(p) } }`, "f"},
		{"an object for each iteration", `func f() { for { p := new(T); need(p); spend(p) } }`, ""},
		{"deferred", `func f(p *T) { defer need(p); defer spend(p) }`, "f"},
		{"update in a callee", `func g(p *T) { spend(p) }; func f(p *T) { g(p); need(p) }`, "f"},
		{"latent event", `func g(p *T, c bool) { if c { need(p) } }; func f(p *T) { spend(p); g(p, true) }`, "f"},
		{"latent event ruled out", `func g(p *T, c bool) { if c { need(p) } }; func f(p *T) { spend(p); g(p, false) }`, ""},
		{"one argument for two conditions", `func g(p *T, c, d bool) { if c && !d { need(p) } }; func f(p *T, c bool) { spend(p); g(p, c, c) }`, ""},
		{"results tell cases apart", `func g(p *T, c bool) bool { if c { spend(p); return false }; return true }
			func f(p *T, c bool) { if g(p, c) { need(p) } }`, ""},
		{"closure", `func f(p *T) { g := func() { spend(p) }; g(); need(p) }`, "f"},
		{"interface", `func (p *T) end() { spend(p) }; func f(p *T) { var e interface{ end() } = p; e.end(); need(p) }`, "f"},
		{"latent call", `type E interface{ end() }; func (p *T) end() { spend(p) }; func g(e E) { e.end() }
			func f(p *T) { g(p); need(p) }`, "f"},
		{"recursion", `func f(p *T) { if p != nil { f(p.next) } }`, ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			r, _ := explore(t, test.source)
			if got := strings.Join(slices.Sorted(maps.Keys(r.reports)), "; "); got != test.want {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

func TestBudget(t *testing.T) {
	// Each test doubles the states, which no merge can bring together.
	source := "func f(ps *[10]*T, cs *[10]bool) {\n"
	for i := range 10 {
		source += fmt.Sprintf("if cs[%d] { spend(ps[%[1]d]) }\n", i)
	}
	r, e := explore(t, source+"}")
	if s := e.Summary(e.Static(e.Prog.Package(e.Pkg).Func("f"))); !s.Partial || len(s.Cases) > 0 || !slices.Equal(r.spent, []string{"f"}) {
		t.Errorf("got %d cases, partial: %t, and told of %v", len(s.Cases), s.Partial, r.spent)
	}

	r, _ = explore(t, "func f(p *T, n int) {\nspend(p)\n"+strings.Repeat("println(n + 1)\n", 25000)+"need(p) }")
	if !r.reports["f"] || r.spent != nil {
		t.Errorf("a long function gave %v, and told of %v", r.reports, r.spent)
	}
}

func TestManyDefers(t *testing.T) {
	r, _ := explore(t, "func f(p *T, n int) {\n"+strings.Repeat("defer spend(new(T))\nif n++; n == 0 { return }\n", 400)+"spend(p); need(p) }")
	if len(r.reports) != 1 || r.spent != nil {
		t.Errorf("got %d reports, and told of %v", len(r.reports), r.spent)
	}
}

func TestSummaryRoundTrip(t *testing.T) {
	r, e := explore(t, `func f(p *T, c bool) *T { if c { need(p); spend(p); return nil }; p.ch = nil; return &T{next: p} }`)
	s := e.Summary(e.Static(e.Prog.Package(e.Pkg).Func("f")))
	if len(s.Cases) != 2 || len(s.Events) != 1 {
		t.Fatalf("got %d cases and %d events, want 2 and 1", len(s.Cases), len(s.Events))
	}
	decoded := new(paths.Summary)
	if err := wire.Decode(wire.Encode(func(c *wire.Codec) { s.Code(c, r) }), func(c *wire.Codec) { decoded.Code(c, r) }); err != nil {
		t.Fatal(err)
	}
	isLocal := func(p cmp.Path) bool { return p.Last().String() == ".number" || p.Last().String() == ".Pos" }
	if diff := cmp.Diff(s, decoded, cmp.FilterPath(isLocal, cmp.Ignore())); diff != "" {
		t.Error(diff)
	}
}
