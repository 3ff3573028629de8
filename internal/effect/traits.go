package effect

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// panics interprets a panic. Those that the compiler adds have no position.
func (f *frame) panics(instr *ssa.Panic) {
	if instr.Pos().IsValid() {
		f.note(Panics | Validates)
	}
}

// sanityCheck reports whether b is where a library gives up, and if so notes
// the panic. What it takes to word the message does not count.
func (f *frame) sanityCheck(b *ssa.BasicBlock) bool {
	last, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Panic)
	if !ok || !f.in.Library || f.thorough || b.Index == 0 || !last.Pos().IsValid() {
		return false
	}
	for _, instr := range b.Instrs {
		if call, ok := instr.(*ssa.Call); ok && len(*call.Referrers()) == 0 {
			return false // it does more than word a message
		} else if store, ok := instr.(*ssa.Store); ok && variable(store.Addr) == nil {
			return false
		}
	}
	f.panics(last)
	return true
}

// classify adds the traits that follow from the form of the function.
func (f *frame) classify() {
	fn := f.fn
	if fn.Blocks == nil || modelOf(fn) != nil {
		return
	}
	if f.resizes() {
		f.note(Resizes)
	}
	if f.abandoned() {
		return
	}
	if fn.Synthetic != "" { // a wrapper is what it wraps
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if call, ok := instr.(*ssa.Call); ok && call.Call.StaticCallee() != nil {
					s, _ := f.in.callee(f, call.Call.StaticCallee())
					f.note(s.Traits & (Trivial | SetsCopy | Recovers))
				}
			}
		}
		return
	}
	if !slices.ContainsFunc(fn.Blocks, returns) && f.traits&Panics == 0 {
		f.blame(&Cause{What: "never returns"})
	}
	if f.in.Variant(fn) {
		f.note(Stub)
	}
	switch {
	case fn.Signature.Results().Len() == 0 && f.effect == nil && f.setsCopy():
		f.note(SetsCopy)
	case isTrivial(fn) && onlyStatus(fn.Signature):
		f.note(Trivial | Stub)
	case isTrivial(fn):
		f.note(Trivial)
	}
}

// IsLoopHead reports whether b is where each round of a loop starts.
func IsLoopHead(b *ssa.BasicBlock) bool { return slices.ContainsFunc(b.Preds, b.Dominates) }

func returns(b *ssa.BasicBlock) bool {
	_, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return)
	return ok
}

// onlyStatus reports whether a function returns nothing, or just an error.
func onlyStatus(sig *types.Signature) bool {
	results := sig.Results()
	return results.Len() == 0 || results.Len() == 1 && types.Identical(results.At(0).Type(), errorType)
}

// isTrivial reports whether fn at once returns its arguments, their lengths,
// or values that do not depend on them.
func isTrivial(fn *ssa.Function) bool {
	if len(fn.Blocks) != 1 {
		return false
	}
	for _, p := range fn.Params {
		for _, use := range *p.Referrers() {
			switch use := use.(type) {
			case *ssa.Return, *ssa.DebugRef:
			case *ssa.MakeInterface:
				if slices.ContainsFunc(*use.Referrers(), func(use ssa.Instruction) bool {
					_, ok := use.(*ssa.Return)
					return !ok
				}) {
					return false
				}
			case *ssa.Call:
				if !isBuiltin(use, "len") || fn.Signature.Results().Len() < 2 {
					return false
				}
			default:
				return false
			}
		}
	}
	calls := slices.ContainsFunc(fn.Blocks[0].Instrs, func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && !isBuiltin(call, "len") && !types.Identical(call.Type(), errorType)
	})
	return !calls && len(fn.FreeVars) == 0
}

// setsCopy reports whether the function assigns to a parameter or to the
// variable of a range loop, or has a method change one. If it may panic, the
// copy must not be looked at further on, for that may be to validate it.
func (f *frame) setsCopy() bool {
	var changed *ssa.Alloc
	for _, b := range f.fn.Blocks {
		for _, instr := range b.Instrs {
			if v := f.changedCopy(instr); v != nil {
				changed = v
			} else if load, ok := instr.(*ssa.UnOp); ok && f.traits&Validates != 0 && variable(load.X) == changed {
				changed = nil
			}
		}
	}
	return changed != nil || assignsParam(f.fn)
}

// changedCopy returns the copy that instr changes part of, if any.
func (f *frame) changedCopy(instr ssa.Instruction) *ssa.Alloc {
	switch instr := instr.(type) {
	case *ssa.Store:
		if v := variable(instr.Addr); v != nil && v != instr.Addr && IsCopy(v) {
			return v
		}
	case *ssa.Call:
		fn := instr.Call.StaticCallee()
		if fn == nil || len(instr.Call.Args) == 0 || len(*instr.Referrers()) > 0 {
			break
		}
		if v := variable(instr.Call.Args[0]); v != nil && IsCopy(v) {
			if s, _ := f.in.callee(f, fn); slices.ContainsFunc(s.Accesses, func(a Access) bool { return a.Mode == Write }) {
				return v
			}
		}
	}
	return nil
}

// variable returns the local variable that addr points into, or nil.
func variable(addr ssa.Value) *ssa.Alloc {
	switch addr := addr.(type) {
	case *ssa.FieldAddr:
		return variable(addr.X)
	case *ssa.IndexAddr:
		return variable(addr.X)
	case *ssa.Alloc:
		return addr
	}
	return nil
}

// IsCopy reports whether a variable is given a copy of an argument or of another variable.
func IsCopy(v *ssa.Alloc) bool {
	for _, use := range *v.Referrers() {
		if store, ok := use.(*ssa.Store); ok && store.Addr == v {
			switch from := store.Val.(type) {
			case *ssa.Parameter, *ssa.Lookup, *ssa.Index, *ssa.Field:
				return true
			case *ssa.Call:
				return IsGetter(from)
			case *ssa.UnOp:
				_, literal := from.X.(*ssa.Alloc)
				return !literal
			case *ssa.Extract:
				_, call := from.Tuple.(*ssa.Call)
				return !call
			}
		}
	}
	return false
}

// IsGetter reports whether v is the result of a method without parameters,
// which can be mistaken for a way into its receiver.
func IsGetter(v ssa.Value) bool {
	call, ok := v.(*ssa.Call)
	return ok && call.Call.Signature().Recv() != nil && call.Call.Signature().Params().Len() == 0
}

// assignsParam reports whether fn assigns to a whole parameter and does not
// mention it further on. SSA keeps no trace of that.
func assignsParam(fn *ssa.Function) bool {
	decl, ok := fn.Syntax().(*ast.FuncDecl)
	if !ok {
		return false
	}
	lost := make(map[string]bool)
	var visit func(n ast.Node) bool
	assign := func(lhs ast.Expr) {
		if id, ok := lhs.(*ast.Ident); ok {
			lost[id.Name] = id.Name != "_"
		} else {
			ast.Inspect(lhs, visit)
		}
	}
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			delete(lost, n.Name)
		case *ast.IncDecStmt:
			assign(n.X)
			return false
		case *ast.AssignStmt:
			for _, rhs := range n.Rhs {
				ast.Inspect(rhs, visit)
			}
			for _, lhs := range n.Lhs {
				if n.Tok != token.DEFINE {
					assign(lhs)
				}
			}
			return false
		case *ast.ForStmt: // its condition comes again after its body
			ast.Inspect(n.Body, visit)
			if n.Cond != nil {
				ast.Inspect(n.Cond, visit)
			}
			return false
		}
		return true
	}
	ast.Inspect(decl.Body, visit)
	return slices.ContainsFunc(fn.Params, func(p *ssa.Parameter) bool { return lost[p.Name()] })
}

// libraryTraits returns the traits of a library's function as its users see
// them. Its panics are sanity checks unless it exists to panic, and the stubs
// that it calls are its own business if it has a result to show.
func (in *Inferrer) libraryTraits(fn *ssa.Function, s *Summary) Traits {
	t := s.Traits
	name := strings.ToLower(fn.Name())
	forPanic := strings.Contains(name, "must") || strings.Contains(name, "assert") || strings.Contains(name, "panic") ||
		fn.Signature.Results().Len() == 0 && s.Impurity() == nil ||
		!slices.ContainsFunc(fn.Blocks, returns)
	if t &^= Validates; forPanic && t&Panics != 0 {
		t |= Validates
	}
	if !onlyStatus(fn.Signature) && !in.Variant(fn) {
		t &^= Stub
	}
	return t
}

// shortName returns a name such as "url.Values.Set", or "" for a wrapper.
func shortName(fn *ssa.Function) string {
	if fn.Parent() != nil {
		return "a function literal"
	}
	obj, ok := fn.Object().(*types.Func)
	if !ok || fn.Synthetic != "" && fn.Blocks != nil {
		return ""
	}
	return qualified(obj)
}

func qualified(obj *types.Func) string {
	name := obj.Name()
	if recv := Receiver(obj); recv != nil {
		name = recv.Name() + "." + name
	}
	if obj.Pkg() != nil {
		name = obj.Pkg().Name() + "." + name
	}
	return name
}

// Receiver returns the named type that declares a method, or nil.
func Receiver(fn *types.Func) *types.TypeName {
	recv := fn.Signature().Recv()
	if recv == nil {
		return nil
	}
	t := types.Unalias(recv.Type())
	if ptr, ok := t.(*types.Pointer); ok {
		t = types.Unalias(ptr.Elem())
	}
	if named, ok := t.(*types.Named); ok {
		return named.Obj()
	}
	return nil
}

func fieldName(addr *ssa.FieldAddr) string {
	if ptr, ok := addr.X.Type().Underlying().(*types.Pointer); ok {
		if s, ok := ptr.Elem().Underlying().(*types.Struct); ok {
			return s.Field(addr.Field).Name()
		}
	}
	return ""
}
