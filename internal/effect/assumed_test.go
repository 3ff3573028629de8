package effect

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"testing"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

// TestAssumedEffects requires what is written down for a function to cover all
// that inference finds in the real library.
func TestAssumedEffects(t *testing.T) {
	assumed := maps.Collect(stdlib.AssumedEffects())
	paths := make(map[string]bool)
	for name := range assumed {
		paths[gotypes.PackageOf(name)] = true
	}
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax}, slices.Collect(maps.Keys(paths))...)
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("loading failed:", err)
	}
	prog, _ := ssautil.AllPackages(pkgs, 0)
	prog.Build()
	funcs := make(map[string]*ssa.Function)
	for _, pkg := range pkgs {
		for _, obj := range pkg.TypesInfo.Defs {
			if fn, ok := obj.(*types.Func); ok {
				funcs[Key(fn)] = prog.FuncValue(fn)
			}
		}
	}

	in := New(Config{Library: true})
	for _, name := range slices.Sorted(maps.Keys(assumed)) {
		fn := funcs[name]
		if fn == nil {
			t.Errorf("there is no function %s", name)
			continue
		}
		inferred := *in.Of(fn)
		inferred.Traits = in.libraryTraits(fn, &inferred)
		written := in.modeled(fn, models[assumed[name]])
		allowed := conduct(written)
		for _, deed := range conduct(&inferred) {
			if !slices.Contains(allowed, deed) {
				t.Errorf("%s %s, which is not written down", name, deed)
			}
		}
		// These two make findings by being there.
		if (written.Impurity() == nil) != (inferred.Impurity() == nil) || written.Traits&Resizes > inferred.Traits&Resizes {
			t.Errorf("%s does less than is written down", name)
		}
	}
}

// conduct lists what s does, without telling apart the objects that one argument leads to.
func conduct(s *Summary) (deeds []string) {
	note := func(format string, args ...any) { deeds = append(deeds, fmt.Sprintf(format, args...)) }
	region := func(i int) string {
		for s.Objects[i].Kind == Loaded || s.Objects[i].Kind == Deep {
			i = s.Objects[i].From.Object
		}
		switch o := s.Objects[i]; o.Kind {
		case Param:
			return fmt.Sprint("argument ", o.Param)
		case Fresh:
			return "new memory"
		}
		return "global memory"
	}
	for c := s.Effect; c != nil; c = c.Next {
		note("%s", c.What)
	}
	for t := Traits(1); t != 0; t <<= 1 {
		if s.Traits&t != 0 {
			note("has the trait %#x", t)
		}
	}
	for _, a := range s.Accesses {
		note("%s %s", []string{Write: "writes", Append: "appends to", Reslice: "reslices", Read: "reads"}[a.Mode], region(a.Loc.Object))
	}
	for _, c := range s.Calls {
		note("calls %q of %s", c.Method, region(c.Target))
	}
	for _, r := range s.Result {
		note("returns %s", region(r.To.Object))
	}
	for i, o := range s.Objects {
		for _, r := range o.Stored {
			note("stores %s in %s", region(r.To.Object), region(i))
		}
	}
	slices.Sort(deeds)
	return slices.Compact(deeds)
}
