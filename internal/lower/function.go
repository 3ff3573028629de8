package lower

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// A function is the state of lowering one function.
type function struct {
	*Lowerer
	*constraint.Builder

	fn   *ssa.Function
	body *Body

	tuples   map[ssa.Value][]constraint.Var
	computed constraint.Var // stands for every flag that is not a constant
	wrappers int
	emitted  map[repeat]constraint.Var
	stored   map[string]bool // access paths
	made     map[*symtype.Type]int
	index    int // of the current instruction in its block
}

func (f *function) lower() {
	live := f.liveBlocks()
	// In dominator order each value is defined before its uses, except in φ-nodes.
	var phis []*ssa.Phi
	for _, block := range f.fn.DomPreorder() {
		if !live[block.Index] {
			continue
		}
		f.Block = int32(block.Index)
		for i, instr := range block.Instrs {
			if phi, ok := instr.(*ssa.Phi); ok {
				phis = append(phis, phi)
				f.define(phi, f.result(phi.Type()))
				continue
			}
			f.index, f.Pos = i, position(instr)
			f.instruction(instr)
			f.attribute(instr)
		}
	}
	for _, phi := range phis {
		f.phi(phi, live)
	}
	if f.fn.Synthetic == "package initializer" {
		f.clearGlobals()
	}
	if f.checks != nil && len(f.fn.Blocks) > 1 {
		f.flow()
	} else {
		for i := range f.Func.Ops {
			f.Func.Ops[i].Block = 0
		}
	}
	f.attribute(nil)
}

// attribute records instr as the source of the ops emitted since the last call.
func (f *function) attribute(instr ssa.Instruction) {
	for len(f.body.Instrs) < len(f.Func.Ops) {
		f.body.Instrs = append(f.body.Instrs, instr)
	}
}

// liveBlocks marks the blocks to lower. Those behind a false constant are left
// out, except for the checks: the constant may differ in another build.
func (f *function) liveBlocks() []bool {
	live := make([]bool, len(f.fn.Blocks))
	var visit func(*ssa.BasicBlock)
	visit = func(block *ssa.BasicBlock) {
		if block == nil || live[block.Index] {
			return
		}
		live[block.Index] = true
		succs := block.Succs
		if branch, ok := block.Instrs[len(block.Instrs)-1].(*ssa.If); ok && f.checks == nil {
			if c, ok := branch.Cond.(*ssa.Const); ok && isZero(c) {
				succs = succs[1:]
			} else if ok {
				succs = succs[:1]
			}
		}
		for _, succ := range succs {
			visit(succ)
		}
	}
	visit(f.fn.Blocks[0])
	visit(f.fn.Recover)
	return live
}

func (f *function) phi(phi *ssa.Phi, live []bool) {
	dst := f.body.Vars[phi]
	if dst == 0 || dst == f.computed {
		return
	}
	f.Pos = phi.Pos()
	for i, edge := range phi.Edges {
		if pred := phi.Block().Preds[i]; live[pred.Index] {
			f.Block = int32(pred.Index)
			f.Copy(dst, f.value(edge))
		}
	}
	f.attribute(phi)
}

func (f *function) define(v ssa.Value, x constraint.Var) {
	if x != 0 {
		f.body.Vars[v] = x
	}
}

func (f *function) defineTuple(v ssa.Value, vars ...constraint.Var) {
	if f.tuples == nil {
		f.tuples = make(map[ssa.Value][]constraint.Var)
	}
	f.tuples[v] = vars
}

func (f *function) typeOf(v ssa.Value) *symtype.Type { return f.conv.Type(v.Type()) }

// target returns the type of what a pointer, slice, map or channel points to.
func (f *function) target(v ssa.Value) *symtype.Type { return f.conv.Type(coreType(v.Type())).Target() }

// ignores reports whether values of t are flags that need not be followed.
func (f *function) ignores(t *symtype.Type) bool { return f.checks == nil && t.Flag() }

// result returns a variable to receive a value of type t.
func (f *function) result(t types.Type) constraint.Var {
	sym := f.conv.Type(t)
	if f.ignores(sym) {
		return f.unknownFlag()
	}
	return f.VarFor(sym)
}

// scalar returns the variable for a computed value of type t, which holds no pointer.
func (f *function) scalar(t types.Type) constraint.Var {
	if !f.conv.Type(t).Tracked() {
		return 0
	}
	return f.unknownFlag()
}

func (f *function) unknownFlag() constraint.Var {
	if f.computed == 0 {
		f.computed = f.Unknown(f.Var(), constraint.Computed)
	}
	return f.computed
}

// value returns the variable of an operand. A function gets a new one at each
// use, so that the op lies in the block that uses them.
func (f *function) value(v ssa.Value) constraint.Var {
	switch v := v.(type) {
	case *ssa.Const:
		return f.constant(v)
	case *ssa.Function:
		return f.closure(v, nil, v.Type())
	case *ssa.Global:
		if f.body.Vars[v] == 0 {
			f.define(v, f.Emit(constraint.Op{Kind: constraint.Global, Dst: f.Var(), Name: f.GlobalName(v), Type: f.target(v)}))
		}
	}
	return f.body.Vars[v]
}

func (f *function) values(list []ssa.Value) []constraint.Var {
	if len(list) == 0 {
		return nil
	}
	vars := make([]constraint.Var, len(list))
	for i, v := range list {
		vars[i] = f.value(v)
	}
	return vars
}

func (f *function) constant(c *ssa.Const) constraint.Var {
	switch t := f.typeOf(c); {
	case !t.Tracked():
		return 0
	case f.ignores(t):
		return f.unknownFlag()
	case isZero(c) && (f.checks == nil || t.Flag() || f.inTable(t)):
		return f.once(constraint.Op{Kind: constraint.Nil, Type: t})
	case isZero(c):
		return f.Nil(f.Var(), t, constraint.Written) // a message may point to it
	case t.Flag():
		return f.once(constraint.Op{Kind: constraint.Const, Name: constName(c)})
	}
	return f.unknownFlag()
}

// closure emits the function value fn with the given captured variables.
func (f *function) closure(fn *ssa.Function, free []ssa.Value, t types.Type) constraint.Var {
	name, typeArgs := f.refer(fn)
	args := f.values(free)
	return f.Emit(constraint.Op{Kind: constraint.Closure, Dst: f.Var(), Name: name, Types: typeArgs, Args: args, Type: f.conv.Type(t)})
}

// refer returns the symbol and type arguments by which to link to fn.
func (f *function) refer(fn *ssa.Function) (string, []*symtype.Type) {
	switch {
	case IsWrapper(fn):
		// A wrapper may mention our type parameters, so it counts as our literal.
		if f.names[fn] == "" {
			f.wrappers++
			f.register(fn, fmt.Sprintf("%s$wrapper%d", f.Func.Name, f.wrappers))
		}
		return f.names[fn], f.typeParams()
	case fn.Parent() != nil:
		return f.Name(fn), f.typeParams()
	case fn.Origin() != nil:
		if IsExpanded(fn) {
			f.Name(fn)
		}
		return f.Name(fn.Origin()), f.typeList(fn.TypeArgs())
	}
	return f.Name(fn), nil
}

// typeParams returns the type parameters in scope.
func (f *function) typeParams() []*symtype.Type {
	top := f.fn
	for top.Parent() != nil {
		top = top.Parent()
	}
	if top.Origin() != nil {
		return nil // an expanded instance
	}
	var params []*symtype.Type
	for tp := range top.TypeParams().TypeParams() {
		params = append(params, f.conv.Type(tp))
	}
	return params
}

// position returns where instr is. Implicit operations take the place of their first use.
func position(instr ssa.Instruction) token.Pos {
	for range 3 {
		v, ok := instr.(ssa.Value)
		if instr.Pos().IsValid() || !ok || len(*v.Referrers()) == 0 {
			break
		}
		instr = (*v.Referrers())[0]
	}
	return instr.Pos()
}

func isZero(c *ssa.Const) bool {
	if c.Value == nil {
		return true
	}
	switch c.Value.Kind() {
	case constant.Bool:
		return !constant.BoolVal(c.Value)
	case constant.String:
		return constant.StringVal(c.Value) == ""
	case constant.Int:
		return constant.Sign(c.Value) == 0
	}
	return false
}

// constName returns the name of a flag constant, which is "" for zero.
func constName(c *ssa.Const) string {
	if isZero(c) {
		return ""
	}
	return c.Value.ExactString()
}
