package main

import (
	"context"
	"flag"
	"fmt"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

var queryCommand = &command{
	name:    "query",
	args:    "file.go:line:col [packages]",
	summary: "show what an expression points to or calls, and why",
	help: `
Query shows what the expression at a position may point to, hold or call, with
the chain of assignments that brings each answer there. Columns count bytes.

The program is the package of the file, unless packages are named. For a file of
a library, name the command that uses it: alone, a library may be given anything.

With -demand it searches from the expression instead of solving the program. That
is faster, but has no contexts and shows no chains. The budget then counts nodes.

Examples:

	pointsto query main.go:12:7
	pointsto query store/db.go:40:9 ./cmd/server
	pointsto query -mode=2-call -why=0 main.go:12:7
	pointsto query -demand main.go:12:7
`,
	setup: func(flags *flag.FlagSet) action {
		why := flags.Uint("why", 10, "explain the first `n` answers")
		onDemand := flags.Bool("demand", false, "search from the expression instead of solving the program")
		return func(ctx context.Context, s *session, args []string) error {
			if len(args) == 0 {
				return usageError("query needs a position, such as main.go:12:7")
			}
			at, err := parsePlace(args[0])
			if err != nil {
				return err
			}
			p, sel, err := s.loadAt(ctx, at, args[1:])
			if err != nil {
				return err
			}
			if *onDemand {
				return s.queryDemand(p, sel)
			}
			result, err := s.analyze(ctx, p)
			if err != nil {
				return err
			}
			use(result, func(solution *engine.Solution) { (&answer{solution, s.out, *why}).print(sel) })
			return nil
		}
	},
}

// use calls f with the solution behind a result.
func use(result *pointer.Result, f func(*engine.Solution)) { (*engine.Result)(result).Use(f) }

// An answer prints the reply to a query.
type answer struct {
	*engine.Solution
	out io.Writer
	why uint // answers left to explain
}

func (a *answer) print(sel *selection) {
	name := types.ExprString(sel.expr)
	if sel.fn != nil && len(a.Copies(sel.fn)) == 0 {
		fmt.Fprintf(a.out, "%s is in %s, which is not reachable\n", name, sel.fn)
		return
	}
	if sel.call != nil {
		a.printCallees(name, copiesOf(a.Solution, sel.call))
	}
	if sel.value != nil && a.introduce(name, sel) {
		a.printValue(sel)
	}
}

// A node is an instruction or a value.
type node interface {
	comparable
	Parent() *ssa.Function
	Pos() token.Pos
}

// copiesOf returns x, an instruction or parameter, as each reachable instance of its function has it.
func copiesOf[T node](s *engine.Solution, x T) []T { return copiesIn(s.Copies(x.Parent()), x) }

// copiesIn returns x as each of funcs, the copies of its function, has it.
func copiesIn[T node](funcs []*ssa.Function, x T) (copies []T) {
	if x.Parent() == nil || slices.Contains(funcs, x.Parent()) {
		copies = append(copies, x)
	}
	for _, fn := range funcs {
		if fn == x.Parent() {
			continue
		}
		for node := range engine.Nodes(fn) {
			if y, ok := node.(T); ok && y.Pos() == x.Pos() && reflect.TypeOf(y) == reflect.TypeOf(x) {
				copies = append(copies, y)
			}
		}
	}
	return copies
}

func (a *answer) printCallees(name string, calls []ssa.CallInstruction) {
	fmt.Fprintf(a.out, "%s may call:\n", name)
	var shown []*ssa.Function
	var unknown func() []engine.Step
	for _, call := range calls {
		targets, other := solve.Targets(a.CallsOf(call, a.FramesOf(call.Parent())))
		for _, inst := range targets {
			if fn := a.Function(inst); fn != nil && !slices.Contains(shown, fn) {
				shown = append(shown, fn)
				a.item(fn.String(), a.Fset.Position(fn.Pos()), func() []engine.Step { return a.WhyCalled(call, fn) })
			}
		}
		if other != 0 {
			unknown = func() []engine.Step { return a.Why(call.Common().Value, other) }
		}
	}
	a.conclude(len(shown), unknown)
}

// introduce prints the heading for a value, and reports whether it can hold anything.
func (a *answer) introduce(name string, sel *selection) bool {
	t := sel.value.Type()
	if sel.addr {
		t = t.Underlying().(*types.Pointer).Elem()
	}
	switch t.Underlying().(type) {
	case *types.Basic, *types.Struct, *types.Array, *types.Tuple:
		if sel.call == nil {
			fmt.Fprintf(a.out, "%s has type %s, which is not a pointer, slice, map, channel, func or interface\n", name, t)
		}
		return false
	case *types.Interface, *types.Signature:
		fmt.Fprintf(a.out, "%s may hold:\n", name)
	default:
		fmt.Fprintf(a.out, "%s may point to:\n", name)
	}
	return true
}

func (a *answer) printValue(sel *selection) {
	if fn, ok := sel.value.(*ssa.Function); ok {
		a.item("func "+fn.String(), a.Fset.Position(fn.Pos()), func() []engine.Step { return nil })
		return
	}
	shown := make(map[string]bool) // the contexts of an object are one answer
	var unknown func() []engine.Step
	for _, v := range copiesOf(a.Solution, sel.value) {
		for l, why := range a.Members(v, sel.addr) {
			if o := a.Object(l); o != nil && o.Kind != solve.External {
				if what, posn := a.Describe(l), a.Position(l); !shown[what+posn.String()] {
					shown[what+posn.String()] = true
					a.item(what, posn, why)
				}
			} else if !l.IsNil() {
				unknown = why
			}
		}
	}
	a.conclude(len(shown), unknown)
}

// item prints one answer, and why if there is room.
func (a *answer) item(what string, posn token.Position, why func() []engine.Step) {
	if posn.IsValid() {
		what += " at " + short(posn)
	}
	fmt.Fprintf(a.out, "  %s\n", what)
	if a.why > 0 {
		a.why--
		a.steps(why())
	}
}

func (a *answer) steps(steps []engine.Step) {
	for _, step := range steps {
		fmt.Fprintf(a.out, "      %s: %s\n", short(step.Position), step.Text)
	}
}

// conclude says whether the n answers are all.
func (a *answer) conclude(n int, unknown func() []engine.Step) {
	switch {
	case unknown != nil:
		fmt.Fprintln(a.out, "  something unknown, so this answer is incomplete")
		a.steps(unknown())
	case n == 0:
		fmt.Fprintln(a.out, "  nothing: it is nil, or never reached")
	}
}

// short returns a position with its file relative to the current directory, if it lies there.
func short(posn token.Position) string {
	if dir, err := os.Getwd(); err == nil {
		if rel, err := filepath.Rel(dir, posn.Filename); err == nil && filepath.IsLocal(rel) {
			posn.Filename = rel
		}
	}
	return posn.String()
}
