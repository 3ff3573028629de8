package fate

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// A relation is how a value stands to the parameter being traced.
type relation uint8

const (
	itself relation = 1 << iota
	part            // it is inside the parameter, or held by it
	holder          // it holds the parameter or a part of it
)

// A tracer finds the fate of one parameter.
type tracer struct {
	*Inferrer
	Param
	fn     *ssa.Function
	index  int
	origin ssa.Value
	seen   map[ssa.Value]relation
}

func (t *tracer) follow(v ssa.Value, rel relation) {
	if v != t.origin {
		if t.seen[v]&rel != 0 {
			return
		}
		if t.seen == nil {
			t.seen = map[ssa.Value]relation{}
		}
		t.seen[v] |= rel
	}
	for _, instr := range *v.Referrers() {
		t.visit(instr, v, rel)
	}
}

// conclude returns what the trace has found.
func (t *tracer) conclude() Param {
	fate := t.Fate
	// Unknown code no more closes a plain reader or writer when that is wrapped.
	if lent := Kept | Closed | Invoked; fate&Owned == 0 && fate&lent != 0 && IsBorrowed(t.origin.Type()) {
		fate = fate&^lent | Used
	}
	if fate&Adopted != 0 && fate&(Kept|Owned) == 0 {
		fate |= Kept
	} else if fate&Adopted != 0 {
		fate = fate&^Adopted | Kept | Owned
	}
	slices.Sort(t.Methods)
	return Param{fate, slices.Compact(t.Methods)}
}

// content follows a value that was taken out of one with relation rel.
func (t *tracer) content(v ssa.Value, rel relation) {
	switch {
	case rel == holder && types.Identical(v.Type(), t.origin.Type()):
		t.follow(v, itself)
	case t.CanHold(v.Type()):
		t.follow(v, max(rel, part))
	}
}

func (t *tracer) visit(instr ssa.Instruction, v ssa.Value, rel relation) {
	switch instr := instr.(type) {
	case *ssa.TypeAssert:
		if method, _, _ := types.LookupFieldOrMethod(instr.AssertedType, false, nil, "Close"); method != nil {
			t.Fate |= Owned
		}
		t.follow(instr, rel)
	case *ssa.Phi, *ssa.ChangeType, *ssa.ChangeInterface, *ssa.MakeInterface, *ssa.Slice,
		*ssa.SliceToArrayPointer, *ssa.Range, *ssa.Next:
		t.follow(instr.(ssa.Value), rel)
	case *ssa.Extract:
		if isPointer(instr.Type()) || t.CanHold(instr.Type()) {
			t.follow(instr, rel)
		}
	case *ssa.FieldAddr, *ssa.IndexAddr:
		if addr := instr.(ssa.Value); rel != holder || t.CanHold(addr.Type()) {
			t.follow(addr, max(rel, part))
		}
	case *ssa.Field, *ssa.Index, *ssa.Lookup:
		t.content(instr.(ssa.Value), rel)
	case *ssa.UnOp:
		if instr.Op == token.MUL {
			t.content(instr, rel)
		}
	case *ssa.Store:
		if instr.Addr == v && rel != holder {
			t.Fate |= Written
		}
		if instr.Val == v {
			t.store(instr.Addr, v)
		}
	case *ssa.MapUpdate:
		if instr.Map == v {
			t.Fate |= Written
		} else {
			t.Fate |= Kept | Owned
		}
	case *ssa.Send:
		t.send(v, instr.Chan, instr.X)
	case *ssa.Select:
		for _, state := range instr.States {
			t.send(v, state.Chan, state.Send)
		}
	case *ssa.MakeClosure:
		t.capture(instr, v, rel)
	case *ssa.Return:
		t.Fate |= Returned
	case *ssa.Go:
		t.Fate |= Kept | Owned
		t.call(instr, v, rel)
	case ssa.CallInstruction:
		t.call(instr, v, rel)
	case *ssa.BinOp, *ssa.If, *ssa.DebugRef:
	default:
		t.Fate |= Anything | Owned
	}
}

func (t *tracer) send(v, ch, sent ssa.Value) {
	if v == sent {
		t.Fate |= Kept | Owned
	} else if v == ch && sent != nil {
		t.Fate |= Used
	}
}

func (t *tracer) store(addr, v ssa.Value) {
	for {
		switch x := addr.(type) {
		case *ssa.FieldAddr:
			addr = x.X
		case *ssa.IndexAddr:
			addr = x.X
		case *ssa.Alloc:
			t.follow(x, holder)
			return
		default:
			if t.index > 0 && len(t.fn.Params) > 0 && addr == t.fn.Params[0] && isPointer(addr.Type()) {
				t.Fate |= Adopted
				t.follow(addr, holder)
			} else if addr != t.origin {
				t.Fate |= Kept | Owned
			}
			return
		}
	}
}

func (t *tracer) capture(closure *ssa.MakeClosure, v ssa.Value, rel relation) {
	fn := closure.Fn.(*ssa.Function)
	for i, binding := range closure.Bindings {
		if binding == v {
			fate := t.Of(t.Static(fn)).Param(len(fn.Params) + i).Fate
			t.Fate |= fate &^ (Returned | Adopted)
			if fate&(Returned|Adopted) != 0 {
				t.Fate |= Kept | Owned
			}
		}
	}
	t.follow(closure, holder)
}

func (t *tracer) call(instr ssa.CallInstruction, v ssa.Value, rel relation) {
	call := instr.Common()
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		switch builtin.Name() {
		case "close":
			t.Fate |= Closed
		case "append", "copy":
			t.Fate |= Kept | Owned | Written
		case "delete", "clear":
			t.Fate |= Written
		case "ssa:wrapnilchk":
			t.follow(instr.Value(), rel)
		}
		return
	}
	if _, literal := v.(*ssa.MakeClosure); call.Value == v && !call.IsInvoke() && !literal {
		t.Fate |= Invoked
		if stdlib.IsCancelFunc(v.Type()) {
			t.Fate |= Closed
		}
	}
	c := t.Callee(call)
	if c.EndsPath(call.Signature().Results()) {
		return
	}
	for i, arg := range Args(call) {
		if arg != v {
			continue
		}
		p := Param{Fate: Returned}
		if c == nil || c.Body != t.fn || i != t.index || c.IsModelled() {
			p = t.Passed(call, i)
		}
		if rel == itself {
			t.Methods = append(t.Methods, p.Methods...)
		} else {
			for _, method := range p.Methods {
				if !protocol.IsTransfer(method) {
					p.Fate |= Invoked
				}
			}
		}
		if rel == holder {
			p.Fate &^= Written
		}
		if p.Fate&Adopted != 0 {
			p.Fate &^= Adopted | Kept
			t.store(Args(call)[0], v)
		}
		t.Fate |= p.Fate &^ Returned
		if result := instr.Value(); p.Fate&Returned != 0 && result != nil && t.CanHold(result.Type()) {
			t.follow(result, holder)
		} else if p.Fate&Returned != 0 && result != nil && !call.IsInvoke() && c != nil && c.Body != t.fn {
			t.Fate |= Kept | Owned // in a context or an error
		}
	}
}

// Passed returns what a call may do with its i'th argument.
func (s *Inferrer) Passed(call *ssa.CallCommon, i int) Param {
	c := s.Callee(call)
	switch {
	case c != nil && i == 0 && (c.Protocol != nil || call.IsInvoke() && !c.Func.Mentions(0)):
		p := Param{Fate: fateOf(c.Protocol.Effect(c.Method)), Methods: []string{c.Method}}
		if c.Protocol == nil && !protocol.IsTransfer(c.Method) {
			p.Fate |= Returned
		}
		if c.Protocol != nil || protocol.IsTransfer(c.Method) {
			p.Fate |= Used
		}
		return p
	case c != nil && i == 0 && c.Inferred != nil && c.Body == nil:
		return Param{Fate: fateOf(c.Inferred.Effect(c.Method)) | Used | Written | Returned, Methods: []string{c.Method}}
	case c.Borrows(i, len(Args(call))):
		return Param{}
	case c != nil && c.Func.Mentions(i):
		return Declared(c.Func, i)
	case c == nil || call.IsInvoke():
		return Unknown(Args(call)[i].Type())
	}
	return s.Of(c).Param(i)
}

// Unknown returns what an unknown function may do with an argument of type t.
func Unknown(t types.Type) Param {
	if IsBorrowed(t) {
		return Param{Fate: Returned | Used}
	}
	return Param{Fate: Anything}
}

// Declared returns what a function with effects f does with its i'th argument.
func Declared(f *protocol.Func, i int) (p Param) {
	for _, o := range f.Opens {
		if o.Tie.Wraps() && o.Arg == i {
			p.Fate |= Returned | Used
			if o.Result == protocol.Global {
				p.Fate |= Kept | Owned
			}
		}
	}
	for _, c := range f.Copies {
		if c.Arg == i && c.Global {
			p.Fate |= Kept | Owned
		} else if c.Arg == i {
			p.Fate |= Returned | Used | Owned // whoever sends a request closes its body
		}
	}
	for _, c := range f.Calls {
		if c.Arg == i {
			p.Fate |= Used | fateOf((*protocol.Protocol)(nil).Effect(c.Method))
			if c.Field == "" {
				p.Methods = append(p.Methods, c.Method)
			}
		}
	}
	return p
}

func fateOf(effect protocol.Effect) (fate Set) {
	if effect&(protocol.Closes|protocol.Flushes|protocol.EndsIfFalse) != 0 {
		fate |= Closed | Owned
	}
	if effect&(protocol.Keeps|protocol.Resets) != 0 {
		fate |= Kept | Owned
	}
	return fate
}
