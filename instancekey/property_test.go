package instancekey_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/instancekey"
	"golang.org/x/tools/go/ssa"
)

// prelude runs each generated function on differently aliased arguments, and
// prints the identity of every probed object. A pointer is never nil.
const prelude = `package main

type T struct{ l, r *T }

var (
	made   int
	global *T
	ids           = map[*T]int{}
	seed   uint32 = 1
)

func flip() bool { seed = seed*1664525 + 1013904223; return seed>>30 != 0 }

func probe(n int, v any) {
	t := v.(*T)
	if ids[t] == 0 {
		made++
		ids[t] = made
	}
	println(n, ids[t])
}

func node() *T           { t := new(T); t.l, t.r = t, t; return t }
func setLeft(t, u *T)    { t.l = u }
func assign(p **T, u *T) { *p = u }
func left(t *T) *T       { return t.l }
func apply(f func())     { f() }

func try(n int, f func(a, b *T)) {
	for i := range 12 {
		a, b := node(), node()
		global = node()
		switch i % 4 {
		case 1:
			b = a
		case 2:
			a.l, b.r, global = b, a, a
		}
		println(-1, n)
		f(a, b)
	}
}
`

// A generator writes random functions that move pointers about.
type generator struct {
	*rand.Rand
	strings.Builder
	probes int
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }
func (g *generator) variable() string              { return g.pick("a", "b", "c", "d") }

func (g *generator) place() string {
	v := g.variable()
	return g.pick(v, v, v, v+".l", v+".l", v+".r", v+".l.r", "global", "(*p)", "s.l", "arr[0]", "arr[made%2]")
}

func (g *generator) value() string {
	return g.pick(g.place(), g.place(), g.place(), "any("+g.place()+").(*T)", "node()", "left("+g.place()+")",
		"&T{l: "+g.variable()+", r: "+g.variable()+"}")
}

func (g *generator) block(depth int) {
	for range 2 + g.IntN(5) {
		switch n := g.IntN(20); {
		case n < 5:
			fmt.Fprintf(g, "%s = %s\n", g.place(), g.value())
		case n < 7 && depth > 0:
			g.WriteString(g.pick("if flip() {\n", "for range 3 {\n", "for i := 0; i < 3 && flip(); i++ {\n"))
			g.block(depth - 1)
			g.WriteString("}\n")
		case n < 9:
			g.WriteString(g.pick(
				"setLeft("+g.place()+", "+g.value()+")",
				"assign(&"+g.place()+", "+g.value()+")",
				"p = &"+g.place(),
				"s = *"+g.place(),
				"*"+g.place()+" = T{l: a, r: b}",
				"apply(func() { "+g.place()+" = "+g.value()+" })",
				"apply(func() { _ = "+g.place()+" })",
			) + "\n")
		default:
			g.probes++
			fmt.Fprintf(g, "probe(%d, %s)\n", g.probes, g.place())
		}
	}
}

func generate(seed uint64, funcs int) string {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.WriteString(prelude)
	for i := range funcs {
		fmt.Fprintf(&g, "func f%d(a, b *T) {\nc, d := &T{a, b}, &T{b, a}\np, s, arr := &global, T{a, b}, [2]*T{a, c}\n", i)
		g.block(2)
		g.block(2)
		g.WriteString("_, _, _, _ = d, p, s, arr\n}\n")
	}
	g.WriteString("func main() {\n")
	for i := range funcs {
		fmt.Fprintf(&g, "try(%d, f%[1]d)\n", i)
	}
	return g.String() + "}\n"
}

// TestClaimsHold runs random programs and compares the keys' claims with the
// objects that the programs really held.
func TestClaimsHold(t *testing.T) {
	src := generate(1, 150)
	file := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(file, []byte(src), 0o666); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("go", "run", "-gcflags=-N -l", file).CombinedOutput()
	if err != nil {
		t.Fatalf("go run: %v\n%.2000s", err, out)
	}

	pkg := build(src)
	t.Run("local", func(t *testing.T) { checkClaims(t, pkg, instancekey.New(nil), string(out)) })
	t.Run("points-to", func(t *testing.T) { checkClaims(t, pkg, instancekey.New(analyze(t, pkg, "default")), string(out)) })
}

func checkClaims(t *testing.T, pkg *ssa.Package, keys *instancekey.Analysis, trace string) {
	claims := map[string]int{}
	for _, run := range strings.Split(trace, "-1 ")[1:] {
		lines := strings.Split(strings.TrimSpace(run), "\n")
		fn := pkg.Func("f" + lines[0])
		calls := probes(fn)
		type sighting struct{ probe, object int }
		var seen []sighting
		for _, line := range lines[1:] {
			var now sighting
			if _, err := fmt.Sscan(line, &now.probe, &now.object); err != nil {
				t.Fatal(err)
			}
			for i, then := range seen {
				v, w := calls[then.probe], calls[now.probe]
				claim, same := relation(keys, v, w), then.object == now.object
				// A weak claim is about one iteration: that of the latest probe, if it comes earlier in the same block.
				if claim == "weak" && !(then.probe < now.probe && calls[then.probe].Block() == calls[now.probe].Block() &&
					!slices.ContainsFunc(seen[i+1:], func(s sighting) bool { return s.probe == then.probe })) {
					continue
				}
				claims[claim]++
				if claim != "may" && same == (claim == "not") {
					t.Fatalf("%s: the claim %q about probes %d and %d is false", fn.Name(), claim, then.probe, now.probe)
				}
			}
			seen = append(seen, now)
		}
	}
	for _, claim := range []string{"must", "weak", "not"} {
		if claims[claim] < 100 {
			t.Errorf("only %d %q claims were put to the test", claims[claim], claim)
		}
	}
}
