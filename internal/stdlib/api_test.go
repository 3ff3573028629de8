package stdlib_test

import (
	"cmp"
	"go/types"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/protocol/infer"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
)

// A library is the standard library and what is inferred for it.
type library struct {
	inferred infer.Tables
	funcs    map[string]*types.Func // all, by name
	public   []*types.Func
}

// TestAPI holds the tables against the API of the standard library. When a new
// release fails it, describe the function or add it to testdata/harmless.txt.
func TestAPI(t *testing.T) {
	if testing.Short() || runtime.GOOS != "linux" {
		t.Skip("it analyzes the standard library for Linux")
	}
	lib := load(t)
	t.Run("is covered", func(t *testing.T) {
		harmless := readHarmless(t)
		for _, fn := range lib.public {
			name := protocol.FuncName(fn)
			if needsEntry := dealsWithResources(fn) && !lib.describes(name); needsEntry && !harmless[name] {
				t.Errorf("%s is neither inferred, described nor listed as harmless", name)
			} else if needsEntry {
				delete(harmless, name)
			}
		}
		for name := range harmless {
			t.Errorf("%s is listed as harmless, but needs no entry", name)
		}
	})
	t.Run("has the functions", func(t *testing.T) {
		for name, f := range stdlib.Funcs() {
			switch fn := lib.funcs[name]; {
			case strings.Contains(name, "$"), strings.HasPrefix(name, "golang.org/"), fn == nil && isOtherSystems(name):
			case fn == nil:
				t.Errorf("there is no function %s", name)
			case !fits(f, fn.Signature()):
				t.Errorf("%s does not fit %+v", name, f)
			}
		}
		for name := range stdlib.Roles() {
			if lib.funcs[name] == nil {
				t.Errorf("there is no function %s", name)
			}
		}
	})
}

func isOtherSystems(name string) bool {
	return slices.Contains([]string{"syscall.Kqueue", "syscall.CreateFile", "syscall.CloseHandle", "syscall.Closesocket"}, name)
}

// dealsWithResources reports whether fn returns something that can be closed, or
// is a method of a type that has a protocol.
func dealsWithResources(fn *types.Func) bool {
	if recv := fn.Signature().Recv(); recv != nil && protocol.ForType(recv.Type()) != nil {
		return true
	}
	return slices.ContainsFunc(slices.Collect(fn.Signature().Results().Variables()), func(v *types.Var) bool {
		t := v.Type()
		return infer.HasCloser(t) && !gotypes.IsNamed(t, "reflect", "Value") ||
			protocol.ForType(t) != nil || stdlib.IsResponse(t) || stdlib.IsCancelFunc(t)
	})
}

func (lib *library) describes(name string) bool {
	p, method := protocol.ForMethod(name)
	return stdlib.Func(name) != nil || stdlib.RoleOf(name) != 0 || p != nil && p.Effect(method) != 0 ||
		lib.inferred.Openings(name) != nil || stdlib.ForInterface(lib.funcs[name]) != nil && isAbstract(lib.funcs[name])
}

func isAbstract(fn *types.Func) bool {
	return fn.Signature().Recv() != nil && types.IsInterface(fn.Signature().Recv().Type())
}

func fits(f *protocol.Func, sig *types.Signature) bool {
	args := sig.Params().Len()
	if sig.Recv() != nil {
		args++
	}
	return !slices.ContainsFunc(f.Opens, func(o protocol.Opening) bool {
		return o.Result >= sig.Results().Len() || o.Tie != protocol.Untied && o.Arg >= args
	}) && !slices.ContainsFunc(f.Calls, func(c protocol.Call) bool { return c.Arg >= args || c.If > 0 && c.If >= args }) &&
		!slices.ContainsFunc(f.Copies, func(c protocol.Copy) bool { return c.Arg >= args })
}

// readHarmless reads lines that give a package or a receiver, then some of its functions.
func readHarmless(t *testing.T) map[string]bool {
	data, err := os.ReadFile("testdata/harmless.txt")
	if err != nil {
		t.Fatal(err)
	}
	names := map[string]bool{}
	for line := range strings.Lines(string(data)) {
		line, _, _ = strings.Cut(line, "#")
		if words := strings.Fields(line); len(words) > 0 {
			for _, name := range words[1:] {
				names[words[0]+"."+name] = true
			}
		}
	}
	return names
}

// load infers the protocols of each standard package from its imports', as a driver does.
func load(t *testing.T) *library {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax, Env: append(os.Environ(), "CGO_ENABLED=0")}, "std")
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("cannot load the standard library: ", err)
	}
	lib := &library{inferred: infer.Tables{}, funcs: map[string]*types.Func{}}
	for pkg := range packages.Postorder(pkgs) {
		isPublic := !slices.ContainsFunc(strings.Split(pkg.PkgPath, "/"), func(s string) bool { return s == "internal" || s == "vendor" })
		if !isPublic && pkg.PkgPath != "net/http/internal" && pkg.PkgPath != "internal/poll" {
			continue
		}
		prog := ssa.NewProgram(pkg.Fset, 0)
		for _, imported := range pkg.Types.Imports() {
			prog.CreatePackage(imported, nil, nil, true)
		}
		in := infer.Package{Files: pkg.Syntax, Declared: protocol.NewSet(nil), Imports: lib.inferred}
		in.Pkg = prog.CreatePackage(pkg.Types, pkg.Syntax, pkg.TypesInfo, false)
		in.Pkg.Build()
		for _, fn := range declaredIn(pkg) {
			lib.funcs[protocol.FuncName(fn)] = fn
			if isPublic && isExported(fn) {
				lib.public = append(lib.public, fn)
			}
			if body := prog.FuncValue(fn); body != nil {
				in.Funcs = append(append(in.Funcs, body), body.AnonFuncs...)
			}
		}
		lib.inferred[pkg.PkgPath] = infer.Decode(infer.Infer(in).Encoded)
	}
	return lib
}

func declaredIn(pkg *packages.Package) (funcs []*types.Func) {
	for _, obj := range pkg.TypesInfo.Defs {
		if fn, ok := obj.(*types.Func); ok && fn.Name() != "_" {
			funcs = append(funcs, fn)
		}
	}
	slices.SortFunc(funcs, func(a, b *types.Func) int { return cmp.Compare(a.Pos(), b.Pos()) })
	return funcs
}

func isExported(fn *types.Func) bool {
	recv := fn.Signature().Recv()
	if recv == nil {
		return fn.Exported()
	}
	named, ok := gotypes.Deref(recv.Type()).(*types.Named)
	return ok && fn.Exported() && (named.Obj().Exported() || protocol.ForType(named) != nil)
}
