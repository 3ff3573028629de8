package effect

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// SliceParam returns the index of the first parameter, counting a receiver,
// that is a slice of the same type as the only result. It returns -1 if there is none.
func SliceParam(sig *types.Signature) int {
	if sig.Results().Len() != 1 || !isSlice(sig.Results().At(0).Type()) {
		return -1
	}
	params := slices.Collect(sig.Params().Variables())
	if sig.Recv() != nil {
		params = slices.Insert(params, 0, sig.Recv())
	}
	return slices.IndexFunc(params, func(p *types.Var) bool { return types.Identical(p.Type(), sig.Results().At(0).Type()) })
}

// isSlice reports whether t is a slice type, or a type parameter like S ~[]E.
func isSlice(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Interface:
		return slices.ContainsFunc(slices.Collect(t.EmbeddedTypes()), isSlice)
	case *types.Union:
		return t.Len() == 1 && isSlice(t.Term(0).Type())
	case *types.Slice:
		return true
	}
	return false
}

// resizes reports whether the function returns its [SliceParam] with another
// length, as append does. One that may be using the slice as scratch space for
// other work does not count: it returns the slice only so that it can be reused.
func (f *frame) resizes() bool {
	i := SliceParam(f.fn.Signature)
	if i < 0 {
		return false
	}
	r := resizing{f: f, seen: make(map[derived]bool)}
	r.follow(derived{f.fn.Params[i], sameEnd})
	if r.returns < cut || r.returns == cut && !r.clears {
		return false
	}
	return !r.scratch || !f.abandoned() && f.effect == nil &&
		!slices.ContainsFunc(f.accesses, func(a access) bool { return a.mode == Write && a.obj.root != f.params[i] }) &&
		!slices.ContainsFunc(f.calls, func(p *pending) bool { return p.Method != "" && !p.Trusted })
}

// A resizing follows a slice through a function.
type resizing struct {
	f       *frame
	seen    map[derived]bool
	returns change
	clears  bool // it zeroes elements, as one does those that are cut off
	scratch bool // it cuts the slice or passes it to some other function
}

// A derived value is one that is made from the slice.
type derived struct {
	ssa.Value
	change change
}

type change uint8

const (
	sameEnd change = iota
	cut
	extended
)

func (r *resizing) follow(v derived) {
	if r.seen[v] {
		return
	}
	r.seen[v] = true
	for _, use := range *v.Referrers() {
		switch use := use.(type) {
		case *ssa.Return:
			r.returns = max(r.returns, v.change)
		case *ssa.Phi, *ssa.ChangeType:
			r.follow(derived{use.(ssa.Value), v.change})
		case *ssa.Slice:
			if use.High == nil {
				r.follow(derived{use, v.change})
			} else {
				r.scratch = true
				r.follow(derived{use, max(v.change, cut)})
			}
		case *ssa.Store:
			r.followVariable(use.Addr, v.change)
		case ssa.CallInstruction:
			r.call(use, v)
		case *ssa.MakeInterface, *ssa.Convert, *ssa.Send, *ssa.MapUpdate:
			r.scratch = true
		}
	}
}

// followVariable follows the loads of a variable that closures may share.
func (r *resizing) followVariable(addr ssa.Value, c change) {
	switch addr.(type) {
	case *ssa.Alloc, *ssa.FreeVar:
	default:
		r.scratch = true
		return
	}
	if r.seen[derived{addr, c}] {
		return
	}
	r.seen[derived{addr, c}] = true
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.UnOp:
			r.follow(derived{use, c})
		case *ssa.MakeClosure:
			r.followVariable(use.Fn.(*ssa.Function).FreeVars[slices.Index(use.Bindings, addr)], c)
		}
	}
	if free, ok := addr.(*ssa.FreeVar); ok {
		r.followVariable(bindingOf(free), c)
	}
}

// bindingOf returns the variable of the enclosing function that free stands for.
func bindingOf(free *ssa.FreeVar) ssa.Value {
	lit := free.Parent()
	for _, use := range *lit.Referrers() {
		if closure, ok := use.(*ssa.MakeClosure); ok && closure.Fn == lit {
			return closure.Bindings[slices.Index(lit.FreeVars, free)]
		}
	}
	return nil
}

func (r *resizing) call(instr ssa.CallInstruction, v derived) {
	args, i := instr.Common().Args, -1
	switch callee := instr.Common().Value.(type) {
	case *ssa.Builtin:
		if r.clears = r.clears || callee.Name() == "clear"; callee.Name() != "append" || args[0] != v.Value {
			return
		}
		i = 0
	case *ssa.Function:
		if s, _ := r.f.in.callee(r.f, callee); callee == r.f.fn || s.Traits&Resizes != 0 {
			i = SliceParam(callee.Signature)
		}
	}
	if result := instr.Value(); result != nil && i >= 0 && args[i] == v.Value {
		r.follow(derived{result, extended})
	} else {
		r.scratch = true
	}
}
