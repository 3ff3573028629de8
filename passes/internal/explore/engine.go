package explore

import (
	"cmp"
	"fmt"
	"go/types"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/wire"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// An Engine is a path engine for the package of a pass.
type Engine struct {
	*paths.Engine
	Pass *analysis.Pass
	Own  bool // the package is the user's own code

	rule      paths.Rule
	imports   *imports
	summaries map[string]*paths.Summary // of other packages, as far as they are decoded
}

// A Fact is a rule's own type of fact, which embeds [Summaries].
type Fact interface {
	analysis.Fact
	table() *funcTable
}

// Summaries are what the importers of a package need to know of its functions for one rule.
type Summaries struct{ funcs funcTable }

func (s *Summaries) table() *funcTable           { return &s.funcs }
func (*Summaries) AFact()                        {}
func (s *Summaries) String() string              { return fmt.Sprintf("summaries(%d bytes)", len(s.funcs.encoded)) }
func (s *Summaries) GobEncode() ([]byte, error)  { return wire.Seal(s.funcs.code) }
func (s *Summaries) GobDecode(data []byte) error { return wire.Unseal(data, s.funcs.code) }

// NewEngine returns an engine for a pass that requires [Analyzer], or nil if there
// is nothing to explore. newFact is nil if the rule has no facts.
func NewEngine(pass *analysis.Pass, rule paths.Rule, newFact func() Fact) *Engine {
	res := pass.ResultOf[Analyzer].(*Result)
	if res.fates == nil {
		return nil
	}
	e := &Engine{Pass: pass, Own: res.Own, rule: rule, imports: new(imports), summaries: map[string]*paths.Summary{}}
	if newFact != nil {
		for _, pkg := range directImports(pass) {
			if fact := newFact(); pass.ImportPackageFact(pkg, fact) {
				e.imports.add(pkg, *fact.table())
			}
		}
	}
	config := paths.Config{
		Inferrer: res.fates.Fork(func(name string) *fate.Summary {
			if fates := res.imports.fates(name); fates != nil {
				return fates
			}
			return e.imports.fates(name)
		}),
		Fset:     pass.Fset,
		Pkg:      pass.Pkg,
		Prog:     res.Pkg.Prog,
		Funcs:    res.Funcs,
		Imported: e.imported,

		WithoutKeys: ablation == "keys",
	}
	if pass.Module != nil {
		config.Module = pass.Module.Path
	}
	// Solving is too costly for the many packages that are only dependencies.
	if res.Own {
		config.Points, config.Spent = res.Pointer, e.spent
	}
	e.Engine = paths.New(config, rule)
	return e
}

func (e *Engine) imported(name string) *paths.Summary {
	s, ok := e.summaries[name]
	if !ok {
		s = decode(e.imports.find(name).summary, func(s *paths.Summary, c *wire.Codec) { s.Code(c, e.rule) })
		e.summaries[name] = s
	}
	return s
}

func (e *Engine) spent(fn *ssa.Function) {
	if fn.Syntax() != nil {
		report.Budget(e.Pass, fn.Pos(), fn.RelString(e.Pkg)+" is over the budget for paths, so it is checked only in part")
	}
}

// An exporter gathers the functions of a rule's fact.
type exporter struct {
	*Engine
	worth func(*fate.Callee) bool
	funcs map[string]funcFact
}

// Export exports fact, filled with the summaries of the functions that importers
// can call and that are worth the cost.
func (e *Engine) Export(fact Fact, worth func(*fate.Callee) bool) {
	ex := exporter{e, worth, map[string]funcFact{}}
	for _, fn := range exported(e.Pass, e.Funcs) {
		if callee := e.Static(fn); ex.summary(callee) != nil {
			ex.add(callee)
		}
		for result := range fn.Signature.Results().Variables() {
			ex.relay(result.Type())
		}
	}
	for _, name := range e.Pkg.Scope().Names() {
		if s, ok := e.Pkg.Scope().Lookup(name).Type().Underlying().(*types.Struct); ok {
			for field := range s.Fields() {
				if field.Exported() || field.Embedded() {
					ex.relay(field.Type())
				}
			}
		}
	}
	*fact.table() = newFuncTable(e.Pkg, ex.funcs)
	e.Pass.ExportPackageFact(fact)
}

func (ex exporter) summary(callee *fate.Callee) *paths.Summary {
	if fatesOf(ex.Inferrer, callee) == nil || callee.Body != nil && !ex.worth(callee) {
		return nil
	}
	return ex.Summary(callee)
}

func (ex exporter) add(callee *fate.Callee) {
	fates := fatesOf(ex.Inferrer, callee)
	if _, done := ex.funcs[callee.Name]; done || fates == nil {
		return
	}
	f, s := funcFact{name: []byte(callee.Name), fates: wire.Encode(fates.Code)}, ex.summary(callee)
	if s != nil {
		f.summary = wire.Encode(func(c *wire.Codec) { s.Code(c, ex.rule) })
	}
	if ex.funcs[callee.Name] = f; s != nil {
		ex.addNamedBy(s)
	}
}

// relay passes on what is known of the methods of t, a type that importers can
// come by without importing its package.
func (ex exporter) relay(t types.Type) {
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		t = ptr.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != ex.Pkg && !IsStandard(ex.Pass) && ex.CanHold(t) {
		ex.relayMethods(gotypes.WithoutTypeArgs(named.String()))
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
func (ex exporter) addNamedBy(s *paths.Summary) {
	for _, k := range s.Keys {
		if k.Op == key.Closure {
			ex.add(ex.Function(k.Name))
		}
		if k.Op != key.Box || k.Flags&key.Reference == 0 {
			continue
		}
		ex.relayMethods(gotypes.WithoutTypeArgs(k.Name))
		if typ := ex.Type(k.Name); typ != nil {
			for selection := range ex.Prog.MethodSets.MethodSet(typ).Methods() {
				if !selection.Obj().Exported() {
					continue
				}
				if callee, _ := ex.Method(k.Name, selection.Obj().Name()); callee != nil && callee.Body != nil && !callee.HasKnownReceiver() {
					ex.add(callee)
				}
			}
		}
	}
}

// Callers returns the functions outside tests that call each function directly, once for each call.
func Callers(pass *analysis.Pass) map[*ssa.Function][]*ssa.Function {
	callers := make(map[*ssa.Function][]*ssa.Function)
	for _, fn := range pass.ResultOf[Analyzer].(*Result).Funcs {
		if fn.Syntax() == nil || gotypes.InTestFile(pass.Fset, fn.Pos()) {
			continue
		}
		for instr := range gotypes.Instructions(fn) {
			if call, ok := instr.(ssa.CallInstruction); ok && call.Common().StaticCallee() != nil {
				callee := cmp.Or(call.Common().StaticCallee().Origin(), call.Common().StaticCallee())
				callers[callee] = append(callers[callee], fn)
			}
		}
	}
	return callers
}
