package lower

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// members returns the members of pkg, sorted by name.
func members(pkg *ssa.Package) []ssa.Member {
	var list []ssa.Member
	for _, name := range slices.Sorted(maps.Keys(pkg.Members)) {
		list = append(list, pkg.Members[name])
	}
	return list
}

// Declare names the functions and methods that pkg declares, and returns them.
func (l *Lowerer) Declare(pkg *ssa.Package) []*ssa.Function {
	funcs := declared(pkg)
	for _, fn := range funcs {
		l.Name(fn)
	}
	return funcs
}

func declared(pkg *ssa.Package) (funcs []*ssa.Function) {
	for _, member := range members(pkg) {
		switch member := member.(type) {
		case *ssa.Function:
			funcs = append(funcs, member)
		case *ssa.Type:
			if named, ok := member.Type().(*types.Named); ok {
				for method := range named.Methods() {
					if fn := pkg.Prog.FuncValue(method); fn != nil && method.Name() != "_" {
						funcs = append(funcs, fn)
					}
				}
			}
		}
	}
	return funcs
}

// Model returns the model of a symbol, or nil if it has none or its function has not been named.
func (l *Lowerer) Model(symbol string) *constraint.Func {
	if !model.Has(symbol) {
		return nil
	}
	if fn := l.funcs[model.Base(symbol)]; fn != nil && l.models[symbol] == nil {
		l.models[symbol] = model.Func(l.conv, symbol, fn.Object().(*types.Func))
	}
	return l.models[symbol]
}

// Assumed is like [Lowerer.Model] for a function whose package has not been analyzed.
func (l *Lowerer) Assumed(symbol string) *constraint.Func {
	if l.models[symbol] == nil {
		var obj *types.Func
		if fn := l.funcs[model.Base(symbol)]; fn != nil {
			obj, _ = fn.Object().(*types.Func)
		}
		l.models[symbol] = model.Assumed(l.conv, symbol, obj)
	}
	return l.models[symbol]
}

// Symbols returns the functions, variables and types of pkg that pick selects.
func (l *Lowerer) Symbols(pkg *ssa.Package, pick func(ssa.Member) bool) (symbols constraint.Symbols) {
	for _, member := range members(pkg) {
		if pick(member) {
			l.AddSymbol(&symbols, member)
		}
	}
	return symbols
}

// AddSymbol adds a member of any package to symbols. Of a constant, the type matters.
func (l *Lowerer) AddSymbol(symbols *constraint.Symbols, member ssa.Member) {
	switch member := member.(type) {
	case *ssa.Function:
		symbols.Funcs = append(symbols.Funcs, constraint.Member{Name: l.Name(member), Type: l.conv.Type(member.Signature)})
	case *ssa.Global:
		symbols.Vars = append(symbols.Vars, constraint.Member{Name: l.GlobalName(member), Type: l.conv.Type(member.Type()).Elem()})
	case *ssa.Type, *ssa.NamedConst:
		if t := l.conv.Type(member.Type()); t.Kind != symtype.Basic && !slices.Contains(symbols.Types, t) {
			symbols.Types = append(symbols.Types, t)
		}
	}
}

// GlobalName returns the symbol of a package-level variable.
func (l *Lowerer) GlobalName(g *ssa.Global) string {
	name := l.conv.Path(g.Pkg.Pkg) + "." + g.Name()
	l.globals[name] = g
	return name
}

// LookupGlobal returns the variable of a symbol, or nil if it has not been named.
func (l *Lowerer) LookupGlobal(symbol string) *ssa.Global { return l.globals[symbol] }

// Exported returns the exported members of pkg that are declared in its test
// files, or else in its other files.
func (l *Lowerer) Exported(pkg *ssa.Package, test bool) constraint.Symbols {
	return l.Symbols(pkg, func(m ssa.Member) bool {
		return token.IsExported(m.Name()) && gotypes.InTestFile(pkg.Prog.Fset, m.Pos()) == test
	})
}

// Unset returns the func and interface fields of the exported struct types that
// funcs do nothing with but read. Whoever makes such a struct cannot set them.
func Unset(exported []*symtype.Type, funcs []*constraint.Func) (unset []constraint.FieldRef) {
	written := make(map[constraint.FieldRef]bool)
	for _, fn := range funcs {
		if !fn.Test {
			for field := range fn.Writes() {
				written[field] = true
			}
		}
	}
	for _, t := range exported {
		if u := t.Underlying(); u.Kind == symtype.Struct && !t.Generic() {
			for i, m := range u.Members {
				callable := u.Elems[i].IsInterface() || u.Elems[i].Underlying().Kind == symtype.Func
				if callable && !m.ID.Exported() && !written[constraint.FieldRef{Struct: u, Index: i}] {
					unset = append(unset, constraint.FieldRef{Struct: t, Index: i})
				}
			}
		}
	}
	return unset
}
