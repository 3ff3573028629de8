package channels

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// An origin says how an occurrence comes by its channel. Points-to tells which
// make statement that is from. The origin helps to tell apart the many channels
// that one statement makes.
type origin struct {
	value   ssa.Value    // the channel, in the outermost function that has it
	root    ssa.Value    // what it is reached from
	fields  []*types.Var // by way of these, the last first
	element bool         // and by way of a map, slice or channel
}

// maxSteps bounds the instructions that an origin is traced through.
const maxSteps = 32

// originOf traces v back through its function and, for a parameter, along w.
func (p *program) originOf(v ssa.Value, w way) origin {
	o := origin{value: v}
	for range maxSteps {
		v = p.source(v)
		if o.root = v; len(o.fields) == 0 && !o.element && isChannel(v) {
			o.value = v
		}
		switch u := v.(type) {
		case *ssa.Parameter:
			if v = nil; 0 <= w.frameOf(u.Parent()) && w.frameOf(u.Parent()) < len(w.edges) {
				v = p.argument(w.edges[w.frameOf(u.Parent())], u)
			}
		case *ssa.FieldAddr:
			v, o.fields = u.X, append(o.fields, gotypes.Field(u.X.Type(), u.Field))
		case *ssa.Field:
			v, o.fields = u.X, append(o.fields, gotypes.Field(u.X.Type(), u.Field))
		case *ssa.UnOp:
			if v = u.X; u.Op != token.MUL {
				v = nil
			}
		default:
			v = containerOf(v)
			o.element = o.element || v != nil
		}
		if v == nil {
			break
		}
	}
	return o
}

// containerOf returns the map, slice or array that v is taken from, or nil.
func containerOf(v ssa.Value) ssa.Value {
	switch v := v.(type) {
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
	case *ssa.Extract:
		return containerOf(v.Tuple)
	}
	return nil
}

// source looks through conversions, and through local variables that are
// assigned only once, even from within a closure.
func (p *program) source(v ssa.Value) ssa.Value {
	for range maxSteps {
		var next ssa.Value
		switch v := v.(type) {
		case *ssa.ChangeType:
			next = v.X
		case *ssa.ChangeInterface:
			next = v.X
		case *ssa.MakeInterface:
			next = v.X
		case *ssa.TypeAssert:
			next = v.X
		case *ssa.Extract:
			if assert, ok := v.Tuple.(*ssa.TypeAssert); ok {
				next = assert.X
			}
		case *ssa.FreeVar:
			next = p.bindings[v]
		case *ssa.UnOp:
			if v.Op == token.MUL {
				if p.isConstant(v.X) {
					next = p.assigned[p.variable(v.X)][0]
				}
			}
		}
		if next == nil {
			break
		}
		v = next
	}
	return v
}

// variable returns the local variable that addr is, or nil.
func (p *program) variable(addr ssa.Value) *ssa.Alloc {
	for {
		free, ok := addr.(*ssa.FreeVar)
		if !ok {
			local, _ := addr.(*ssa.Alloc)
			return local
		}
		addr = p.bindings[free]
	}
}

// indexVariables notes what closures capture, and what local variables are given.
func (p *program) indexVariables() {
	p.bindings, p.assigned = map[*ssa.FreeVar]ssa.Value{}, map[*ssa.Alloc][]ssa.Value{}
	p.initialized = map[*ssa.Alloc]bool{}
	for _, fn := range p.Funcs { // each comes before its literals
		for instr := range gotypes.Instructions(fn) {
			switch instr := instr.(type) {
			case *ssa.MakeClosure:
				for i, free := range instr.Fn.(*ssa.Function).FreeVars {
					p.bindings[free] = instr.Bindings[i]
				}
			case *ssa.Store:
				if local := p.variable(instr.Addr); local != nil {
					p.assigned[local] = append(p.assigned[local], instr.Val)
					p.initialized[local] = p.initialized[local] || instr.Block() == local.Block()
				}
			}
		}
	}
}

// isNew reports whether v is an object that its function has just made, or has had made.
func (p *program) isNew(v ssa.Value, depth int) bool {
	switch v := p.source(v).(type) {
	case *ssa.Alloc, *ssa.MakeChan, *ssa.MakeMap, *ssa.MakeSlice, *ssa.Slice:
		return true
	case *ssa.Extract:
		return p.isNew(v.Tuple, depth)
	case *ssa.Phi:
		return depth < 4 && slices.ContainsFunc(v.Edges, func(edge ssa.Value) bool { return p.isNew(edge, depth+1) })
	case *ssa.Call:
		return builtin(v) == "append" || depth < 4 && slices.ContainsFunc(p.out[v], func(e edge) bool {
			return e.mode == calls && slices.ContainsFunc(e.callee.Blocks, func(b *ssa.BasicBlock) bool {
				ret, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return)
				return ok && len(ret.Results) > 0 && p.isNew(ret.Results[0], depth+1)
			})
		})
	}
	return false
}

// isOwn reports whether the occurrence's own way has made what holds the channel.
func (p *program) isOwn(o *occurrence) bool {
	return o.frameOf(o.origin.root.Parent()) >= 0 && p.isNew(o.origin.root, 0)
}

// isGiven reports whether the channel is a plain part of an argument of the entry point.
func (o *occurrence) isGiven() bool {
	param, ok := o.origin.root.(*ssa.Parameter)
	return ok && param.Parent() == o.entry() && !o.origin.element
}

// mayMeet reports whether two occurrences can have the very same channel, given
// that points-to allows it. If they share a call, f says where.
func (p *program) mayMeet(a, b *occurrence, f *fork) bool {
	// A test has its own objects, and decides what its own code is called for.
	if (p.passesTest(a) || p.passesTest(b)) && (f == nil || !p.inTest(a.frames[f.first].Parent()) && (p.inTest(a.instr.Parent()) || p.inTest(b.instr.Parent()))) {
		return false
	}
	x, y := a.origin, b.origin
	if f != nil {
		siblings := x.root != y.root && x.root.Parent() == y.root.Parent() && slices.Equal(x.fields, y.fields)
		return !siblings || x.element != y.element
	}
	if p.isOwn(a) && p.isOwn(b) {
		return false
	}
	// Until a function returns what it has made, others must be told of it.
	isPrivate := func(a, b *occurrence) bool {
		return p.isOwn(a) && !a.isSpawned() && x.root != y.root && !p.publishes(a, b)
	}
	return !isPrivate(a, b) && !isPrivate(b, a)
}

// publishes reports whether a has put something in a variable or channel from
// which b may take its channel.
func (p *program) publishes(a, b *occurrence) bool {
	before, source := p.surroundingsOf(a).before, p.surroundingsOf(b)
	if b.isGiven() {
		return false
	}
	return overlap(before[writes], p.inputs(b.channel, b.way)) || overlap(before[signals], source.history[awaits])
}

// isFrom reports whether v is source, or is a part or a test of it, within the given number of steps.
func (p *program) isFrom(v, source ssa.Value, depth int) bool {
	from := func(v ssa.Value) bool { return depth > 0 && p.isFrom(v, source, depth-1) }
	if v == source {
		return true
	}
	switch v := v.(type) {
	case *ssa.Alloc:
		return slices.ContainsFunc(p.assigned[v], from)
	case *ssa.BinOp, *ssa.UnOp, *ssa.Extract, *ssa.Phi, *ssa.Field, *ssa.FieldAddr:
		return slices.ContainsFunc(v.(ssa.Instruction).Operands(nil), func(operand *ssa.Value) bool { return from(*operand) })
	}
	return false
}
