// Package effects carries the summaries of package effect from each package
// to its importers.
//
// Under go vet a package sees the package facts of its direct imports only,
// while facts about types travel on for as long as the type is mentioned. So
// the summaries of a type's methods go in a fact about the type, and a call
// such as r.URL.Query() is understood without an import of net/url. One fact
// for each type costs far less than one for each method. The package fact has
// the summaries by name, for the targets of dynamic calls.
package effects

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// FactTypes returns the types of the facts that [Infer] imports and exports.
func FactTypes() []analysis.Fact { return []analysis.Fact{new(summariesFact), new(methodsFact)} }

// Of returns what [Infer] found for the package that r describes, or nil.
func Of(r *pointer.Result) *Package {
	pkg, _ := (*engine.Result)(r).Summaries.(*Package)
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

// maxPassedOn bounds the bytes of other packages' summaries in a package fact.
const maxPassedOn = 256 << 10

type summariesFact struct {
	Table     effect.Table
	Promisers []string // the package's own
	Known     []string // those of its imports

	// Passed holds the side-effect-free methods of the user's own packages,
	// nearest first. An interface may bring them anywhere above.
	Passed []section
}

type section struct {
	Path  string
	Table effect.Table
}

type methodsFact struct{ Methods effect.Table }

func (*summariesFact) AFact() {}
func (*methodsFact) AFact()   {}

func (f *summariesFact) String() string { return fmt.Sprintf("effects(%d bytes)", len(f.Table)) }
func (f *methodsFact) String() string   { return fmt.Sprintf("effects(%d bytes)", len(f.Methods)) }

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
		Imports:  imports,
		Library:  !own,
		Promises: promises,
		Variant:  variants(pass, own),
	})
	fact := &summariesFact{Promisers: pkg.findPromisers(pass.Pkg)}
	for _, t := range imports.promisers {
		fact.Known = append(fact.Known, fullName(t))
	}
	if importable {
		pkg.export(pass, funcs, fact)
		fact.Passed = append(fact.Passed, imports.passed...)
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

func (p *Package) export(pass *analysis.Pass, funcs []*ssa.Function, fact *summariesFact) {
	var harmless effect.Table
	methods := make(map[*types.TypeName]effect.Table)
	for _, fn := range funcs {
		obj, ok := fn.Object().(*types.Func)
		if !ok {
			continue
		}
		recv := effect.Receiver(obj)
		if !obj.Exported() && (recv == nil || p.Library) {
			continue
		}
		entry := p.Export(nil, fn)
		if recv != nil && len(entry) > 0 {
			methods[recv] = append(methods[recv], entry...)
		}
		if recv != nil && !p.Library && p.Of(fn).Impurity() == nil {
			harmless = append(harmless, entry...)
		} else {
			fact.Table = append(fact.Table, entry...)
		}
	}
	for _, d := range p.Directives {
		if d.Func != nil {
			if recv := effect.Receiver(d.Func); recv != nil && types.IsInterface(recv.Type()) {
				methods[recv] = methods[recv].Promise(d.Func)
			}
		}
	}
	for recv, table := range methods {
		if recv.Parent() == pass.Pkg.Scope() {
			pass.ExportObjectFact(recv, &methodsFact{table})
		}
	}
	if len(harmless) > 0 {
		fact.Passed = []section{{pass.Pkg.Path(), harmless}}
	}
}

// Func implements [effect.Imports]. Unlike the Inferrer, it is safe for concurrent use.
func (p *Package) Func(fn *types.Func) *effect.Summary { return p.imports.Func(fn) }

// Named is like Func.
func (p *Package) Named(name string) *effect.Summary { return p.imports.Named(name) }
