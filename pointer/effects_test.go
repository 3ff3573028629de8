package pointer_test

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/pointer"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

// A labelled program names its lines in comments, as the paper numbers its statements.
type labelled struct {
	*pointer.Result
	pkg    *ssa.Package
	labels map[int]string // by line
}

func analyzeLabelled(src string) *labelled {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "main.go", "package main\n"+src, parser.ParseComments)
	if err != nil {
		panic(err)
	}
	pkg, _, err := ssautil.BuildPackage(new(types.Config), fset, types.NewPackage("main", ""), []*ast.File{file}, 0)
	if err != nil {
		panic(err)
	}
	result, err := pointer.Analyze(context.Background(), pointer.Config{Packages: []*ssa.Package{pkg}})
	if err != nil {
		panic(err)
	}
	p := &labelled{result, pkg, make(map[int]string)}
	for _, comment := range file.Comments {
		p.labels[fset.Position(comment.Pos()).Line] = strings.TrimSpace(comment.Text())
	}
	return p
}

func (p *labelled) label(pos token.Pos) string { return p.labels[p.pkg.Prog.Fset.Position(pos).Line] }
func (p *labelled) object(o pointer.Object) string {
	return p.labels[o.Position().Line] + o.Path()
}

func (p *labelled) names(set pointer.Set) string {
	var names []string
	for _, o := range set.Objects {
		names = append(names, p.object(o))
	}
	slices.Sort(names)
	if !set.Complete {
		names = append(names, "?")
	}
	return strings.Join(names, " ")
}

// statement returns the last call or store on a labelled line.
func (p *labelled) statement(label string) (found ssa.Instruction) {
	for fn := range ssautil.AllFunctions(p.pkg.Prog) {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				switch instr.(type) {
				case ssa.CallInstruction, *ssa.Store:
					if fn.Synthetic == "" && p.label(instr.Pos()) == label {
						found = instr
					}
				}
			}
		}
	}
	return found
}

func (p *labelled) wantEffects(t *testing.T, want map[string]string) {
	t.Helper()
	got := make(map[string]string)
	for label := range want {
		e := p.Effects(p.statement(label).(ssa.Node))
		got[label] = fmt.Sprintf("mod(%s) use(%s)", p.names(e.Mod), p.names(e.Use))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("effects (-want +got):\n%s", diff)
	}
}

// encapsulation is the paper's example of a field that is set by a method.
const encapsulation = `
type X struct{ n int }
type Y struct{ f *X }

func (y *Y) set(x *X) {
	y.f = x // write
}

func main() {
	x1 := new(X) // o1
	x2 := new(X) // o2
	y1 := new(Y) // o3
	y2 := new(Y) // o4
	y1.set(x1)   // first
	y2.set(x2)   // second
}`

func TestModOfPaper(t *testing.T) {
	p := analyzeLabelled(encapsulation)
	p.wantEffects(t, map[string]string{
		"write":  "mod(o3.f o4.f) use()",
		"first":  "mod(o3.f) use()",
		"second": "mod(o4.f) use()",
	})
	write := p.statement("write")
	receivers := p.PointsTo(write.Parent().Params[0])
	if got := p.names(receivers); got != "o3 o4" {
		t.Fatalf("receivers are %s", got)
	}
	for _, receiver := range receivers.Objects {
		for _, code := range []ssa.Node{write.(ssa.Node), write.Parent()} {
			if got, want := p.names(p.EffectsOn(code, receiver).Mod), p.object(receiver)+".f"; got != want {
				t.Errorf("%s on %s modifies %s, want %s", code, p.object(receiver), got, want)
			}
		}
	}
}

func TestEffects(t *testing.T) {
	p := analyzeLabelled(`
type counter struct{ n, limit int }
type ticker interface{ tick() }
type outer struct{ *counter }
type list struct {
	next *list
	n    int
}

var total int // total

func (c *counter) tick()  { c.n++ }
func twice(c *counter)    { c.tick(); c.tick() }
func reset(c *counter)    { *c = counter{} }
func count()              { total = 1 }
func put(m map[int]int)   { m[1] = 2 }
func fill(dst, src []int) { copy(dst, src) }
func sum(c counter) int   { c.n += c.limit; return c.n }
func unseen(*counter)

func zero(l *list) {
	if l != nil {
		l.n = 0
		zero(l.next)
	}
}

func main() {
	a := new(counter) // a
	b := new(counter) // b
	twice(a)          // static
	var t ticker = b
	t.tick()          // interface
	reset(a)          // whole
	count()           // global
	f := func() { b.limit = 1 }
	f()               // closure
	m := map[int]int{} // m
	put(m)            // map
	dst := make([]int, 1) // dst
	src := make([]int, 1) // src
	fill(dst, src)    // slices
	sum(counter{})    // stack
	tail := new(list) // tail
	head := &list{next: tail} // head
	zero(head)        // recursion
	c := new(counter) // c
	unseen(c)         // unknown
}`)
	p.wantEffects(t, map[string]string{
		"static":    "mod(a.n) use(a.n)",
		"interface": "mod(b.n) use(b.n)",
		"whole":     "mod(a.limit a.n) use()",
		"global":    "mod(total) use()",
		"closure":   "mod(b.limit) use(b)",
		"map":       "mod(m[*] m[key]) use()",
		"slices":    "mod(dst) use(src)",
		"stack":     "mod() use()",
		"recursion": "mod(head.n tail.n) use(head.next tail.next)",
		"unknown":   "mod(c.limit c.n ?) use(c.limit c.n ?)",
	})
}

func TestMayModify(t *testing.T) {
	p := analyzeLabelled(`
type conn struct{ File, Sent *int }

func (c *conn) send() { c.Sent = nil }
func unseen(any)
func later(func())

func main() {
	private, public, watched := new(conn), new(conn), new(conn)
	private.File = nil // private
	private.Sent = nil // sent
	public.File = nil  // public
	watched.File = nil // watched
	later(func() { watched.File = nil })
	unseen(public)
	private.send() // send
	unseen(nil)    // unknown
}`)
	for _, test := range []struct {
		call, variable string
		want           bool
	}{
		{"send", "sent", true},
		{"send", "private", false},
		{"send", "public", false},
		{"unknown", "private", false},
		{"unknown", "public", true},
		{"unknown", "watched", true},
	} {
		addr := p.statement(test.variable).(*ssa.Store).Addr
		if got := p.MayModify(p.statement(test.call), addr); got != test.want {
			t.Errorf("MayModify(%s, %s) = %t", test.call, test.variable, got)
		}
	}
}

func ExampleResult_Effects() {
	p := analyzeLabelled(`
type account struct{ balance, limit int }

func (a *account) topUp() { a.balance = a.limit }

func main() {
	savings := new(account)  // savings
	checking := new(account) // checking
	savings.topUp()          // call
	checking.topUp()
}`)
	effects := p.Effects(p.statement("call").(*ssa.Call))
	fmt.Println("modifies", p.names(effects.Mod))
	fmt.Println("uses", p.names(effects.Use))
	// Output:
	// modifies savings.balance
	// uses savings.limit
}
