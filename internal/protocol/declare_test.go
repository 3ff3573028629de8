package protocol

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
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

func FuzzDeclarations(f *testing.F) {
	for _, seed := range []string{"opens:a/b.F", "closes:(*a.b/c.T).M:x, uses:(a.I).M", "keeps:", "closes c // why", "opens x"} {
		f.Add(seed)
	}
	param := types.NewParam(0, nil, "c", types.Typ[types.Int])
	sig := types.NewSignatureType(nil, nil, nil, types.NewTuple(param), nil, false)
	pkg := types.NewPackage("a/b", "b")
	fn := types.NewFunc(0, pkg, "F", sig)
	pkg.Scope().Insert(fn)
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := parseDirective(text, fn); err == nil && d.Verb != "" && d.addTo(new(Func), sig) != nil {
			t.Errorf("accepted %q, which does not fit its function", text)
		}
		var flag, again Flag
		if flag.Set(text) != nil {
			return
		}
		flag.Check(pkg)
		if err := again.Set(flag.String()); err != nil || !slices.Equal(flag, again) {
			t.Errorf("%q prints as %q, which parses as %v (%v)", text, flag.String(), again, err)
		}
	})
}
