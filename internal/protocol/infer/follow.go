package infer

import (
	"cmp"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// A relation is how a value stands to the object that is being followed.
type relation uint8

const (
	itself relation = 1 << iota
	part            // it is inside the object, or reached from it
	holder          // it is a new object that holds the object
)

// A use is an instruction with an operand that is related to the object.
type use struct {
	instr   ssa.Instruction
	operand ssa.Value
	rel     relation
}

// usesOf returns the uses of v and of all that is copied or selected from it, in
// its function and that function's literals.
func usesOf(v ssa.Value, rel relation) []use {
	var f follower
	f.follow(v, rel)
	return f.uses
}

type follower struct {
	seen map[ssa.Value]relation
	uses []use
}

func (f *follower) follow(v ssa.Value, rel relation) {
	if f.seen[v]&rel != 0 || v.Referrers() == nil {
		return
	}
	if f.seen == nil {
		f.seen = map[ssa.Value]relation{}
	}
	f.seen[v] |= rel
	for instr, operand := range referrers(v) {
		switch instr := instr.(type) {
		case *ssa.Phi, *ssa.ChangeType, *ssa.Convert, *ssa.ChangeInterface, *ssa.MakeInterface,
			*ssa.TypeAssert, *ssa.Extract, *ssa.Slice:
			f.follow(instr.(ssa.Value), rel)
		case *ssa.FieldAddr, *ssa.Field, *ssa.IndexAddr, *ssa.Index, *ssa.Lookup, *ssa.Range, *ssa.Next:
			if rel != holder && operand == base(instr.(ssa.Value)) {
				f.follow(instr.(ssa.Value), part)
			}
		case *ssa.UnOp:
			if instr.Op == token.ARROW {
				f.uses = append(f.uses, use{instr, operand, rel})
			} else if instr.Op == token.MUL {
				f.follow(instr, rel)
			}
		case *ssa.Store:
			if local := localAt(instr.Addr); instr.Val == operand && local != nil {
				f.follow(local, rel)
			} else {
				f.uses = append(f.uses, use{instr, operand, rel})
			}
		case *ssa.DebugRef:
		default:
			f.uses = append(f.uses, use{instr, operand, rel})
		}
	}
}

// referrers yields the instructions that refer to v, each with the name that it
// has for v: in a literal that captures v, that is a free variable.
func referrers(v ssa.Value) iter.Seq2[ssa.Instruction, ssa.Value] {
	return func(yield func(ssa.Instruction, ssa.Value) bool) {
		for names := []ssa.Value{v}; len(names) > 0; names = names[1:] {
			for _, instr := range *names[0].Referrers() {
				if closure, ok := instr.(*ssa.MakeClosure); ok {
					for i, binding := range closure.Bindings {
						if binding == names[0] {
							names = append(names, closure.Fn.(*ssa.Function).FreeVars[i])
						}
					}
				}
				if !yield(instr, names[0]) {
					return
				}
			}
		}
	}
}

// localAt returns the local variable whose address is addr, or nil.
func localAt(addr ssa.Value) *ssa.Alloc {
	switch addr := addr.(type) {
	case *ssa.Alloc:
		return addr
	case *ssa.FreeVar:
		for i, v := range addr.Parent().FreeVars {
			if closure := closureOf(addr.Parent()); v == addr && closure != nil {
				return localAt(closure.Bindings[i])
			}
		}
	}
	return nil
}

// closureOf returns the instruction that binds the free variables of a literal, or nil.
func closureOf(literal *ssa.Function) *ssa.MakeClosure {
	if refs := literal.Referrers(); refs != nil {
		for _, instr := range *refs {
			if closure, ok := instr.(*ssa.MakeClosure); ok {
				return closure
			}
		}
	}
	return nil
}

// isDeferred reports whether instr runs when the function around it returns: it
// is a defer statement, or lies in a deferred literal.
func isDeferred(instr ssa.Instruction) bool {
	if _, ok := instr.(*ssa.Defer); ok {
		return true
	}
	if closure := closureOf(instr.Parent()); closure != nil {
		for _, user := range *closure.Referrers() {
			if d, ok := user.(*ssa.Defer); ok && d.Call.Value == closure {
				return true
			}
		}
	}
	return false
}

// base returns the value that v is selected or loaded from, or nil.
func base(v ssa.Value) ssa.Value {
	switch v := v.(type) {
	case *ssa.FieldAddr:
		return v.X
	case *ssa.Field:
		return v.X
	case *ssa.IndexAddr:
		return v.X
	case *ssa.Index:
		return v.X
	case *ssa.Lookup:
		return v.X
	case *ssa.Range:
		return v.X
	case *ssa.Next:
		return v.Iter
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return v.X
		}
	}
	return nil
}

// rootOf returns the value from which v is reached by selections and loads, and
// through local variables that are assigned once.
func rootOf(v ssa.Value) ssa.Value {
	for range 32 { // a variable can be assigned a part of itself
		next := base(v)
		if local := localAt(v); local != nil {
			if stored := storedIn(local); len(stored) == 1 {
				next = stored[0]
			} else {
				return local
			}
		}
		if next == nil {
			break
		}
		v = next
	}
	return v
}

// storedIn returns the values other than nil that are assigned to a local variable.
func storedIn(local *ssa.Alloc) (values []ssa.Value) {
	for instr, addr := range referrers(local) {
		store, ok := instr.(*ssa.Store)
		if !ok || store.Addr != addr {
			continue
		}
		if c, ok := store.Val.(*ssa.Const); (!ok || !c.IsNil()) && base(store.Val) != addr {
			values = append(values, store.Val)
		}
	}
	return values
}

// fieldAt returns the field that v is, points to or was loaded from, or nil.
func fieldAt(v ssa.Value) *types.Var {
	switch v := v.(type) {
	case *ssa.FieldAddr:
		return gotypes.Field(v.X.Type(), v.Field)
	case *ssa.Field:
		return gotypes.Field(v.X.Type(), v.Field)
	case *ssa.UnOp:
		return fieldAt(v.X)
	case *ssa.Convert:
		return fieldAt(v.X)
	case *ssa.MakeInterface:
		return fieldAt(v.X)
	case *ssa.ChangeInterface:
		return fieldAt(v.X)
	}
	return nil
}

// A site is a call, and the place of one of its arguments.
type site struct {
	*ssa.CallCommon
	args []ssa.Value // the receiver first
	arg  int         // or -1 for the function value

	fn     *types.Func   // nil for a literal, a builtin or a function value
	body   *ssa.Function // nil if it lies in another package
	method string        // if the argument is the receiver
}

// siteOf describes a call, and the first argument that is operand.
func siteOf(call *ssa.CallCommon, operand ssa.Value) site {
	s := site{CallCommon: call, args: call.Args, fn: call.Method}
	if call.IsInvoke() {
		s.args = append([]ssa.Value{call.Value}, call.Args...)
	} else if fn := call.StaticCallee(); fn != nil {
		fn = cmp.Or(fn.Origin(), fn)
		s.fn, _ = fn.Object().(*types.Func)
		if len(fn.Blocks) > 0 {
			s.body = fn
		}
	}
	s.arg = slices.Index(s.args, operand)
	if s.arg == 0 && s.fn != nil && s.fn.Signature().Recv() != nil {
		s.method = s.fn.Name()
	}
	return s
}

// call returns the call that u makes, if it makes one.
func (u use) call() (site, bool) {
	if instr, ok := u.instr.(ssa.CallInstruction); ok {
		return siteOf(instr.Common(), u.operand), true
	}
	return site{}, false
}

// param returns the parameter that the argument becomes, or nil if that is out of sight.
func (s site) param() *ssa.Parameter {
	if s.body == nil || s.arg < 0 || s.arg >= len(s.body.Params) {
		return nil
	}
	return s.body.Params[s.arg]
}

// name returns the name of the function or builtin that is called, or "".
func (s site) name() string {
	if builtin, ok := s.Value.(*ssa.Builtin); ok {
		return builtin.Name()
	} else if s.fn != nil {
		return protocol.FuncName(s.fn)
	}
	return ""
}

// instructions yields those of fn and of its literals.
func instructions(fn *ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for fns := []*ssa.Function{fn}; len(fns) > 0; fns = append(fns[1:], fns[0].AnonFuncs...) {
			for _, b := range fns[0].Blocks {
				for _, instr := range b.Instrs {
					if !yield(instr) {
						return
					}
				}
			}
		}
	}
}

// memo returns m[k], computing it on first use. A recursive use gets the zero value.
func memo[K comparable, V any](m map[K]V, k K, compute func() V) V {
	v, ok := m[k]
	if !ok {
		m[k] = v
		v = compute()
		m[k] = v
	}
	return v
}
