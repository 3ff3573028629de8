package instancekey

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// maxWrites bounds the stores listed for one function and its callees.
const maxWrites = 64

// writes lists the addresses that a function and its callees store to, other
// than in their own new variables. A nil *writes means any address.
type writes struct{ addrs []ssa.Value }

// callMayWrite reports whether the variable at addr can change during call.
func (a *Analysis) callMayWrite(call *ssa.Call, addr ssa.Value) bool {
	w := a.writesOfCall(call)
	return w == nil || slices.ContainsFunc(w.addrs, func(target ssa.Value) bool {
		if !typesOverlap(target, addr) {
			return false
		}
		return !isScalar(pointee(target)) || !isScalar(pointee(addr)) || !a.disjoint(target, addr)
	})
}

func (a *Analysis) writesOfCall(call *ssa.Call) *writes {
	if builtin, ok := call.Call.Value.(*ssa.Builtin); ok {
		switch builtin.Name() {
		case "append", "copy", "clear":
			return nil
		}
		return new(writes)
	}
	if fn := call.Call.StaticCallee(); fn != nil {
		return a.writesOf(fn)
	}
	if a.points == nil {
		return nil
	}
	callees, complete := a.points.Callees(call)
	if !complete {
		return nil
	}
	all := new(writes)
	for _, callee := range callees {
		if !all.add(a.writesOf(callee.Func)) {
			return nil
		}
	}
	return all
}

// add adds the addresses of more, and reports whether the result is still a list.
func (w *writes) add(more *writes) bool {
	if more == nil {
		return false
	}
	for _, addr := range more.addrs {
		if !slices.Contains(w.addrs, addr) {
			w.addrs = append(w.addrs, addr)
		}
	}
	return len(w.addrs) <= maxWrites
}

func (a *Analysis) writesOf(fn *ssa.Function) *writes {
	if fn == nil || len(fn.Blocks) == 0 {
		return nil
	}
	w, ok := a.summaries[fn]
	if !ok {
		a.summaries[fn] = nil // the answer for a recursive call
		w = a.scan(fn)
		a.summaries[fn] = w
	}
	return w
}

func (a *Analysis) scan(fn *ssa.Function) *writes {
	w := new(writes)
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			ok := true
			switch instr := instr.(type) {
			case *ssa.Store:
				_, isNew := allocOf(instr.Addr).(*ssa.Alloc)
				ok = isNew || w.add(&writes{[]ssa.Value{instr.Addr}})
			case *ssa.Call:
				ok = w.add(a.writesOfCall(instr))
			case *ssa.Defer:
				ok = false
			default:
				ok = !yields(instr)
			}
			if !ok {
				return nil
			}
		}
	}
	return w
}
