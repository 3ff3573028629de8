package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"go/token"
	"io"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/engine"
	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/ssa"
)

var callgraphCommand = &command{
	name:    "callgraph",
	args:    "[packages]",
	summary: "print the call graph",
	help: `
Callgraph prints the calls in the functions that are reachable from main, from
the tests, or from what a library exports.

The text format has one line for each edge: position, caller, kind and callee.
The kind is static, dynamic, or reflect for a call that package reflect makes.

Examples:

	pointsto callgraph ./cmd/server | grep dynamic
	pointsto callgraph -test -format=json ./... > graph.json
	pointsto callgraph -mode=1-call -format=dot . | dot -Tsvg > graph.svg
`,
	setup: func(flags *flag.FlagSet) action {
		format := flags.String("format", "text", "the `format` of the output: text, json or dot")
		return func(ctx context.Context, s *session, args []string) error {
			write := graphFormats[*format]
			if write == nil {
				return usageError(fmt.Sprintf("unknown format %q: want text, json or dot", *format))
			}
			p, err := s.load(ctx, args, nil)
			if err != nil {
				return err
			}
			result, err := s.analyze(ctx, p)
			if err != nil {
				return err
			}
			return write(flatten(p.Fset, result.CallGraph()), s.out)
		}
	},
}

var graphFormats = map[string]func(*graph, io.Writer) error{
	"text": (*graph).writeText,
	"json": (*graph).writeJSON,
	"dot":  (*graph).writeDot,
}

// A graph is a call graph as it is printed.
type graph struct {
	Functions []function `json:"functions"`
	Edges     []edge     `json:"edges"`
}

type function struct {
	Name string `json:"name"`
	Pos  string `json:"pos"`
}

type edge struct {
	Caller string          `json:"caller"`
	Callee string          `json:"callee"`
	Pos    string          `json:"pos"`
	Kind   engine.CallKind `json:"kind"`

	line, column int
}

// flatten sorts a call graph and drops its root. The copies of a function in the
// variants of a package become one.
func flatten(fset *token.FileSet, calls *callgraph.Graph) *graph {
	g := &graph{Functions: []function{}, Edges: []edge{}}
	names := g.addFunctions(fset, calls)
	for fn, node := range calls.Nodes {
		if node == calls.Root {
			continue
		}
		for _, e := range node.Out {
			posn := fset.Position(cmp.Or(e.Pos(), functionPos(fn)))
			g.Edges = append(g.Edges, edge{names[fn], names[e.Callee.Func], positionString(posn), engine.KindOf(e), posn.Line, posn.Column})
		}
	}
	slices.SortFunc(g.Edges, func(a, b edge) int {
		if order := cmp.Or(strings.Compare(a.Caller, b.Caller), a.line-b.line, a.column-b.column); order != 0 {
			return order
		}
		return cmp.Or(strings.Compare(a.Callee, b.Callee), strings.Compare(a.Pos, b.Pos), cmp.Compare(a.Kind, b.Kind))
	})
	g.Edges = slices.Compact(g.Edges)
	return g
}

// addFunctions lists the functions and returns their names, which it makes unique.
func (g *graph) addFunctions(fset *token.FileSet, calls *callgraph.Graph) map[*ssa.Function]string {
	same := make(map[function][]*ssa.Function)
	for fn, node := range calls.Nodes {
		if node == calls.Root {
			continue
		}
		f := function{fn.String(), positionString(fset.Position(functionPos(fn)))}
		if same[f] == nil {
			g.Functions = append(g.Functions, f)
		}
		same[f] = append(same[f], fn)
	}
	slices.SortFunc(g.Functions, func(a, b function) int { return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.Pos, b.Pos)) })
	names, count := make(map[*ssa.Function]string), make(map[string]int)
	for i, f := range g.Functions {
		if count[f.Name]++; count[f.Name] > 1 {
			g.Functions[i].Name = fmt.Sprintf("%s~%d", f.Name, count[f.Name])
		}
		for _, fn := range same[f] {
			names[fn] = g.Functions[i].Name
		}
	}
	return names
}

// functionPos returns where fn is declared. The initializer of a package is
// placed at the start of its first file.
func functionPos(fn *ssa.Function) token.Pos {
	if fn.Pos().IsValid() || fn.Pkg == nil {
		return fn.Pos()
	}
	var first *token.File
	for scope := range fn.Pkg.Pkg.Scope().Children() {
		if file := fn.Prog.Fset.File(scope.Pos()); file != nil && (first == nil || fileOrder(file, first) < 0) {
			first = file
		}
	}
	if first == nil {
		return token.NoPos
	}
	return first.Pos(0)
}

// fileOrder sorts by name, with tests last so that the variants of a package agree.
func fileOrder(a, b *token.File) int {
	rank := func(f *token.File) int { return strings.Count(f.Name(), "_test.go") - strings.Count(f.Name(), ".go") }
	return cmp.Or(rank(a)-rank(b), strings.Compare(a.Name(), b.Name()))
}

// positionString always has a column, which a //line directive may leave unknown.
func positionString(posn token.Position) string {
	if !posn.IsValid() {
		return ""
	}
	return fmt.Sprintf("%s:%d:%d", posn.Filename, posn.Line, max(1, posn.Column))
}

func (g *graph) writeText(w io.Writer) error {
	for _, e := range g.Edges {
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", e.Pos, e.Caller, e.Kind, e.Callee)
	}
	return nil
}

// writeJSON writes one function or edge to a line.
func (g *graph) writeJSON(w io.Writer) error {
	io.WriteString(w, "{\"functions\":[\n")
	if err := writeElements(w, g.Functions); err != nil {
		return err
	}
	io.WriteString(w, "],\"edges\":[\n")
	if err := writeElements(w, g.Edges); err != nil {
		return err
	}
	_, err := io.WriteString(w, "]}\n")
	return err
}

func writeElements[T function | edge](w io.Writer, list []T) error {
	for i := range list {
		text, err := json.Marshal(&list[i])
		if err != nil {
			return err
		}
		if i < len(list)-1 {
			text = append(text, ',')
		}
		w.Write(append(text, '\n'))
	}
	return nil
}

var (
	dotStyles = map[engine.CallKind]string{engine.Static: "solid", engine.Dynamic: "dashed", engine.Reflected: "dotted"}
	dotQuoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
)

func (g *graph) writeDot(w io.Writer) error {
	fmt.Fprintln(w, "digraph callgraph {\n\tnode [shape=box];")
	for _, f := range g.Functions {
		fmt.Fprintf(w, "\t\"%s\";\n", dotQuoter.Replace(f.Name))
	}
	drawn := make(map[edge]bool)
	for _, e := range g.Edges {
		if pair := (edge{Caller: e.Caller, Callee: e.Callee, Kind: e.Kind}); !drawn[pair] {
			drawn[pair] = true
			fmt.Fprintf(w, "\t\"%s\" -> \"%s\" [style=%s];\n", dotQuoter.Replace(e.Caller), dotQuoter.Replace(e.Callee), dotStyles[e.Kind])
		}
	}
	_, err := fmt.Fprintln(w, "}")
	return err
}
