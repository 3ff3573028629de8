package protocol

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

const poolSource = `package pool

type Lease struct{}

func Get() *Lease { return nil }

//nolint:revive //aliasvet:closes
func (*Lease) Return() {}

type Loan struct{ *Lease }
`

func TestSpellings(t *testing.T) {
	fset, info := token.NewFileSet(), &types.Info{Defs: make(map[*ast.Ident]types.Object)}
	file, err := parser.ParseFile(fset, "pool.go", poolSource, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := new(types.Config).Check("example.com/pool.v2", fset, []*ast.File{file}, info)
	if err != nil {
		t.Fatal(err)
	}
	const get, giveBack = "example.com/pool.v2.Get", "(*example.com/pool.v2.Lease).Return"
	if decls, problems := Directives([]*ast.File{file}, info); len(decls) != 1 || decls[0].Func != giveBack || problems != nil {
		t.Errorf("the directive after another comment gives %v, %v", decls, problems)
	}
	for _, test := range []struct{ flag, declares, err string }{
		{"opens:" + get, get, ""},
		{"closes:" + giveBack, giveBack, ""},
		{"closes:(example.com/pool.v2.Lease).Return", giveBack, ""},
		{"closes:example.com/pool.v2.Lease.Return", giveBack, ""},
		{"closes:example.com/pool.v2.Lease.Retrun", "", "no such function"},
		{"closes:example.com/pool.v2.Laese.Return", "", "no such function"},
		{"closes:example.com/pool.v2.Loan.Return", "", "its name is " + giveBack},
	} {
		var f Flag
		if err := f.Set(test.flag); err != nil {
			t.Fatal(err)
		}
		errs := f.Check(pkg)
		if test.err != "" {
			if len(errs) != 1 || !strings.Contains(errs[0].Error(), test.err) {
				t.Errorf("%s: got %v, want an error with %q", test.flag, errs, test.err)
			}
		} else if errs != nil || NewSet(f).Func(test.declares, lookup(pkg, test.declares).Signature()) == nil {
			t.Errorf("%s does not declare %s: %v", test.flag, test.declares, errs)
		}
	}
}
