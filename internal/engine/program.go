package engine

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/lower"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// A program links to the bodies of a whole SSA program.
type program struct {
	*lower.Lowerer
	foreign

	prog     *ssa.Program
	sealed   map[string]bool
	declared int  // functions
	partial  bool // some package has no bodies

	models   map[string]*constraint.Func
	expanded map[*symtype.Type]bool
}

func link(prog *ssa.Program) *program {
	p := &program{
		Lowerer:  lower.New(symtype.NewConverter(prog.Fset), nil),
		prog:     prog,
		sealed:   make(map[string]bool),
		models:   make(map[string]*constraint.Func),
		expanded: make(map[*symtype.Type]bool),
	}
	// The variants of a package that a test makes differ in their members.
	packages := slices.SortedFunc(slices.Values(prog.AllPackages()), func(a, b *ssa.Package) int {
		return cmp.Or(cmp.Compare(a.Pkg.Path(), b.Pkg.Path()), len(a.Members)-len(b.Members))
	})
	for _, pkg := range packages {
		seen := len(pkg.Func("init").Blocks) > 0
		p.sealed[p.Converter().Path(pkg.Pkg)] = seen
		p.partial = p.partial || !seen && pkg.Pkg != types.Unsafe
	}
	for _, pkg := range packages {
		funcs := p.Declare(pkg)
		p.declared += len(funcs)
		p.scan(pkg, funcs)
	}
	p.bind(packages)
	p.Standard = p.isStandard
	return p
}

// Func implements [constraint.Linker].
func (p *program) Func(symbol string, typeArgs []*symtype.Type) *constraint.Func {
	if fn := p.model(symbol); fn != nil {
		return fn
	}
	fn := p.Lookup(model.Base(symbol), typeArgs)
	if fn == nil {
		return nil
	}
	body := p.Lowered(fn)
	if body == nil {
		body = p.Body(fn)
		p.complete(body)
	}
	return body.Func
}

// model returns what stands in for the body of a symbol, or nil.
func (p *program) model(symbol string) *constraint.Func {
	fn, ok := p.models[symbol]
	if !ok {
		fn = p.newModel(symbol)
		p.models[symbol] = fn
	}
	return fn
}

func (p *program) newModel(symbol string) *constraint.Func {
	conv := p.Converter()
	if symbol == model.Faults {
		return model.FaultsFunc(conv, p.runtime())
	}
	fn := p.Lookup(model.Base(symbol), nil)
	if fn == nil || fn.Object() == nil || lower.IsWrapper(fn) {
		return nil
	}
	obj := fn.Object().(*types.Func)
	if !model.IsBody(symbol) {
		if modeled := model.Whole(conv, symbol, obj); modeled != nil {
			return modeled
		}
	}
	switch target := p.targets[fn]; {
	case len(fn.Blocks) > 0:
		return nil
	case target != nil:
		return model.Forward(conv, symbol, obj, p.Name(target))
	}
	return model.Bodiless(conv, symbol, obj, p.inAssembly[fn], p.callbacks(fn))
}

// runtime returns the packages of the runtime, or nil if the program does not import it.
func (p *program) runtime() (packages []*types.Package) {
	if runtime := p.prog.ImportedPackage("runtime"); runtime != nil {
		for _, pkg := range imported([]*ssa.Package{runtime}) {
			if isRuntime(pkg) {
				packages = append(packages, pkg.Pkg)
			}
		}
	}
	return packages
}

// complete does for a new body what only a whole program needs.
func (p *program) complete(body *lower.Body) {
	for i, instr := range body.Instrs {
		if boxing, ok := instr.(*ssa.MakeInterface); ok && body.Func.Ops[i].Kind == constraint.Box {
			p.expand(body.Func.Ops[i].Type, boxing.X.Type())
		}
	}
	model.Blind(body.Func)
	body.Instrs = append(body.Instrs, make([]ssa.Instruction, len(body.Func.Ops)-len(body.Instrs))...)
}

// expand names the instances of generic methods that a value of type t has, if
// go/ssa gives them bodies of their own. It makes them only when asked.
func (p *program) expand(sym *symtype.Type, t types.Type) {
	if p.expanded[sym] || sym.Generic() {
		return
	}
	p.expanded[sym] = true
	if !slices.ContainsFunc(sym.Methods(), func(sel symtype.Selection) bool { return len(sel.Recv.Elems) > 0 }) {
		return
	}
	for sel := range p.prog.MethodSets.MethodSet(t).Methods() {
		method := sel.Obj().(*types.Func)
		if recv := method.Signature().Recv().Type(); method.Origin() != method && !types.IsInterface(recv) {
			if fn := p.prog.LookupMethod(recv, method.Pkg(), method.Name()); fn != nil && lower.IsExpanded(fn) {
				p.Name(fn)
			}
		}
	}
}
