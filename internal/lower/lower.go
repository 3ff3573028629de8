// Package lower turns functions in SSA form into constraints.
//
// A generic function is lowered once, in terms of its type parameters; the
// solver binds them. What has no faithful translation becomes "unknown".
package lower

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// A Lowerer lowers the functions of one SSA program, each once and on demand.
type Lowerer struct {
	// Standard, if set, reports whether a package is part of the Go distribution.
	Standard func(*ssa.Package) bool

	conv   *symtype.Converter
	checks *Checks

	names   map[*ssa.Function]string
	funcs   map[string]*ssa.Function
	bodies  map[*ssa.Function]*Body
	globals map[string]*ssa.Global
	models  map[string]*constraint.Func

	// A body is built in these buffers and copied out at its exact size.
	ops    []constraint.Op
	instrs []ssa.Instruction
}

// Checks holds what lowering needs in order to record, beyond pointer flow, the
// flags and branch conditions by which a check tells whether an op is guarded.
type Checks struct {
	// Own reports whether a package is the user's.
	Own func(*types.Package) bool

	// Unseen reports whether a file left out of the build assigns a field of this name.
	Unseen func(field string) bool

	// Forms returns the [Forms] of a package, if they are at hand.
	Forms func(*types.Package) []string
}

// A Body ties the constraints of a function to its SSA form.
type Body struct {
	Func *constraint.Func
	SSA  *ssa.Function

	// Vars maps values to their variables. It lacks those that are not tracked,
	// and those that no constraint needed.
	Vars map[ssa.Value]constraint.Var

	// Instrs holds the instruction behind each of Func.Ops, or nil.
	Instrs []ssa.Instruction
}

// New returns a Lowerer. If checks is nil, it lowers pointer flow only.
func New(conv *symtype.Converter, checks *Checks) *Lowerer {
	return &Lowerer{
		conv:    conv,
		checks:  checks,
		names:   make(map[*ssa.Function]string),
		funcs:   make(map[string]*ssa.Function),
		globals: make(map[string]*ssa.Global),
		models:  make(map[string]*constraint.Func),
		bodies:  make(map[*ssa.Function]*Body),
	}
}

// Name returns the symbol of fn, by which [Lowerer.Lookup] finds it from now on.
func (l *Lowerer) Name(fn *ssa.Function) string {
	if name, ok := l.names[fn]; ok {
		return name
	}
	var name string
	switch obj, _ := fn.Object().(*types.Func); {
	case fn.Parent() != nil:
		name = l.Name(fn.Parent()) + fn.Name()[strings.LastIndexByte(fn.Name(), '$'):]
	case fn.Origin() != nil:
		name = instanceName(l.Name(fn.Origin()), l.typeList(fn.TypeArgs()))
	case obj == nil || fn.Signature.Recv() == nil && obj.Name() == "init":
		name = l.conv.Path(fn.Pkg.Pkg) + "." + fn.Name()
	default:
		name = l.conv.Func(obj)
	}
	l.register(fn, name)
	return name
}

func (l *Lowerer) register(fn *ssa.Function, name string) {
	l.names[fn], l.funcs[name] = name, fn
}

func instanceName(origin string, typeArgs []*symtype.Type) string {
	return fmt.Sprintf("%s[%x]", origin, symtype.Key(typeArgs))
}

// Lookup returns the function of the given symbol, or nil if it has not been
// named. It prefers an instance that the SSA builder has expanded.
func (l *Lowerer) Lookup(name string, typeArgs []*symtype.Type) *ssa.Function {
	if len(typeArgs) > 0 {
		if fn := l.funcs[instanceName(name, typeArgs)]; fn != nil {
			return fn
		}
	}
	return l.funcs[name]
}

// IsExpanded reports whether fn is an instance of a generic function with a body of its own.
func IsExpanded(fn *ssa.Function) bool { return strings.HasPrefix(fn.Synthetic, "instance of ") }

// IsWrapper reports whether go/ssa made fn up to adapt a method.
func IsWrapper(fn *ssa.Function) bool {
	return fn.Syntax() == nil && fn.Pkg == nil && fn.Origin() == nil && len(fn.Blocks) > 0
}

// Lowered returns the body of fn if it has been lowered, and otherwise nil.
func (l *Lowerer) Lowered(fn *ssa.Function) *Body { return l.bodies[fn] }

// Source returns the body that fn was lowered from, or nil.
func (l *Lowerer) Source(fn *constraint.Func) *Body {
	if body := l.bodies[l.funcs[fn.Name]]; body != nil && body.Func == fn {
		return body
	}
	return nil
}

// Converter returns the source of the Lowerer's symbols.
func (l *Lowerer) Converter() *symtype.Converter { return l.conv }

// Body lowers fn. A function without a body, or one whose lowering fails, is
// treated as unseen code.
func (l *Lowerer) Body(fn *ssa.Function) *Body {
	if body, ok := l.bodies[fn]; ok {
		return body
	}
	f := l.start(fn)
	if len(fn.Blocks) == 0 || !contain.Do(f.Func.Name, f.lower) {
		f = l.start(fn)
		f.Opaque(constraint.NoBody)
		if len(fn.Blocks) == 0 {
			f.Assembly(l.conv.Type(fn.Signature))
		}
		f.attribute(nil)
	}
	l.ops, f.Func.Ops = f.Func.Ops, slices.Clone(f.Func.Ops)
	l.instrs, f.body.Instrs = f.body.Instrs, slices.Clone(f.body.Instrs)
	l.bodies[fn] = f.body
	return f.body
}

// start declares the variables through which fn meets its callers.
func (l *Lowerer) start(fn *ssa.Function) *function {
	l.conv.Number(fn.Signature)
	name := l.Name(fn)
	out := &constraint.Func{Name: name, Pkg: constraint.PkgOf(name), Test: gotypes.InTestFile(fn.Prog.Fset, fn.Pos()), Ops: l.ops[:0]}
	if IsWrapper(fn) {
		out.Origin = constraint.Derived
	}
	if recv := fn.Signature.Recv(); recv != nil {
		out.Recv = l.conv.Type(recv.Type())
	}
	f := &function{
		Lowerer: l,
		Builder: constraint.NewBuilder(out, l.conv.Type(fn.Signature)),
		fn:      fn,
		body:    &Body{Func: out, SSA: fn, Vars: make(map[ssa.Value]constraint.Var), Instrs: l.instrs[:0]},
	}
	for i, param := range fn.Params {
		f.define(param, out.Params[i])
	}
	for _, free := range fn.FreeVars {
		v := f.VarFor(f.typeOf(free))
		out.Free = append(out.Free, v)
		f.define(free, v)
	}
	return f
}

func (l *Lowerer) typeList(list []types.Type) []*symtype.Type {
	var out []*symtype.Type
	for _, t := range list {
		out = append(out, l.conv.Type(t))
	}
	return out
}
