package key

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

// maxWrites bounds the stores listed for one function and its callees.
const maxWrites = 64

// writes lists the addresses that a function and its callees store to, other
// than in their own new variables. A nil *writes means any address.
type writes struct{ addrs []ssa.Value }

// callMayWrite reports whether the variable at addr can change during call.
func (a *Numbering) callMayWrite(call *ssa.Call, addr ssa.Value) bool {
	w := a.writesOfCall(call)
	if w != nil && !slices.ContainsFunc(w.addrs, func(target ssa.Value) bool { return typesOverlap(target, addr) }) {
		return false
	}
	// A call that was not seen in full may wait for a goroutine that writes.
	return a.points == nil || a.points.MayModify(call, addr) || w == nil && a.goroutineMayWrite(addr)
}

// goroutineMayWrite reports whether another goroutine can write the variable at addr.
func (a *Numbering) goroutineMayWrite(addr ssa.Value) bool {
	may, ok := a.shared[addr]
	if !ok {
		set := a.points.PointsTo(addr)
		may = !set.Complete || slices.ContainsFunc(set.Objects, pointer.Object.Escapes) || addr.Parent() == nil ||
			slices.ContainsFunc(a.spawnersOf(addr.Parent().Prog), func(instr ssa.Instruction) bool { return a.points.MayModify(instr, addr) })
		a.shared[addr] = may
	}
	return may
}

// spawnersOf returns the instructions of prog that can start a goroutine: go
// statements, and calls that may lead to code without a body.
func (a *Numbering) spawnersOf(prog *ssa.Program) []ssa.Instruction {
	spawners, ok := a.spawners[prog]
	if ok {
		return spawners
	}
	var add func(*ssa.Function)
	add = func(fn *ssa.Function) {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if call, ok := instr.(ssa.CallInstruction); ok && maySpawn(call) {
					spawners = append(spawners, instr)
				}
			}
		}
		for _, lit := range fn.AnonFuncs {
			add(lit)
		}
	}
	for _, pkg := range prog.AllPackages() {
		for _, member := range pkg.Members {
			if fn, ok := member.(*ssa.Function); ok {
				add(fn)
			} else if named, ok := member.Type().(*types.Named); ok && member.Token() == token.TYPE && !types.IsInterface(named) {
				for method := range named.Methods() {
					add(prog.FuncValue(method))
				}
			}
		}
	}
	a.spawners[prog] = spawners
	return spawners
}

func maySpawn(call ssa.CallInstruction) bool {
	if _, ok := call.(*ssa.Go); ok {
		return true
	}
	if _, ok := call.Common().Value.(*ssa.Builtin); ok {
		return false
	}
	callee := call.Common().StaticCallee()
	return callee == nil || len(callee.Blocks) == 0 || callee.Synthetic != ""
}

func (a *Numbering) writesOfCall(call *ssa.Call) *writes {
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

func (a *Numbering) writesOf(fn *ssa.Function) *writes {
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

func (a *Numbering) scan(fn *ssa.Function) *writes {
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
