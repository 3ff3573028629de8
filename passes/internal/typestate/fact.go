package typestate

import (
	"cmp"
	"fmt"
	"go/types"
	"maps"
	"slices"
	"sort"
	"strings"
	"sync"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/wire"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// A packageFact is what importers need to know of a package's functions.
type packageFact struct {
	funcs        []byte                 // an encoded funcList
	relays       bool                   // it describes functions of other packages too
	declarations []protocol.Declaration // of the package and all below it; sorted
}

func (*packageFact) AFact() {}

func (f *packageFact) String() string { return fmt.Sprintf("typestate(%d bytes)", len(f.funcs)) }

// A funcList is sorted by name.
type funcList []funcFact

// A funcFact describes a function. Its parts stay encoded until a call needs them.
type funcFact struct{ name, sketch, summary []byte }

// withPrefix returns the functions whose names start with prefix.
func (l funcList) withPrefix(prefix string) funcList {
	i := sort.Search(len(l), func(i int) bool { return string(l[i].name) >= prefix })
	j := i
	for j < len(l) && len(l[j].name) >= len(prefix) && string(l[j].name[:len(prefix)]) == prefix {
		j++
	}
	return l[i:j]
}

// imports holds the facts of a package's direct imports. Some drivers offer
// those of indirect imports too, but findings must not depend on the driver.
type imports struct {
	byPath       map[string]func() funcList
	relaying     []func() funcList
	declarations []protocol.Declaration
	summaries    map[string]*summary // those decoded so far
}

func importFacts(pass *analysis.Pass) *imports {
	im := &imports{byPath: map[string]func() funcList{}, summaries: map[string]*summary{}}
	direct := slices.Clone(pass.Pkg.Imports())
	slices.SortFunc(direct, func(a, b *types.Package) int { return cmp.Compare(a.Path(), b.Path()) })
	for _, pkg := range direct {
		fact := new(packageFact)
		if !pass.ImportPackageFact(pkg, fact) {
			continue
		}
		funcs := sync.OnceValue(func() (l funcList) {
			if wire.Decode(fact.funcs, l.code) != nil {
				return nil
			}
			return l
		})
		im.byPath[pkg.Path()] = funcs
		im.declarations = append(im.declarations, fact.declarations...)
		if fact.relays {
			im.relaying = append(im.relaying, funcs)
		}
	}
	return im
}

// withPrefix returns the functions of one package whose names start with prefix.
func (im *imports) withPrefix(prefix string) (funcs funcList) {
	if all := im.byPath[protocol.PackageOf(prefix)]; all != nil {
		funcs = all().withPrefix(prefix)
	}
	for i := 0; len(funcs) == 0 && i < len(im.relaying); i++ {
		funcs = im.relaying[i]().withPrefix(prefix)
	}
	return funcs
}

func (im *imports) find(name string) funcFact {
	if funcs := im.withPrefix(name); len(funcs) > 0 && string(funcs[0].name) == name {
		return funcs[0]
	}
	return funcFact{}
}

func (im *imports) sketch(name string) *fate.Summary {
	return decode(im.find(name).sketch, codeSketch)
}

func (im *imports) summary(name string) *summary {
	s, ok := im.summaries[name]
	if !ok {
		s = decode(im.find(name).summary, codeSummary)
		im.summaries[name] = s
	}
	return s
}

// An exporter gathers the functions of a package's fact.
type exporter struct {
	*engine
	funcs map[string]funcFact
}

// export adds to fact the functions that importers can call.
func (e *engine) export(fact *packageFact) {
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
	funcs := make(funcList, 0, len(ex.funcs))
	for _, name := range slices.Sorted(maps.Keys(ex.funcs)) {
		funcs = append(funcs, ex.funcs[name])
		fact.relays = fact.relays || protocol.PackageOf(name) != e.pass.Pkg.Path()
	}
	fact.funcs = wire.Encode(funcs.code)
}

func (e *engine) isTestFunc(fn *ssa.Function) bool {
	return fn.Signature.Recv() == nil && (strings.HasPrefix(fn.Name(), "Test") || strings.HasPrefix(fn.Name(), "Benchmark")) &&
		gotypes.InTestFile(e.pass.Fset, fn.Pos())
}

func (ex exporter) add(callee *fate.Callee) {
	if _, done := ex.funcs[callee.Name]; done {
		return
	}
	sk := ex.sketchOf(callee)
	if sk == nil {
		return
	}
	var s *summary
	// The table describes the standard library, and of other dependencies only
	// what opens or closes something is worth the cost.
	if ex.points.Own || !ex.isStandard() && (sk.Has(fate.Active) || callee.Body == nil) {
		s = ex.summary(callee)
	}
	if !s.isEventful() {
		sk = &fate.Summary{Params: sk.Params, Traits: sk.Traits &^ fate.Active}
	}
	ex.funcs[callee.Name] = funcFact{[]byte(callee.Name), encode(sk, codeSketch), encode(s, codeSummary)}
	if s != nil {
		ex.addNamedBy(s)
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
			if _, done := ex.funcs[string(f.name)]; !done && len(f.summary) > 0 {
				ex.funcs[string(f.name)] = f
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
