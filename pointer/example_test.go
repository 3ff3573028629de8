package pointer_test

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"log"

	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

func ExampleAnalyze() {
	const src = `package main

type store interface{ save() }

type disk struct{}
type cloud struct{}

func (*disk) save()  {}
func (*cloud) save() {}

type server struct{ store store }

func newServer(s store) *server { return &server{s} }

func flush(s store) { s.save() }

func main() {
	newServer(&cloud{})
	flush(newServer(&disk{}).store)
}`
	// A real program would use go/packages and ssautil.AllPackages.
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "main.go", src, 0)
	if err != nil {
		log.Fatal(err)
	}
	pkg, _, err := ssautil.BuildPackage(new(types.Config), fset, types.NewPackage("main", ""), []*ast.File{file}, 0)
	if err != nil {
		log.Fatal(err)
	}

	result, err := pointer.Analyze(context.Background(), pointer.Config{Packages: []*ssa.Package{pkg}})
	if err != nil {
		log.Fatal(err)
	}
	flush := pkg.Func("flush")
	for _, edge := range result.CallGraph().Nodes[flush].Out {
		fmt.Println("flush calls", edge.Callee.Func)
	}
	s := flush.Params[0]
	dynamic, complete := result.DynamicTypes(s)
	fmt.Println("s holds", dynamic[0].Type, "and nothing else:", complete && len(dynamic) == 1)
	for _, o := range result.PointsTo(s).Objects {
		fmt.Println("s points to", o)
		for _, step := range result.Why(s, o) {
			fmt.Printf("  line %d: %s\n", step.Position.Line, step.Text)
		}
	}
	// Output:
	// flush calls (*main.disk).save
	// s holds *main.disk and nothing else: true
	// s points to new main.disk
	//   line 19: allocated
	//   line 19: converted to an interface
	//   line 19: passed to main.newServer
	//   line 13: stored in field store
	//   line 19: loaded from field store
	//   line 19: passed to main.flush
}
