// Package explore runs the path engine within an analysis pass.
//
// [Analyzer] carries the fates of functions, and the user's declarations, from
// each package to its importers. A rule's own pass requires it and calls
// [NewEngine]. If the rule's summaries are to cross packages, that pass also has
// a fact type that embeds [Summaries], and calls [Engine.Export].
package explore

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/protocol/infer"
	"github.com/aliasvet/aliasvet/internal/wire"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// Analyzer summarizes what functions do with their arguments. Its result is a [*Result].
var Analyzer = &analysis.Analyzer{
	Name:       "fates",
	Doc:        "summarize what functions do with their arguments",
	Run:        run,
	Requires:   []*analysis.Analyzer{pointsto.Analyzer},
	ResultType: reflect.TypeFor[*Result](),
	FactTypes:  []analysis.Fact{new(fatesFact)},
}

// ablation names what the rules are to do without, "keys" or "pointsto", in order
// to measure what it adds. Only the linker's -X flag sets it.
var ablation string

var declared protocol.Flag

// AddFlag gives a check the flag that declares protocols. All checks share its value.
func AddFlag(check *analysis.Analyzer) {
	check.Flags.Var(&declared, "protocols",
		"comma-separated `declarations` for code you cannot annotate, such as opens:example.com/pool.Get,closes:(*example.com/pool.Lease).Return")
}

// A Result is what every rule starts from.
type Result struct {
	*pointsto.Result

	// Problems lists the malformed declarations.
	Problems []protocol.Problem

	// Inferred holds the protocols of the package, and of those that it can call.
	Inferred infer.Tables

	fates   *fate.Inferrer // nil if there is nothing to explore
	imports *imports
}

// Fates returns an inferrer for the use of one pass.
func (r *Result) Fates() *fate.Inferrer { return r.fates.Fork(r.imports.fates) }

// A fatesFact describes the exported functions of a package.
type fatesFact struct {
	funcs        funcTable
	inferred     []inferredTable
	declarations []protocol.Declaration // of the package and all below it; sorted
}

func (*fatesFact) AFact()                        {}
func (f *fatesFact) String() string              { return fmt.Sprintf("fates(%d bytes)", len(f.funcs.encoded)) }
func (f *fatesFact) GobEncode() ([]byte, error)  { return wire.Seal(f.code) }
func (f *fatesFact) GobDecode(data []byte) error { return wire.Unseal(data, f.code) }

func (f *fatesFact) code(c *wire.Codec) {
	f.funcs.code(c)
	wire.Slice(c, &f.inferred, codeInferred)
	wire.Slice(c, &f.declarations, func(c *wire.Codec, d *protocol.Declaration) {
		wire.Text(c, &d.Verb)
		wire.Text(c, &d.Func)
		wire.Text(c, &d.Param)
	})
}

func run(pass *analysis.Pass) (any, error) {
	res := &Result{Result: pass.ResultOf[pointsto.Analyzer].(*pointsto.Result), Inferred: infer.Tables{}, imports: new(imports)}
	if ablation == "pointsto" {
		res.Result = &pointsto.Result{Pkg: res.Pkg, Funcs: res.Funcs, Own: res.Own, Pointer: new(pointer.Result)}
	}
	if res.Pkg == nil || len(pass.Files) == 0 {
		return res, nil
	}
	decls, problems := protocol.Directives(pass.Files, pass.TypesInfo)
	for _, pkg := range directImports(pass) {
		if fact := new(fatesFact); pass.ImportPackageFact(pkg, fact) {
			res.imports.add(pkg, fact.funcs)
			decls = append(decls, fact.declarations...)
			for _, t := range fact.inferred {
				res.Inferred[t.path] = infer.Decode(t.encoded)
			}
		}
	}
	slices.SortFunc(decls, protocol.Declaration.Compare)
	decls = slices.Compact(decls)

	res.Problems = problems
	for _, pkg := range append(slices.Clone(pass.Pkg.Imports()), pass.Pkg) {
		for _, err := range declared.Check(pkg) {
			res.Problems = append(res.Problems, protocol.Problem{Pos: pass.Files[0].Package, Message: err.Error()})
		}
	}

	set := protocol.NewSet(slices.Concat(decls, declared))
	contain.Do("package "+pass.Pkg.Path(), func() {
		res.Inferred[pass.Pkg.Path()] = infer.Infer(infer.Package{Pkg: res.Pkg, Funcs: res.Funcs, Files: pass.Files, Declared: set, Imports: res.Inferred})
	})
	res.fates = fate.New(set, res.Inferred, res.imports.fates)
	funcs := map[string]funcFact{}
	for _, fn := range exported(pass, res.Funcs) {
		callee := res.fates.Static(fn)
		if fates := fatesOf(res.fates, callee); fates != nil {
			funcs[callee.Name] = funcFact{name: []byte(callee.Name), fates: wire.Encode(fates.Code)}
		}
	}
	pass.ExportPackageFact(&fatesFact{newFuncTable(pass.Pkg, funcs), relayed(pass.Pkg, res.Inferred), decls})
	return res, nil
}

// fatesOf is [fate.Inferrer.Of], for callers outside any contained work.
func fatesOf(in *fate.Inferrer, callee *fate.Callee) (fates *fate.Summary) {
	contain.Do(callee.Name, func() { fates = in.Of(callee) })
	return fates
}

// exported returns those of funcs that importers can call.
func exported(pass *analysis.Pass, funcs []*ssa.Function) []*ssa.Function {
	if pass.Pkg.Name() == "main" {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(funcs), func(fn *ssa.Function) bool {
		isTest := fn.Signature.Recv() == nil && (strings.HasPrefix(fn.Name(), "Test") || strings.HasPrefix(fn.Name(), "Benchmark")) &&
			gotypes.InTestFile(pass.Fset, fn.Pos())
		return fn.Object() == nil || !fn.Object().Exported() || fn.Parent() != nil || isTest
	})
}

// IsStandard reports whether the package belongs to the standard library.
func IsStandard(pass *analysis.Pass) bool {
	m := pass.Module
	return m == nil || m.Path == "" || m.Path == "std" || m.Path == "cmd"
}
