package lower

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

func build(t *testing.T, source string) (*Lowerer, *ssa.Package) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", "package p\n"+source, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, _, err := ssautil.BuildPackage(new(types.Config), fset, types.NewPackage("p", "p"), []*ast.File{file}, 0)
	if err != nil {
		t.Fatal(err)
	}
	return New(symtype.NewConverter(fset), nil), pkg
}

// An oddity is an instruction from some later version of go/ssa.
type oddity struct{ ssa.Instruction }

func TestUnforeseenInstruction(t *testing.T) {
	lowerOdd := func() *constraint.Func {
		l, pkg := build(t, "func f(p *int) *int { return p }")
		instrs := pkg.Func("f").Blocks[0].Instrs
		instrs[0] = oddity{instrs[0]}
		return l.Body(pkg.Func("f")).Func
	}
	fn := lowerOdd()
	if len(fn.Ops) != 2 || fn.Ops[0].Kind != constraint.Escape || fn.Ops[1].Kind != constraint.Unknown {
		t.Errorf("the function is not opaque: %+v", fn.Ops)
	}

	contain.Fatal = true
	defer func() {
		if contain.Fatal = false; recover() == nil {
			t.Error("the debug flag does not make the error fatal")
		}
	}()
	lowerOdd()
}

func TestLargeTable(t *testing.T) {
	allocs := func(rows int) int {
		row := "{&n, []any{1}},\n"
		l, pkg := build(t, fmt.Sprintf("var n int\nvar table = []*struct{ p *int; xs []any }{\n%s}", strings.Repeat(row, rows)))
		ops := l.Body(pkg.Func("init")).Func.Ops
		return len(slices.DeleteFunc(ops, func(op constraint.Op) bool { return op.Kind != constraint.Alloc }))
	}
	if small, large := allocs(200), allocs(2000); large != small {
		t.Errorf("a table ten times as long has %d allocation sites, not %d", large, small)
	}
}
