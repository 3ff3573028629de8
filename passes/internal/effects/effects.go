// Package effects carries the summaries of package effect from each package
// to its importers.
//
// Under go vet a package sees the package facts of its direct imports only. So
// a fact also passes on the methods of the types that its package's API leads
// to, and a call such as r.URL.Query() is understood without an import of
// net/url. Facts about objects would travel that way by themselves, but every
// process would decode them all, one by one.
package effects

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// FactTypes returns the types of the facts that [Infer] imports and exports.
func FactTypes() []analysis.Fact { return []analysis.Fact{new(summariesFact)} }

// Of returns what [Infer] found for the package that r describes, or nil.
func Of(r *pointer.Result) *Package {
	pkg, _ := (*engine.Result)(r).Summaries().(*Package)
	return pkg
}

// A Package is what is known of the effects in one package.
type Package struct {
	*effect.Inferrer

	// Directives lists the package's //aliasvet:pure comments.
	Directives []Directive

	// Promisers lists the interfaces with a promised method that are declared
	// in the package or in one that it imports.
	Promisers []*types.TypeName

	imports  *imports
	funcs    []*ssa.Function
	harmless map[string][]*effect.Summary
}

// Harmless returns the side-effect-free methods of the given name in the
// package and in the user's own packages below it.
func (p *Package) Harmless(name string) []*effect.Summary {
	found, ok := p.harmless[name]
	if ok {
		return found
	}
	found = p.imports.passedMethods(name)
	for _, fn := range p.funcs {
		if fn.Signature.Recv() != nil && fn.Name() == name && p.Of(fn).Impurity() == nil {
			found = append(found, p.Of(fn))
		}
	}
	if p.harmless == nil {
		p.harmless = make(map[string][]*effect.Summary)
	}
	p.harmless[name] = found
	return found
}

// Knows reports whether an imported package has checked its types against the
// promise on an interface method.
func (p *Package) Knows(pkg *types.Package, promise *types.Func) bool {
	t := effect.Receiver(promise)
	if t == nil || pkg == nil || t.Type().(*types.Named).TypeParams().Len() > 0 {
		return false
	}
	return pkg == t.Pkg() || slices.Contains(p.imports.known[pkg], fullName(t))
}

func fullName(t *types.TypeName) string { return t.Pkg().Path() + "." + t.Name() }

// Infer reads the summaries of a package's imports and, if it is importable,
// exports its own. It is part of the pointsto pass, and solves nothing.
func Infer(pass *analysis.Pass, funcs []*ssa.Function, own, importable bool) *Package {
	imports := newImports(pass)
	pkg := &Package{Directives: directives(pass), Promisers: imports.promisers, imports: imports, funcs: funcs}
	promises := make(map[*types.Func]bool)
	for _, d := range pkg.Directives {
		if d.Func != nil {
			promises[d.Func] = true
		}
	}
	pkg.Inferrer = effect.New(effect.Config{
		Imports:    imports,
		Unanalyzed: imports.lacks,
		Library:    !own,
		Promises:   promises,
		Variant:    variants(pass, own),
	})
	fact := &summariesFact{Promisers: pkg.findPromisers(pass.Pkg)}
	for _, t := range imports.promisers {
		fact.Known = append(fact.Known, fullName(t))
	}
	if importable {
		pkg.export(pass, funcs, fact)
		pass.ExportPackageFact(fact)
	}
	return pkg
}

// findPromisers adds the package's own promising interfaces and returns their names.
func (p *Package) findPromisers(pkg *types.Package) (names []string) {
	for _, d := range p.Directives {
		if d.Func == nil {
			continue
		}
		if t := effect.Receiver(d.Func); t != nil && types.IsInterface(t.Type()) && !slices.Contains(p.Promisers, t) {
			p.Promisers = append(p.Promisers, t)
			if t.Exported() && t.Parent() == pkg.Scope() {
				names = append(names, t.Name())
			}
		}
	}
	return names
}

// Func implements [effect.Imports]. Unlike the Inferrer, it is safe for concurrent use.
func (p *Package) Func(fn *types.Func) *effect.Summary { return p.imports.Func(fn) }

// Named is like Func.
func (p *Package) Named(name string) *effect.Summary { return p.imports.Named(name) }
