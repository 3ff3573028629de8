package engine

import (
	"go/types"
	"slices"
	"sync"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/fact"
	"github.com/aliasvet/aliasvet/internal/lower"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// A Unit is one package of a modular analysis.
type Unit struct {
	Pkg     *ssa.Package
	Own     bool
	Imports map[string]*fact.Fact // of the direct imports, by path

	// Unseen says what code outside the build does to the package, and TestVars
	// which of its variables its tests assign. Each is called at most once.
	Unseen   func() Unseen
	TestVars func() []string

	Policy solve.Policy
	Budget int64 // of the solver
	Cap    int   // bytes of own code in the fact

	once    sync.Once
	path    string
	conv    *symtype.Converter
	imports *imports
	forms   []string
	full    *source

	// noLibraryFacts is set if the driver has not analyzed the standard library.
	noLibraryFacts bool
}

// Unseen describes the ways into a package that its SSA does not show.
type Unseen struct {
	Members []ssa.Member    // of any package, used by such code
	Linked  []string        // symbols of other packages that go:linkname names
	Fields  map[string]bool // names of the fields that it assigns
}

// A source is the package, lowered in full for the checks.
type source struct {
	*lower.Lowerer
	funcs []*ssa.Function
	api   *constraint.API
}

func (u *Unit) init() {
	u.once.Do(func() {
		u.conv = symtype.NewConverter(u.Pkg.Prog.Fset)
		u.path = u.conv.Path(u.Pkg.Pkg)
		u.imports = newImports(u.conv.Table, u.Imports)
		u.forms = lower.Forms(u.Pkg)
		u.noLibraryFacts = slices.ContainsFunc(u.Pkg.Pkg.Imports(), func(pkg *types.Package) bool {
			// No driver has a fact for these two.
			return u.Imports[pkg.Path()] == nil && pkg.Path() != "unsafe" && pkg.Name() != "main"
		})
	})
}

func (u *Unit) isOwn(path string) bool { return path == u.path || u.imports.lookup(path) != nil }

// source returns the package in full. A dependency needs that only if it is checked.
func (u *Unit) source() *source {
	if u.full != nil {
		return u.full
	}
	unseen := u.Unseen()
	l := lower.New(u.conv, &lower.Checks{
		Own:    func(pkg *types.Package) bool { return pkg != nil && u.isOwn(pkg.Path()) },
		Unseen: func(field string) bool { return unseen.Fields[field] },
		Forms:  u.formsOf,
	})
	src := &source{Lowerer: l, funcs: l.Declare(u.Pkg)}
	src.api = &constraint.API{
		Exported: l.Exported(u.Pkg, false),
		Linked:   unseen.Linked,
		Plugins:  slices.ContainsFunc(u.Pkg.Pkg.Imports(), func(pkg *types.Package) bool { return pkg.Path() == "plugin" }),
	}
	for _, member := range unseen.Members {
		l.AddSymbol(&src.api.Exposed, member)
	}
	src.api.Unset = lower.Unset(src.api.Exported.Types, src.reachable(src.funcs, src.body))
	u.full = src
	return src
}

// orModel returns fn, or else the model of a function whose package the driver has not analyzed.
func (u *Unit) orModel(fn *constraint.Func, symbol string) *constraint.Func {
	if pkg := constraint.PkgOf(symbol); fn == nil && u.noLibraryFacts && u.Imports[pkg] == nil && !u.isOwn(pkg) {
		return u.source().Assumed(symbol)
	}
	return fn
}

// formsOf returns the [lower.Forms] of the package or of a direct import.
func (u *Unit) formsOf(pkg *types.Package) []string {
	if pkg == u.Pkg.Pkg {
		return u.forms
	}
	if f := u.Imports[pkg.Path()]; f != nil {
		return f.Forms
	}
	return nil
}

// body returns the constraints of one of the package's functions, or nil.
func (src *source) body(symbol string) *constraint.Func {
	if fn := src.Lookup(symbol, nil); fn != nil && src.declares(symbol) {
		return src.Body(fn).Func
	}
	return nil
}

// modeled is like body, but prefers a model, as importers do.
func (src *source) modeled(symbol string) *constraint.Func {
	if src.declares(symbol) {
		if fn := src.Model(symbol); fn != nil {
			return fn
		}
	}
	return src.body(symbol)
}

func (src *source) declares(symbol string) bool {
	return constraint.PkgOf(symbol) == constraint.PkgOf(src.Name(src.funcs[0]))
}

// reachable returns the constraints of roots and of all that they refer to, as far as find has them.
func (src *source) reachable(roots []*ssa.Function, find func(string) *constraint.Func) []*constraint.Func {
	c := collector{find: find}
	for _, fn := range roots {
		c.add(src.Name(fn))
	}
	return c.funcs
}
