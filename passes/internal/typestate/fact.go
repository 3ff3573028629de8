package typestate

import (
	"cmp"
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/passes/internal/protocol"
	"github.com/aliasvet/aliasvet/passes/internal/sketch"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// A packageFact is what importers need to know of a package's functions.
type packageFact struct {
	Funcs        []funcFact             // sorted by name
	Declarations []protocol.Declaration // of the package and all below it; sorted
}

type funcFact struct {
	Name    string
	Sketch  sketch.Sketch
	Summary *summary
}

func (*packageFact) AFact() {}

func (f *packageFact) String() string { return fmt.Sprintf("typestate(%d functions)", len(f.Funcs)) }

// withPrefix returns the functions whose names start with prefix.
func (f *packageFact) withPrefix(prefix string) []funcFact {
	if f == nil {
		return nil
	}
	i, _ := slices.BinarySearchFunc(f.Funcs, prefix, func(f funcFact, name string) int { return cmp.Compare(f.Name, name) })
	j := i
	for j < len(f.Funcs) && strings.HasPrefix(f.Funcs[j].Name, prefix) {
		j++
	}
	return f.Funcs[i:j]
}

// imports holds the facts of a package's direct imports. Some drivers offer
// those of indirect imports too, but findings must not depend on the driver.
type imports struct {
	byPath       map[string]*packageFact
	relaying     []*packageFact // those that describe functions of other packages too
	declarations []protocol.Declaration
}

func importFacts(pass *analysis.Pass) *imports {
	im := &imports{byPath: map[string]*packageFact{}}
	direct := slices.Clone(pass.Pkg.Imports())
	slices.SortFunc(direct, func(a, b *types.Package) int { return cmp.Compare(a.Path(), b.Path()) })
	for _, pkg := range direct {
		fact := new(packageFact)
		if !pass.ImportPackageFact(pkg, fact) {
			continue
		}
		im.byPath[pkg.Path()] = fact
		im.declarations = append(im.declarations, fact.Declarations...)
		if slices.ContainsFunc(fact.Funcs, func(f funcFact) bool { return protocol.PackageOf(f.Name) != pkg.Path() }) {
			im.relaying = append(im.relaying, fact)
		}
	}
	return im
}

// withPrefix returns the functions of one package whose names start with prefix.
func (im *imports) withPrefix(prefix string) []funcFact {
	funcs := im.byPath[protocol.PackageOf(prefix)].withPrefix(prefix)
	for i := 0; len(funcs) == 0 && i < len(im.relaying); i++ {
		funcs = im.relaying[i].withPrefix(prefix)
	}
	return funcs
}

func (im *imports) find(name string) *funcFact {
	if funcs := im.withPrefix(name); len(funcs) > 0 && funcs[0].Name == name {
		return &funcs[0]
	}
	return nil
}

func (im *imports) sketch(name string) *sketch.Sketch {
	if f := im.find(name); f != nil {
		return &f.Sketch
	}
	return nil
}

func (im *imports) summary(name string) *summary {
	if f := im.find(name); f != nil {
		return f.Summary
	}
	return nil
}

// An exporter gathers the functions of a package's fact.
type exporter struct {
	*engine
	funcs map[string]funcFact
}

// exportedFuncs describes the functions that importers can call.
func (e *engine) exportedFuncs() []funcFact {
	ex := exporter{e, map[string]funcFact{}}
	for _, fn := range e.points.Funcs {
		if obj := fn.Object(); obj != nil && obj.Exported() && fn.Parent() == nil && !e.isTestFunc(fn) {
			ex.add(e.Static(fn))
			for result := range fn.Signature.Results().Variables() {
				ex.relay(result.Type())
			}
		}
	}
	for _, name := range e.pass.Pkg.Scope().Names() {
		obj := e.pass.Pkg.Scope().Lookup(name)
		if s, ok := obj.Type().Underlying().(*types.Struct); ok {
			for field := range s.Fields() {
				if field.Exported() || field.Embedded() {
					ex.relay(field.Type())
				}
			}
		}
	}
	return slices.SortedFunc(maps.Values(ex.funcs), func(a, b funcFact) int { return cmp.Compare(a.Name, b.Name) })
}

func (e *engine) isTestFunc(fn *ssa.Function) bool {
	return fn.Signature.Recv() == nil && (strings.HasPrefix(fn.Name(), "Test") || strings.HasPrefix(fn.Name(), "Benchmark")) &&
		strings.HasSuffix(e.pass.Fset.File(fn.Pos()).Name(), "_test.go")
}

func (ex exporter) add(callee *sketch.Callee) {
	if _, done := ex.funcs[callee.Name]; done {
		return
	}
	sk := ex.sketchOf(callee)
	if sk == nil {
		return
	}
	f := funcFact{Name: callee.Name, Sketch: *sk}
	// The table describes the standard library, and of other dependencies only
	// what opens or closes something is worth the cost.
	if ex.points.Own || !ex.isStandard() && (sk.Has(sketch.Active) || callee.Body == nil) {
		f.Summary = ex.summary(callee)
	}
	if !f.Summary.isEventful() {
		f.Sketch.Traits &^= sketch.Active
	}
	ex.funcs[f.Name] = f
	if f.Summary != nil {
		ex.addNamedBy(f.Summary)
	}
}

// relay passes on what is known of the methods of t, a type that importers can
// come by without importing its package.
func (ex exporter) relay(t types.Type) {
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		t = ptr.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != ex.pass.Pkg && !ex.isStandard() && ex.CanHold(t) {
		ex.relayMethods(protocol.WithoutTypeArgs(named.String()))
	}
}

func (ex exporter) relayMethods(typeName string) {
	typeName = strings.TrimPrefix(typeName, "*")
	for _, prefix := range []string{"(" + typeName + ").", "(*" + typeName + ")."} {
		for _, f := range ex.imports.withPrefix(prefix) {
			if _, done := ex.funcs[f.Name]; !done && f.Summary != nil {
				ex.funcs[f.Name] = f
			}
		}
	}
}

// addNamedBy adds the closures and methods that s hands to its callers.
func (ex exporter) addNamedBy(s *summary) {
	for _, t := range s.Terms {
		if t.Op == opClosure {
			ex.add(ex.function(t.Name))
		}
		if t.Op != opBox || t.Flags&isHolder == 0 {
			continue
		}
		ex.relayMethods(protocol.WithoutTypeArgs(t.Name))
		if typ := ex.types[t.Name]; typ != nil && protocol.ForType(typ) == nil {
			for selection := range ex.prog.MethodSets.MethodSet(typ).Methods() {
				name := selection.Obj().Name()
				if callee, _ := ex.method(t.Name, name); callee != nil && callee.Body != nil && selection.Obj().Exported() {
					ex.add(callee)
				}
			}
		}
	}
}

func (e *engine) isStandard() bool {
	m := e.pass.Module
	return m == nil || m.Path == "" || m.Path == "std" || m.Path == "cmd"
}
