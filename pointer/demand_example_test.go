package pointer_test

import (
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

func ExampleDemand() {
	const src = `package main

type job struct{ run func() }

func build() {}
func clean() {}

func start(j *job) { j.run() }

func main() {
	_ = &job{clean}
	start(&job{build})
}`
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "main.go", src, 0)
	if err != nil {
		log.Fatal(err)
	}
	pkg, _, err := ssautil.BuildPackage(new(types.Config), fset, types.NewPackage("main", ""), []*ast.File{file}, 0)
	if err != nil {
		log.Fatal(err)
	}
	d, err := pointer.NewDemand(pkg)
	if err != nil {
		log.Fatal(err)
	}
	for _, instr := range pkg.Func("start").Blocks[0].Instrs {
		if call, ok := instr.(*ssa.Call); ok {
			for _, algorithm := range []pointer.Algorithm{pointer.Regular, pointer.Refined} {
				callees, complete := d.Callees(call, pointer.Search{Algorithm: algorithm, Budget: 1000})
				for _, callee := range callees {
					fmt.Print(callee.Name, " ")
				}
				fmt.Println("complete:", complete)
			}
		}
	}
	// Output:
	// main.build main.clean complete: true
	// main.build complete: true
}
