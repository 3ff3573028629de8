package dyncall

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// This file gathers what the package believes of its func and interface fields,
// and of its named func types: whether they may be nil. See Engler and others,
// "Bugs as deviant behavior" (2001).

// A belief is what the package's code says of one field or named func type.
type belief struct {
	guarded []guardedCall
	bare    []ssa.CallInstruction // calls under no nil test in their function
	unset   token.Pos             // of a struct that is made without the field, or a nil that is returned

	made    bool // the package makes the struct
	setters []*ssa.FieldAddr

	// managed is set if the package itself sees to it that the field is set when it is
	// needed: it puts in a default, refuses a nil, keeps a flag, or sets and clears it as state.
	managed bool
}

// A guardedCall is a call and the nil test that it is under.
type guardedCall struct {
	call ssa.CallInstruction
	test *ssa.BinOp
}

// beliefs holds a belief for each field, and for the name of each func type.
type beliefs struct {
	pkg   *types.Package
	of    map[types.Object]*belief
	order []types.Object

	mismatched []guardedCall // calls under a test of another field only
}

// isOptional reports whether the package lets a field be nil, and does nothing about it.
func (b *belief) isOptional(obj types.Object) bool {
	return !b.managed && (b.unset.IsValid() || !b.made && isField(obj) && obj.Exported())
}

// setTogether reports whether the package sets field a, and never without b.
func (all *beliefs) setTogether(a, b *types.Var) bool {
	setters := all.about(a).setters
	return len(setters) > 0 && !slices.ContainsFunc(setters, func(first *ssa.FieldAddr) bool {
		return !slices.ContainsFunc(all.about(b).setters, func(second *ssa.FieldAddr) bool { return first.X == second.X })
	})
}

func isField(obj types.Object) bool {
	_, ok := obj.(*types.Var)
	return ok
}

func (c checker) gatherBeliefs() *beliefs {
	all := &beliefs{pkg: c.Pass.Pkg, of: make(map[types.Object]*belief)}
	for _, fn := range c.Code.Funcs {
		if len(fn.Blocks) > 0 && !gotypes.InTestFile(c.Pass.Fset, fn.Pos()) {
			all.addFunc(fn)
		}
	}
	return all
}

// about returns the belief about obj. For nil, it returns one that nothing reads.
func (all *beliefs) about(obj types.Object) *belief {
	if obj == nil || obj.Pkg() != all.pkg {
		return new(belief)
	}
	if all.of[obj] == nil {
		all.of[obj], all.order = new(belief), append(all.order, obj)
	}
	return all.of[obj]
}

// subjectOf returns the field that v is read from, or else the name of its func type, or nil.
func subjectOf(v ssa.Value) types.Object {
	if field, _ := fieldRead(v); field != nil {
		return field
	}
	if named, ok := types.Unalias(v.Type()).(*types.Named); ok && isFunc(named) {
		return named.Obj()
	}
	return nil
}

// fieldRead returns the func or interface field that v is read from, and its struct.
func fieldRead(v ssa.Value) (field *types.Var, holder ssa.Value) {
	if !isFunc(v.Type()) && !types.IsInterface(v.Type()) {
		return nil, nil
	}
	switch v := v.(type) {
	case *ssa.Field:
		return gotypes.Field(v.X.Type(), v.Field), v.X
	case *ssa.UnOp:
		if addr, ok := v.X.(*ssa.FieldAddr); ok {
			return gotypes.Field(addr.X.Type(), addr.Field), addr.X
		}
	}
	return nil, nil
}

func isFunc(t types.Type) bool {
	_, ok := t.Underlying().(*types.Signature)
	return ok
}

// A nilTest is a comparison with nil, and the block that it lets run only if the value is set.
type nilTest struct {
	*ssa.BinOp
	subject types.Object
	set     *ssa.BasicBlock // nil if there is none
}

func (all *beliefs) addFunc(fn *ssa.Function) {
	var tests []*nilTest
	var calls []ssa.CallInstruction
	for instr := range gotypes.Instructions(fn) {
		switch instr := instr.(type) {
		case *ssa.BinOp:
			if v := gotypes.NilTested(instr); v != nil && subjectOf(v) != nil {
				tests = append(tests, all.newTest(instr, subjectOf(v)))
			}
		case ssa.CallInstruction:
			if call := instr.Common(); call.StaticCallee() == nil && subjectOf(call.Value) != nil {
				calls = append(calls, instr)
			}
		case *ssa.Alloc:
			if !isPrototype(instr) {
				all.addStruct(instr, instr)
			}
		case *ssa.FieldAddr:
			all.addWrites(instr)
		case *ssa.Return:
			if len(instr.Results) == 1 && gotypes.IsNil(instr.Results[0]) {
				all.about(subjectOf(instr.Results[0])).unset = instr.Pos()
			}
		}
	}
	for _, call := range calls {
		all.addCall(call, tests)
	}
	for _, test := range tests {
		if test.set == nil && isField(test.subject) {
			all.about(test.subject).managed = true
		}
	}
}

func (all *beliefs) newTest(cmp *ssa.BinOp, subject types.Object) *nilTest {
	test := &nilTest{BinOp: cmp, subject: subject}
	if uses := *cmp.Referrers(); len(uses) == 1 {
		if branch, ok := uses[0].(*ssa.If); ok {
			set, unset := branch.Block().Succs[0], branch.Block().Succs[1]
			if cmp.Op == token.EQL {
				set, unset = unset, set
			}
			if len(set.Preds) == 1 && (len(unset.Preds) > 1 || !refuses(unset)) {
				test.set = set
			}
		}
	}
	return test
}

// refuses reports whether b panics or returns a new error.
func refuses(b *ssa.BasicBlock) bool {
	switch last := b.Instrs[len(b.Instrs)-1].(type) {
	case *ssa.Panic:
		return true
	case *ssa.Return:
		return slices.ContainsFunc(last.Results, func(v ssa.Value) bool { return gotypes.IsError(v.Type()) && !gotypes.IsNil(v) })
	}
	return false
}

func (all *beliefs) addCall(call ssa.CallInstruction, tests []*nilTest) {
	subject := subjectOf(call.Common().Value)
	b := all.about(subject)
	if i := slices.IndexFunc(tests, func(t *nilTest) bool {
		return t.subject == subject && t.set != nil && t.set.Dominates(call.Block())
	}); i >= 0 {
		b.guarded = append(b.guarded, guardedCall{call, tests[i].BinOp})
		return
	}
	b.bare = append(b.bare, call)
	for _, t := range tests {
		if t.set == call.Block() && isField(subject) && isField(t.subject) && !reads(t.set, t) {
			all.mismatched = append(all.mismatched, guardedCall{call, t.BinOp})
		}
	}
}

// reads reports whether the code in and below b has a use for the tested field.
func reads(b *ssa.BasicBlock, test *nilTest) bool {
	tested := gotypes.NilTested(test.BinOp)
	for _, instr := range b.Instrs {
		if addr, ok := instr.(*ssa.FieldAddr); ok && gotypes.Field(addr.X.Type(), addr.Field) == test.subject {
			return true
		}
		if v, ok := instr.(ssa.Value); ok && subjectOf(v) == test.subject ||
			slices.ContainsFunc(instr.Operands(nil), func(v *ssa.Value) bool { return *v == tested }) {
			return true
		}
	}
	return slices.ContainsFunc(b.Dominees(), func(b *ssa.BasicBlock) bool { return reads(b, test) })
}

// isPrototype reports whether alloc is an empty literal that goes straight into an
// empty interface, where it stands for its type.
func isPrototype(alloc *ssa.Alloc) bool {
	uses := *alloc.Referrers()
	if len(uses) != 1 {
		return false
	}
	box, ok := uses[0].(*ssa.MakeInterface)
	return ok && box.Type().Underlying().(*types.Interface).Empty()
}

// addStruct notes which fields the variable at addr, a part of alloc, starts without.
func (all *beliefs) addStruct(addr ssa.Value, alloc *ssa.Alloc) {
	t := addr.Type().Underlying().(*types.Pointer).Elem()
	fields := make(map[int]*ssa.FieldAddr)
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.Store:
			if _, zero := use.Val.(*ssa.Const); use.Addr == addr && !zero {
				return // it is a copy
			}
		case *ssa.IndexAddr:
			if _, isArray := t.Underlying().(*types.Array); isArray {
				all.addStruct(use, alloc)
			}
		case *ssa.FieldAddr:
			if use.Block() == alloc.Block() && slices.ContainsFunc(*use.Referrers(), fills) {
				fields[use.Field] = use
			}
		}
	}
	s, ok := t.Underlying().(*types.Struct)
	for i := 0; ok && i < s.NumFields(); i++ {
		if field := s.Field(i); isFunc(field.Type()) || types.IsInterface(field.Type()) {
			b := all.about(field.Origin())
			if b.made = true; fields[i] == nil && !b.unset.IsValid() {
				b.unset = alloc.Pos()
			}
		}
	}
}

// fills reports whether a use of a field's address may put something there.
func fills(use ssa.Instruction) bool {
	switch use := use.(type) {
	case *ssa.UnOp:
		return false
	case *ssa.Store:
		return !gotypes.IsNil(use.Val)
	}
	return true
}

// addWrites notes what is done to a field through its address. A setter and a
// literal pass on a choice, and anything else is the package's own doing.
func (all *beliefs) addWrites(addr *ssa.FieldAddr) {
	field := gotypes.Field(addr.X.Type(), addr.Field)
	if field == nil || !isFunc(field.Type()) && !types.IsInterface(field.Type()) {
		return
	}
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.UnOp:
		case *ssa.Store:
			all.about(field).setters = append(all.about(field).setters, addr)
			if use.Addr != addr || !isGiven(use.Val) && !isLiteral(addr.X, use) {
				all.about(field).managed = true
			}
		default:
			all.about(field).managed = true
		}
	}
}

// isGiven reports whether v is a parameter, also one that an option has captured.
func isGiven(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Parameter, *ssa.FreeVar:
		return true
	case *ssa.UnOp:
		_, captured := v.X.(*ssa.FreeVar)
		return captured
	case *ssa.ChangeType:
		return isGiven(v.X)
	}
	return false
}

// isLiteral reports whether store fills in the struct at addr as it is made.
func isLiteral(addr ssa.Value, store *ssa.Store) bool {
	switch addr := addr.(type) {
	case *ssa.Alloc:
		return addr.Block() == store.Block()
	case *ssa.FieldAddr:
		return isLiteral(addr.X, store)
	case *ssa.IndexAddr:
		return isLiteral(addr.X, store)
	}
	return false
}
