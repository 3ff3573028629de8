package instancekey_test

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/instancekey"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

// build returns the SSA form of a program without imports.
func build(src string) *ssa.Package {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", src, parser.SkipObjectResolution)
	if err != nil {
		log.Fatal(err)
	}
	conf := &types.Config{Importer: importer.Default()}
	pkg, _, err := ssautil.BuildPackage(conf, fset, types.NewPackage(file.Name.Name, ""), []*ast.File{file}, 0)
	if err != nil {
		log.Fatal(err)
	}
	return pkg
}

// probes returns the calls probe(n, v) in fn, by n.
func probes(fn *ssa.Function) map[int]*ssa.Call {
	calls := map[int]*ssa.Call{}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if call, ok := instr.(*ssa.Call); ok && call.Call.Value.Name() == "probe" {
				calls[int(call.Call.Args[0].(*ssa.Const).Int64())] = call
			}
		}
	}
	return calls
}

// relation names the strongest claim that the keys make about two probes.
func relation(keys *instancekey.Analysis, p, q *ssa.Call) string {
	v, w := p.Call.Args[1], q.Call.Args[1]
	switch {
	case keys.Strong(v).MustAlias(keys.Strong(w)):
		return "must"
	case keys.Weak(v).MustAlias(keys.Weak(w)):
		return "weak"
	case keys.Strong(v).MustNotAlias(keys.Strong(w)):
		return "not"
	}
	return "may"
}

// TestRelations checks each comment of the form "// want must 1, not 2" after
// a call of probe, which relates its value to those of other probes.
func TestRelations(t *testing.T) {
	names, _ := filepath.Glob("testdata/*.go")
	if len(names) == 0 {
		t.Fatal("no test programs")
	}
	for _, name := range names {
		src, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		pkg, keys := build(string(src)), instancekey.New(nil)
		var calls map[int]*ssa.Call
		for i, line := range strings.Split(string(src), "\n") {
			if decl, ok := strings.CutPrefix(line, "func "); ok && decl[0] != '(' {
				calls = probes(pkg.Func(decl[:strings.IndexAny(decl, "([")]))
			}
			code, wants, ok := strings.Cut(line, "// want ")
			if !ok {
				continue
			}
			self, _ := strconv.Atoi(code[strings.Index(code, "(")+1 : strings.Index(code, ",")])
			for want := range strings.SplitSeq(wants, ", ") {
				want, number, _ := strings.Cut(want, " ")
				other, _ := strconv.Atoi(number)
				if got := relation(keys, calls[self], calls[other]); got != want {
					t.Errorf("%s:%d: relation to probe %d is %s, want %s", name, i+1, other, got, want)
				}
			}
		}
	}
}

func TestKeysIndexMaps(t *testing.T) {
	calls := probes(build(`package p
func probe(int, any)
func f() {
	for {
		p := new(int)
		probe(1, p)
		probe(2, any(p).(*int))
	}
}`).Func("f"))
	keys := instancekey.New(nil)
	k, l := keys.Strong(calls[1].Call.Args[1]), keys.Strong(calls[2].Call.Args[1])
	if k.MustAlias(k) {
		t.Error("a strong key that is made in a loop must-aliases itself")
	}
	if state := map[instancekey.Key]string{k: "open"}; state[l] != "open" {
		t.Errorf("key %v does not find the entry of %v", l, k)
	}
	var zero instancekey.Key
	if zero.MustAlias(zero) || !zero.MayAlias(k) {
		t.Error("the zero key makes a claim")
	}
}

func analyze(t *testing.T, pkg *ssa.Package, mode string) *pointer.Result {
	t.Helper()
	points, err := pointer.Analyze(t.Context(), pointer.Config{Packages: []*ssa.Package{pkg}, Mode: mode})
	if err != nil {
		t.Fatal(err)
	}
	return points
}

// TestPointsTo has the paper's examples that need a whole program, and a load
// that survives calls because of where their stores go.
func TestPointsTo(t *testing.T) {
	pkg := build(`package main
type T struct{ next *T }
func probe(int, any) {}
func (c *T) iterator() *T { return &T{c} }
func compareOne(r1, r2 *T) { probe(1, r1); probe(2, r2) }
func link(t *T) { t.next = t }

func handOver(c chan bool) { c <- true; <-c }
func keep(*T) {}

var x *T
var hook func(*T)
func f() { x = new(T) }
func g() { x = new(T) }

func main() {
	c, d := new(T), new(T)
	compareOne(c, d)
	probe(1, c.iterator())
	probe(2, c.iterator())
	f()
	probe(3, x)
	g()
	probe(4, x)
	c.next, hook = new(T), link
	probe(5, c.next)
	hook(d)
	probe(6, c.next)

	e, done := &T{new(T)}, make(chan bool)
	go func() { <-done; e.next = nil; done <- true }()
	probe(7, e.next)
	own := &T{d}
	keep(own)
	probe(9, own.next)
	handOver(done)
	probe(10, e.next)
	probe(11, own.next)
}`)
	local, whole := instancekey.New(nil), instancekey.New(analyze(t, pkg, "1h-call"))
	for _, test := range []struct {
		fn           string
		p, q         int
		local, whole string
	}{
		{"compareOne", 1, 2, "may", "not"},
		{"main", 1, 2, "may", "not"}, // context tells the iterators apart
		{"main", 3, 4, "may", "may"}, // there are no strong updates
		{"main", 5, 6, "may", "must"},
		{"main", 7, 10, "may", "may"}, // a goroutine writes it during the call
		{"main", 9, 11, "may", "must"},
	} {
		calls := probes(pkg.Func(test.fn))
		p, q := calls[test.p], calls[test.q]
		if l, w := relation(local, p, q), relation(whole, p, q); l != test.local || w != test.whole {
			t.Errorf("%s: probes %d and %d: %s locally and %s with points-to, want %s and %s", test.fn, test.p, test.q, l, w, test.local, test.whole)
		}
	}
}
