package typestate_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A generator writes functions that open, use and close resources, one statement
// to a line. All have the same parameters, and each may call the few before it.
type generator struct {
	*rand.Rand
	strings.Builder
	current int // the number of the function being written
}

const groupSize = 3 // of functions that call each other

func generate(seed uint64, functions int) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.line("package main")
	for g.current = range functions {
		g.line("func f%d(r0, r1 *res, b0 *box, c0, c1 bool, n int) {", g.current)
		g.line("r2, b1 := r0, %s", g.pick("b0", "&box{r0, r1}", "&box{r1, b0.x}"))
		g.line("_, _ = r2, b1")
		g.block(2+g.IntN(4), 2)
		g.line("}")
	}
	g.line("var functions = []func(r0, r1 *res, b0 *box, c0, c1 bool, n int){")
	for i := range functions {
		g.line("f%d,", i)
	}
	g.line("}")
	return g.String()
}

func (g *generator) line(format string, args ...any) { fmt.Fprintf(g, format+"\n", args...) }
func (g *generator) pick(choices ...string) string   { return choices[g.IntN(len(choices))] }
func (g *generator) place() string                   { return g.pick("r0", "r1", "r2", "r2", "b0.x", "b1.x", "b1.y") }
func (g *generator) condition() string {
	return g.pick("c0", "!c0", "c1", "!c1", "c0 && c1", "c0 || c1")
}

func (g *generator) block(statements, depth int) {
	for range statements {
		switch k := g.IntN(20); {
		case k < 2:
			g.line("%s = open()", g.place())
		case k < 4:
			g.line("%s = %s", g.place(), g.place())
		case k < 5:
			g.line("%s", g.pick("b1 = b0", "b0 = b1", "c0 = !c0", "c1 = true"))
		case k < 8:
			g.line("%s.Close()", g.place())
		case k < 9:
			g.line("defer %s.Close()", g.place())
		case k < 11 && g.current%groupSize > 0:
			g.line("f%d(%s, %s, %s, %s, %s, n)", g.current-1-g.IntN(g.current%groupSize),
				g.place(), g.place(), g.pick("b0", "b1"), g.condition(), g.pick("c1", "true", "false"))
		case k < 15 || depth == 0:
			g.line("%s.Use()", g.place())
		case k < 19:
			g.line("if %s {", g.condition())
			g.block(1+g.IntN(2), depth-1)
			if g.IntN(3) == 0 {
				g.line("return")
			} else if g.IntN(2) == 0 {
				g.line("} else {")
				g.block(1, depth-1)
			}
			g.line("}")
		default:
			g.line("for i := 0; i < n; i++ {")
			g.block(1+g.IntN(2), depth-1)
			g.line("}")
		}
	}
}

// declared is the rest of the program as the analysis sees it.
const declared = `package main

type res struct{ _ int }
type box struct{ x, y *res }

//aliasvet:opens
func open() *res { return new(res) }

//aliasvet:closes
func (*res) Close() {}

//aliasvet:uses
func (*res) Use() {}

func main() {}
`

// instrumented is the rest of the program as it runs. It calls each function with
// all inputs, and prints each fault with the function and the lines on the stack.
const instrumented = `package main

import (
	"fmt"
	"runtime"
	"strings"
)

type res struct {
	closed bool
	lines  []int
}

type box struct{ x, y *res }

var (
	current int
	opened  []*res
	faults  = map[string]bool{}
)

func stack() (lines []int) {
	for skip := 2; ; skip++ {
		_, file, line, _ := runtime.Caller(skip)
		if !strings.HasSuffix(file, "generated.go") {
			return lines
		}
		lines = append(lines, line)
	}
}

func fault(kind string, lines []int) {
	for _, line := range lines {
		faults[fmt.Sprintln(kind, current, line)] = true
	}
}

func open() *res {
	opened = append(opened, &res{lines: stack()})
	return opened[len(opened)-1]
}

func (r *res) Close() { r.closed = true }

func (r *res) Use() {
	if r.closed {
		fault("use", stack())
	}
}

func main() {
	for current = range functions {
		for input := range 16 {
			b := &box{new(res), new(res)}
			opened = nil
			functions[current](new(res), new(res), b, input&1 != 0, input&2 != 0, input>>2)
			for _, r := range opened {
				if !r.closed && r != b.x && r != b.y {
					fault("leak", r.lines)
				}
			}
		}
	}
	for f := range faults {
		fmt.Print(f)
	}
}
`
