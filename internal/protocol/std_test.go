package protocol

import (
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/packages"
)

// TestTableNamesRealCode keeps the table in step with the standard library.
func TestTableNamesRealCode(t *testing.T) {
	paths := map[string]bool{}
	for name := range std {
		paths[gotypes.PackageOf(name)] = true
	}
	for name := range byType {
		paths[name.pkg] = true
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, slices.Collect(maps.Keys(paths))...)
	if err != nil {
		t.Fatal(err)
	}
	pkgs := map[string]*types.Package{}
	for _, pkg := range loaded {
		pkgs[pkg.PkgPath] = pkg.Types
	}

	for name, f := range std {
		fn := lookup(pkgs[gotypes.PackageOf(name)], name)
		if fn == nil || FuncName(fn) != name {
			t.Errorf("there is no function %s", name)
			continue
		}
		params := len(paramsOf(fn.Signature()))
		for _, o := range f.Opens {
			if o.Result >= fn.Signature().Results().Len() || o.Tie != Untied && o.Arg >= params {
				t.Errorf("%s does not fit %+v", name, o)
			}
		}
		for _, c := range f.Calls {
			if c.Arg >= params {
				t.Errorf("%s does not fit %+v", name, c)
			}
		}
	}

	for _, p := range byName {
		for method := range p.methods {
			has := func(typeName string) bool {
				fn := lookup(pkgs[splitType(typeName).pkg], "("+typeName+")."+method)
				return fn != nil
			}
			// A writer also stands for io.MultiWriter, whose type has no name.
			if p.types != "" && !slices.ContainsFunc(strings.Fields(p.types), has) && (p != writer || method != "Write") {
				t.Errorf("no %s has a method %s", p.Name, method)
			}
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
