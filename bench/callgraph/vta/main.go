// Vta prints the call graph that variable type analysis finds for a command: the
// position, caller and kind of each edge, and the position of its callee.
package main

import (
	"bufio"
	"fmt"
	"log"
	"os"

	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/callgraph/vta"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

func main() {
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax}, os.Args[1:]...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		log.Fatalf("loading %s: %v", os.Args[1:], err)
	}
	prog, roots := ssautil.AllPackages(loaded, ssa.InstantiateGenerics)
	prog.Build()
	graph := vta.CallGraph(ssautil.AllFunctions(prog), nil)

	out := bufio.NewWriter(os.Stdout)
	seen := make(map[*callgraph.Node]bool)
	var visit func(*callgraph.Node)
	visit = func(n *callgraph.Node) {
		if n == nil || seen[n] {
			return
		}
		seen[n] = true
		for _, e := range n.Out {
			kind := "dynamic"
			if e.Site.Common().StaticCallee() != nil {
				kind = "static"
			}
			fmt.Fprintf(out, "%s\t%s\t%s\t%s\n", prog.Fset.Position(e.Pos()), n.Func, kind, prog.Fset.Position(e.Callee.Func.Pos()))
			visit(e.Callee)
		}
	}
	for _, pkg := range ssautil.MainPackages(roots) {
		visit(graph.Nodes[pkg.Func("init")])
		visit(graph.Nodes[pkg.Func("main")])
	}
	if err := out.Flush(); err != nil {
		log.Fatal(err)
	}
}
