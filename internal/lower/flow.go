package lower

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// flow records the control flow graph and classifies each branch condition.
func (f *function) flow() {
	blocks := make([]constraint.Block, len(f.fn.Blocks))
	for i, block := range f.fn.Blocks {
		out := &blocks[i]
		out.Fails = fails(block)
		for _, succ := range block.Succs {
			out.Succs = append(out.Succs, int32(succ.Index))
		}
		if branch, ok := block.Instrs[len(block.Instrs)-1].(*ssa.If); ok {
			test, holds := f.classify(branch.Cond, block)
			out.Test = test
			if !holds {
				slices.Reverse(out.Succs)
			}
		}
	}
	f.Func.Blocks = blocks
}

func fails(block *ssa.BasicBlock) bool {
	switch last := block.Instrs[len(block.Instrs)-1].(type) {
	case *ssa.Panic:
		return true
	case *ssa.Return:
		fn := block.Parent()
		quits := fn.Name() == "main" && fn.Pkg != nil && fn.Pkg.Pkg.Name() == "main" && len(fn.Params) == 0
		return quits || mayFail(last) && gotypes.IsError(last.Results[len(last.Results)-1].Type())
	}
	return false
}

// endsLoop reports whether the branch of block decides if a loop goes on.
func endsLoop(block *ssa.BasicBlock) bool {
	// Blocks get fused and loops rotated, but a body keeps its name.
	return slices.ContainsFunc(block.Succs, func(succ *ssa.BasicBlock) bool {
		return succ.Comment == "for.body" || strings.HasPrefix(succ.Comment, "range") && strings.HasSuffix(succ.Comment, ".body")
	}) || block.Comment == "for.loop"
}

// classify returns a test that equals cond, or its negation if holds is false.
func (f *function) classify(cond ssa.Value, block *ssa.BasicBlock) (test constraint.Test, holds bool) {
	plain := constraint.Test{Kind: constraint.Data}
	if endsLoop(block) {
		plain.Kind = constraint.Loop
	}
	switch cond := cond.(type) {
	case *ssa.Const:
		return constraint.Test{Kind: constraint.Always}, !isZero(cond)
	case *ssa.UnOp:
		if cond.Op == token.NOT {
			test, holds = f.classify(cond.X, block)
			return test, !holds
		}
		if g, ok := cond.X.(*ssa.Global); ok && g.Name() == "init$guard" {
			return constraint.Test{Kind: constraint.Always}, false
		}
	case *ssa.BinOp:
		return f.comparison(cond, block, plain)
	case *ssa.Extract:
		return f.commaOK(cond, plain), true
	case *ssa.Call:
		if plain.Kind == constraint.Loop {
			return plain, true
		} else if f.testsData(&cond.Call) {
			return f.examines(cond.Call.Args...), true
		}
	}
	return constraint.Test{Kind: constraint.Equals, Var: f.body.Vars[cond], Name: "true"}, true
}

// examines returns a test of data, of which one operand may be an error.
func (f *function) examines(operands ...ssa.Value) constraint.Test {
	for _, v := range operands {
		if gotypes.IsError(v.Type()) && !isGlobalLoad(v) {
			return constraint.Test{Kind: constraint.Examines, Var: f.body.Vars[v]}
		}
	}
	return constraint.Test{Kind: constraint.Data}
}

// commaOK classifies the boolean part of a tuple.
func (f *function) commaOK(ok *ssa.Extract, plain constraint.Test) constraint.Test {
	// A lookup or an iteration finds nothing in a map whose elements are never set.
	content := func(m ssa.Value, elem constraint.Var) constraint.Var {
		if t := f.target(m); elem != 0 && t != nil && !t.Elems[len(t.Elems)-1].Flag() {
			return elem
		}
		return f.body.Vars[m]
	}
	switch tuple := ok.Tuple.(type) {
	case *ssa.TypeAssert:
		test := constraint.Test{Kind: constraint.IsType, Var: f.body.Vars[tuple.X], Type: f.conv.Type(tuple.AssertedType)}
		if extracts(tuple, 0) {
			test.Kind = constraint.HasType
		}
		return test
	case *ssa.Lookup:
		if _, constKey := tuple.Index.(*ssa.Const); constKey && !extracts(tuple, 0) {
			return constraint.Test{Kind: constraint.Guard} // a set of options
		}
		return constraint.Test{Kind: constraint.Present, Var: content(tuple.X, f.tuples[tuple][0])}
	case *ssa.Next:
		if !tuple.IsString {
			plain.Var = content(tuple.Iter.(*ssa.Range).X, f.tuples[tuple][2])
		}
	case *ssa.Call:
		if plain.Kind == constraint.Data && !extracts(tuple, 0) && !f.testsData(&tuple.Call) {
			return constraint.Test{Kind: constraint.Equals, Var: f.body.Vars[ok], Name: "true"}
		} else if plain.Kind == constraint.Data {
			return constraint.Test{Kind: constraint.Present, Var: f.body.Vars[ok]}
		}
	}
	return plain
}

// extracts reports whether part i of a tuple is used.
func extracts(tuple ssa.Value, i int) bool {
	return slices.ContainsFunc(*tuple.Referrers(), func(use ssa.Instruction) bool {
		part, ok := use.(*ssa.Extract)
		return ok && part.Index == i && len(*part.Referrers()) > 0
	})
}

func (f *function) comparison(cmp *ssa.BinOp, block *ssa.BasicBlock, plain constraint.Test) (test constraint.Test, holds bool) {
	x, y, op := cmp.X, cmp.Y, cmp.Op
	if _, ok := x.(*ssa.Const); ok {
		x, y, op = y, x, mirror[op]
	}
	equality := op == token.EQL || op == token.NEQ
	c, isConst := y.(*ssa.Const)
	guard := constraint.Test{Kind: constraint.Guard}

	if a, ok := x.(*ssa.Const); ok && isConst && a.Value != nil && c.Value != nil {
		return constraint.Test{Kind: constraint.Always}, constant.Compare(a.Value, op, c.Value)
	}
	switch t := f.typeOf(x); {
	case isConst && c.IsNil() && !gotypes.IsTypeParam(c.Type()):
		return f.nilTest(x, plain), op == token.NEQ
	case isConst && c.Value != nil && lengthOf(x) != nil:
		// The outcome for length zero is the one that an empty collection forces.
		test = constraint.Test{Kind: constraint.Present, Var: f.body.Vars[lengthOf(x)]}
		return test, !constant.Compare(constant.MakeInt64(0), op, c.Value)
	case plain.Kind == constraint.Loop:
		if op == token.LSS && lengthOf(y) != nil {
			plain.Var = f.body.Vars[lengthOf(y)]
		}
		return plain, true
	case isYieldState(x):
		return constraint.Test{Kind: constraint.Loop}, true
	case t.Flag() && isConst && equality:
		return constraint.Test{Kind: constraint.Equals, Var: f.body.Vars[x], Name: constName(c)}, op == token.EQL
	case gotypes.IsError(x.Type()):
		return f.examines(x, y), true
	case t.Tracked() && (isConst || equality):
		return guard, true
	case t.Flag() && (f.steers(x, false) || f.steers(y, false)), f.isSetting(x) && f.isSetting(y):
		return guard, true // a level against a threshold
	case isConst:
		tag := equality && !isZero(c)
		validation := !tag && slices.ContainsFunc(block.Succs, fails)
		if !validation && f.steers(x, tag) {
			return guard, true
		}
	case equality && (isGlobalLoad(x) && f.steers(y, true) || isGlobalLoad(y) && f.steers(x, true)):
		return guard, true
	}
	return plain, true
}

var mirror = map[token.Token]token.Token{
	token.EQL: token.EQL, token.NEQ: token.NEQ,
	token.LSS: token.GTR, token.GTR: token.LSS,
	token.LEQ: token.GEQ, token.GEQ: token.LEQ,
}

func (f *function) nilTest(x ssa.Value, plain constraint.Test) constraint.Test {
	test := constraint.Test{Kind: constraint.NotNil, Var: f.body.Vars[x], Type: f.typeOf(x)}
	if _, ok := x.(*ssa.Const); ok {
		// A variable that is never assigned.
		test.Var = f.value(x)
	}
	if plain.Kind == constraint.Loop {
		test.Kind = constraint.Loop
	} else if gotypes.IsError(x.Type()) {
		test.Kind = constraint.Failed
	}
	return test
}

// lengthOf returns x if v is len(x) for a slice or map.
func lengthOf(v ssa.Value) ssa.Value {
	if call, ok := v.(*ssa.Call); ok {
		if b, ok := call.Call.Value.(*ssa.Builtin); ok && b.Name() == "len" && !isBasic(call.Call.Args[0].Type(), types.IsString) {
			return call.Call.Args[0]
		}
	}
	return nil
}

// isYieldState reports whether v is the state that go/ssa keeps for a range over a function.
func isYieldState(v ssa.Value) bool {
	load, ok := v.(*ssa.UnOp)
	if !ok {
		return false
	}
	if alloc, ok := load.X.(*ssa.Alloc); ok {
		return strings.HasPrefix(alloc.Comment, "jump$")
	}
	return strings.HasPrefix(load.X.Name(), "jump$")
}
