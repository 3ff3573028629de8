package paths

import (
	"github.com/aliasvet/aliasvet/internal/key"
	"golang.org/x/tools/go/ssa"
)

// execute appends to next the states in which st can be after instr.
func (x *Explorer) execute(next []*State, st *State, instr ssa.Instruction) []*State {
	switch instr := instr.(type) {
	case *ssa.Call:
		for _, st := range x.Call(st, x.prepare(st, instr)) {
			x.Define(st, instr, st.Result)
			next = append(next, st)
		}
		return next
	case *ssa.RunDefers:
		return append(next, x.runDefers(st)...)
	case *ssa.If:
		x.branch(st, instr)
		return next
	case *ssa.Jump:
		x.follow(st, instr.Block(), 0)
		return next
	case *ssa.Return:
		x.exit(st, instr)
		return next
	case *ssa.Panic:
		return next
	case *ssa.Defer:
		x.postpone(st, instr)
	case *ssa.Go:
		x.Spawn(st, x.prepare(st, instr))
	case *ssa.Store:
		x.assign(st, instr)
	case *ssa.MapUpdate:
		index, v := x.Value(st, instr.Key), x.Value(st, instr.Value)
		entry := x.Index(x.Value(st, instr.Map), index)
		x.EscapeValue(st, index)
		x.EscapeValue(st, v)
		x.Store(st, x.Field(entry, key.Present), x.True)
		x.Store(st, entry, v)
	case *ssa.Send:
		x.send(st, instr.X)
		st.Pending = nil
	case *ssa.Select:
		x.Define(st, instr, x.choose(st, instr))
	case ssa.Value:
		v := x.evaluate(st, instr)
		if v == nil {
			return next // it panics
		}
		x.Define(st, instr, v)
	}
	return append(next, st)
}

// Define gives an instruction its value.
func (x *Explorer) Define(st *State, v ssa.Value, t *key.Key) {
	if refs := v.Referrers(); refs != nil && len(*refs) > 0 {
		st.regs.set(x.numbers[v], x.typed(t, v))
	}
}

// typed notes what v says about its key.
func (x *Explorer) typed(k *key.Key, v ssa.Value) *key.Key {
	if !k.Has(key.Reference) && x.CanHold(v.Type()) {
		k.Mark(key.Reference)
	}
	if k.Value == nil {
		k.Value = v
	}
	return k
}

// Value returns the key of an operand of the current instruction.
func (x *Explorer) Value(st *State, v ssa.Value) *key.Key {
	switch v := v.(type) {
	case *ssa.Const, *ssa.Global:
		return x.Compute(v, nil)
	case *ssa.Parameter, *ssa.FreeVar:
		return x.inputs[v]
	case *ssa.Function:
		return x.closure(v, x.Zero)
	case *ssa.Builtin:
		return x.True
	}
	if t, ok := st.regs.get(x.numbers[v]); ok {
		return t
	}
	panic("no value for " + v.Name() + " in " + x.Fn.String())
}

func (x *Explorer) values(st *State, vs []ssa.Value) []*key.Key {
	ts := make([]*key.Key, len(vs))
	for i, v := range vs {
		ts[i] = x.Value(st, v)
	}
	return ts
}

func (x *Explorer) closure(fn *ssa.Function, bindings *key.Key) *key.Key {
	c := x.Static(fn)
	x.functions[c.Name] = c
	return x.Intern(key.Shape{Op: key.Closure, Name: c.Name, A: bindings})
}

// Unknown returns the value, of which nothing is known, that the current instruction makes.
func (x *Explorer) Unknown() *key.Key { return x.Fresh(key.Unknown, x.step, 0) }

func (x *Explorer) assign(st *State, instr *ssa.Store) {
	addr, v := x.Value(st, instr.Addr), x.Value(st, instr.Val)
	for t := addr; t.IsInterior(); t = t.A {
		if t.Op == key.Index && (t.A.Op != key.Alloc || !t.B.IsConstant()) {
			x.EscapeValue(st, v)
		}
	}
	x.Store(st, addr, v)
}

func (x *Explorer) send(st *State, v ssa.Value) {
	sent := x.Value(st, v)
	x.EscapeValue(st, sent)
	if sent.Has(key.Reference) {
		x.Clobber(st, sent)
	}
}
