package typestate

import (
	"go/token"
	"go/types"
	"strconv"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// execute appends to next the states in which st can be after instr.
func (x *explorer) execute(next []*state, st *state, instr ssa.Instruction) []*state {
	switch instr := instr.(type) {
	case *ssa.Call:
		for _, st := range x.run(st, x.prepare(st, instr)) {
			x.define(st, instr, st.result)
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
		x.spawn(st, x.prepare(st, instr))
	case *ssa.Store:
		x.assign(st, instr)
	case *ssa.MapUpdate:
		key, v := x.value(st, instr.Key), x.value(st, instr.Value)
		entry := x.index(x.value(st, instr.Map), key)
		x.loseValue(st, key)
		x.loseValue(st, v)
		x.store(st, x.field(entry, presentField), x.true)
		x.store(st, entry, v)
	case *ssa.Send:
		x.send(st, instr.Chan, instr.X, instr.Pos())
		st.running = nil
	case *ssa.Select:
		next = append(next, x.timeOut(st, instr)...)
		x.define(st, instr, x.choose(st, instr))
	case ssa.Value:
		v := x.evaluate(st, instr)
		if v == nil {
			return next // it panics
		}
		x.define(st, instr, v)
	}
	return append(next, st)
}

func (x *explorer) define(st *state, v ssa.Value, t *term) {
	if refs := v.Referrers(); refs != nil && len(*refs) > 0 {
		st.regs.set(x.numbers[v], x.typed(t, v.Type()))
	}
}

// typed notes what the type of t says about it.
func (x *explorer) typed(t *term, typ types.Type) *term {
	if !t.is(isHolder) && x.CanHold(typ) {
		t.mark(isHolder)
	}
	return t
}

// value returns the term of an operand.
func (x *explorer) value(st *state, v ssa.Value) *term {
	switch v := v.(type) {
	case *ssa.Const:
		if v.Value == nil {
			return x.zero
		}
		return x.constant(v.Value.ExactString())
	case *ssa.Parameter, *ssa.FreeVar:
		return x.inputs[v]
	case *ssa.Global:
		return x.intern(shape{op: opGlobal, name: v.String()})
	case *ssa.Function:
		return x.closure(v, x.zero)
	case *ssa.Builtin:
		return x.true
	}
	if t, ok := st.regs.get(x.numbers[v]); ok {
		return t
	}
	panic("no value for " + v.Name() + " in " + x.fn.String())
}

func (x *explorer) values(st *state, vs []ssa.Value) []*term {
	ts := make([]*term, len(vs))
	for i, v := range vs {
		ts[i] = x.value(st, v)
	}
	return ts
}

func (x *explorer) closure(fn *ssa.Function, bindings *term) *term {
	c := x.Static(fn)
	x.functions[c.Name] = c
	return x.intern(shape{op: opClosure, name: c.Name, a: bindings})
}

func (x *explorer) unknown() *term { return x.fresh(opUnknown, x.step, 0) }

// evaluate returns the value of an instruction other than a call, or nil if it panics.
func (x *explorer) evaluate(st *state, v ssa.Value) *term {
	switch v := v.(type) {
	case *ssa.Alloc:
		s := shape{op: opAlloc, a: x.step}
		if array, ok := v.Type().Underlying().(*types.Pointer).Elem().Underlying().(*types.Array); ok {
			s.name = strconv.FormatInt(array.Len(), 10)
		}
		if v.Heap && isOnlyAssignedHere(v, true) {
			return x.intern(s).mark(isFixed)
		}
		return x.intern(s)
	case *ssa.MakeChan, *ssa.MakeMap, *ssa.MakeSlice:
		return x.fresh(opMade, x.step, 0)
	case *ssa.MakeClosure:
		return x.closure(v.Fn.(*ssa.Function), x.tuple(x.values(st, v.Bindings)...))
	case *ssa.MakeInterface:
		if gotypes.IsTypeParam(v.X.Type()) {
			return x.value(st, v.X)
		}
		return x.intern(shape{op: opBox, name: x.typeName(v.X.Type()), a: x.value(st, v.X)})
	case *ssa.ChangeType:
		return x.value(st, v.X)
	case *ssa.ChangeInterface:
		return x.value(st, v.X)
	case *ssa.Range:
		return x.value(st, v.X)
	case *ssa.TypeAssert:
		return x.assertion(st, v)
	case *ssa.Extract:
		return x.selection(x.value(st, v.Tuple), strconv.Itoa(v.Index))
	case *ssa.Field:
		return x.selection(x.value(st, v.X), fieldName(fieldOf(v.X.Type(), v.Field), v.Field))
	case *ssa.FieldAddr:
		return x.fieldAddr(st, v)
	case *ssa.IndexAddr:
		base := x.value(st, v.X)
		if base.op != opAlloc || !isConst(v.Index) {
			x.loseValue(st, base) // a loop visits more elements than a path does
		}
		return x.index(base, x.value(st, v.Index))
	case *ssa.Lookup:
		return x.lookup(st, v)
	case *ssa.Next:
		return x.nextEntry(st, v)
	case *ssa.Slice:
		if v.Low == nil && v.High == nil {
			return x.value(st, v.X)
		}
	case *ssa.Convert:
		if isInteger(v.Type()) && isInteger(v.X.Type()) {
			return x.value(st, v.X)
		}
	case *ssa.UnOp:
		return x.unary(st, v)
	case *ssa.BinOp:
		return x.binary(v.Op, x.value(st, v.X), x.value(st, v.Y))
	}
	result := x.unknown()
	for _, operand := range v.(ssa.Instruction).Operands(nil) {
		if *operand != nil {
			t := x.value(st, *operand)
			x.loseValue(st, t)
			result.mark(t.flags & inherited)
			if t.is(isHolder) || t.op == opAlloc {
				x.dirty(st, t) // it can now be written under another name
			}
		}
	}
	return result
}

func isConst(v ssa.Value) bool {
	_, ok := v.(*ssa.Const)
	return ok
}

func (x *explorer) fieldAddr(st *state, v *ssa.FieldAddr) *term {
	base := x.value(st, v.X)
	if st.truth(base) == no {
		return nil
	}
	field := fieldOf(v.X.Type(), v.Field)
	if field != nil && field.Embedded() && protocol.ForType(field.Type()) != nil && protocol.ForType(v.X.Type()) != nil {
		return base // as a *net.TCPConn is the same resource as the net.conn in it
	}
	addr := x.field(base, fieldName(field, v.Field))
	if x.isFixed(field) {
		addr.mark(isFixed)
	}
	return addr
}

// fieldOf returns the i'th field of a struct or pointer to one, or nil for a type parameter.
func fieldOf(t types.Type, i int) *types.Var {
	if ptr, ok := t.Underlying().(*types.Pointer); ok {
		t = ptr.Elem()
	}
	if s, ok := t.Underlying().(*types.Struct); ok {
		return s.Field(i).Origin()
	}
	return nil
}

func fieldName(field *types.Var, i int) string {
	if field == nil {
		return strconv.Itoa(i)
	}
	return field.Name()
}

func (x *explorer) assign(st *state, instr *ssa.Store) {
	addr, v := x.value(st, instr.Addr), x.value(st, instr.Val)
	for t := addr; t.isInterior(); t = t.a {
		if t.op == opIndex && (t.a.op != opAlloc || !t.b.isConstant()) {
			x.loseValue(st, v)
		}
	}
	x.store(st, addr, v)
}

func (x *explorer) unary(st *state, v *ssa.UnOp) *term {
	operand := x.value(st, v.X)
	switch v.Op {
	case token.NOT:
		return x.not(operand)
	case token.ARROW:
		x.wait(st)
		if v.CommaOk && isTimer(v.X) {
			return x.tuple(x.unknown(), x.true) // a ticker's channel is never closed
		} else if v.CommaOk {
			return x.tuple(x.unknown(), x.intern(shape{op: opUnknown, a: x.step, name: received}).mark(isHidden))
		}
		return x.unknown()
	case token.MUL:
		t := x.load(st, operand)
		if operand.op == opGlobal && protocol.IsError(v.Type()) && t.op == opLoad {
			// A sentinel such as io.EOF.
			return x.intern(shape{op: opLoad, a: operand}).mark(isNonZero)
		}
		if t.op == opLoad && x.CanHold(v.Type()) {
			if t.b != nil {
				if same := x.closedAlias(st, v); same != nil {
					return same
				}
				x.lose(st, operand) // it may well be what was there before
			}
			if held, ok := st.heap.get(x.field(operand.root(), holdsField).id); ok {
				x.lose(st, held.value)
			}
		}
		return t
	}
	return x.arith(v.Op, x.zero, operand)
}

// closedAlias returns the closed object that v must alias, or nil. The path
// forgets memory whenever unseen code runs, but instance keys, backed by the
// pointer analysis, can often tell that the code did not write it.
func (x *explorer) closedAlias(st *state, v *ssa.UnOp) *term {
	for _, e := range st.resources {
		r := e.value
		if r.closed != nil && r.closed.value != nil && types.Identical(r.closed.value.Type(), v.Type()) &&
			x.keys.Weak(v).MustAlias(x.keys.Weak(r.closed.value)) {
			return r.object
		}
	}
	return nil
}

func (x *explorer) binary(tok token.Token, a, b *term) *term {
	switch tok {
	case token.EQL:
		return x.equal(a, b)
	case token.NEQ:
		return x.not(x.equal(a, b))
	case token.LSS:
		return x.less(a, b)
	case token.GTR:
		return x.less(b, a)
	case token.LEQ:
		return x.not(x.less(b, a))
	case token.GEQ:
		return x.not(x.less(a, b))
	}
	return x.arith(tok, a, b)
}

func (x *explorer) assertion(st *state, v *ssa.TypeAssert) *term {
	operand := x.value(st, v.X)
	result := operand
	if !types.IsInterface(v.AssertedType) {
		result = operand.unboxed()
	}
	if !v.CommaOk {
		return result
	}
	ok := x.hasType(operand, x.typeTest(v.AssertedType))
	if ok == x.zero {
		result = x.zero
	}
	return x.tuple(result, ok)
}

func (x *explorer) lookup(st *state, v *ssa.Lookup) *term {
	entry := x.index(x.value(st, v.X), x.value(st, v.Index))
	if v.CommaOk {
		return x.tuple(x.load(st, entry), x.load(st, x.field(entry, presentField)))
	}
	return x.load(st, entry)
}

// nextEntry lets the first iteration over a map stand for the one that meets
// an entry the path knows.
func (x *explorer) nextEntry(st *state, v *ssa.Next) *term {
	m := x.value(st, v.Iter)
	x.loseValue(st, m)
	if v.IsString || x.iteration > 0 || !m.is(isHolder) {
		return x.unknown()
	}
	key := x.someKey(st, m)
	entry := x.index(m, key)
	return x.tuple(x.load(st, x.field(entry, presentField)), key, x.load(st, entry))
}

func (x *explorer) send(st *state, ch, v ssa.Value, pos token.Pos) {
	x.use(st, x.value(st, ch), usage{Method: "send", protocol: protocol.Channel, Site: x.siteAt(pos, 0, "send"), pos: pos})
	sent := x.value(st, v)
	x.loseValue(st, sent)
	if sent.is(isHolder) {
		x.dirty(st, sent)
	}
}

func (x *explorer) choose(st *state, v *ssa.Select) *term {
	for _, c := range v.States {
		if c.Dir == types.SendOnly {
			x.send(st, c.Chan, c.Send, c.Pos)
		}
	}
	x.wait(st)
	return x.with(x.unknown(), "0", x.fresh(opUnknown, x.step, 1).mark(isHidden))
}
