package typestate

import (
	"go/token"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

func (x *observer) OnInstr(next []*paths.State, st *paths.State, instr ssa.Instruction) []*paths.State {
	switch instr := instr.(type) {
	case *ssa.Send:
		x.send(st, instr.Chan, instr.Pos())
	case *ssa.Select:
		for _, c := range instr.States {
			if c.Dir == types.SendOnly {
				x.send(st, c.Chan, c.Pos)
			}
		}
		next = append(next, x.timeOut(st, instr)...)
	case *ssa.UnOp:
		if instr.Op == token.ARROW && paths.IsDone(instr.X) {
			releaseKind(st, stdlib.Cancel)
		}
	case *ssa.Convert:
		if v := x.Value(st, instr.X); isDescriptor(st, v) {
			x.Define(st, instr, v)
			return append(next, st)
		}
	case *ssa.Store:
		x.storeDescriptor(st, instr)
	case *ssa.FieldAddr:
		x.reachInto(st, instr)
		// A *net.TCPConn is the same resource as the net.conn in it.
		field := gotypes.Field(instr.X.Type(), instr.Field)
		if field != nil && field.Embedded() && protocol.ForType(field.Type()) != nil && protocol.ForType(instr.X.Type()) != nil {
			if base := x.Value(st, instr.X); st.Truth(base) != paths.No {
				x.Define(st, instr, base)
				return append(next, st)
			}
		}
	}
	return x.Base.OnInstr(next, st, instr)
}

func (x *observer) send(st *paths.State, ch ssa.Value, pos token.Pos) {
	x.use(st, x.Value(st, ch), usage{Event: paths.Event{Name: "send", Site: x.SiteAt(pos, 0, "send"), Pos: pos}, protocol: protocol.Channel})
}

func (x *observer) OnCall(st *paths.State, c *paths.Call) []*paths.State {
	switch name := c.Builtin(); {
	case name == "close":
		x.Base.OnCall(st, c)
		return x.perform(st, c.Args[0], x.usage(c, 0, protocol.Channel, name))
	case name == "" && c.Instr != nil:
		x.checkHandedOver(st, c)
		x.noteConsumer(st, c)
		x.passDescriptors(st, c)
		if stop := x.stopOf(st, c.Fn); stop != nil && !c.Abstract {
			return x.pull(st, stop, c)
		}
	}
	return x.Base.OnCall(st, c)
}

func (x *observer) OnCallee(st *paths.State, callee *fate.Callee, c *paths.Call) []*paths.State {
	if x.model(st, callee, c) {
		return []*paths.State{st}
	}
	if states, ok := x.Model(st, callee, c); ok {
		return states
	}
	if callee.IsModelled() {
		return x.operate(st, callee, c, c.Abstract || callee.Protocol != nil)
	}
	return x.callInferred(st, callee, c)
}

func (x *observer) OnUnseen(st *paths.State, callee *fate.Callee, c *paths.Call) []*paths.State {
	states := x.opaque(st, callee, c, 0)
	if callee == nil && c.Instr != nil {
		if f := stdlib.ForValue(c.Instr.Common()); f != nil {
			return x.open(st, f, c)
		}
	}
	return states
}

func (x *observer) opaque(st *paths.State, callee *fate.Callee, c *paths.Call, skip int) []*paths.State {
	if x.InTest() && c.Results().Len() <= 1 && x.ErrorArgs(st, c) == paths.Yes {
		releaseAll(st) // most likely an assertion that fails the test
	}
	return x.Opaque(st, callee, c, skip)
}

func (x *observer) OnPass(st *paths.State, callee *fate.Callee, c *paths.Call, i int, p fate.Param) bool {
	arg := c.Args[i]
	if callee != nil && callee.Func.Mentions(i) || callee.Borrows(i, len(c.Args)) {
		return false
	}
	if t := c.ArgType(i); t != nil && (callee == nil || x.Of(callee) == nil) {
		if x.lendTransaction(st, arg) {
			return false
		}
		if fate.IsBorrowed(t) {
			x.OnLend(st, arg)
		}
	}
	for _, method := range p.Methods {
		x.mayCall(st, arg, x.usage(c, i, nil, method))
	}
	if p.Fate&fate.Returned != 0 && c.Instr != nil && x.CanHold(c.Results()) {
		x.releaseBuffer(st, arg)
	}
	return true
}

// OnEscape hands a resource on: someone else may close it.
func (x *observer) OnEscape(st *paths.State, o paths.Object) {
	r := asResource(o)
	r.shared = true
	if r.opened != nil {
		x.handedOn[r.opened.call] = true
	}
	if r.owed {
		x.keep(r)
	}
	r.owed, r.flushed, r.taken = false, false, token.NoPos
	update(st, r.mayReopen())
}

func (x *observer) OnAssume(st *paths.State, cond *key.Key, want paths.Truth) {
	switch {
	case cond.Has(key.FromNilError):
		releaseAll(st)
	case cond.Op == key.Is && !cond.Has(key.Input):
		x.Escape(st, cond.A) // its type decides whether it is closed
	case cond.Op == key.Equal && want == paths.Yes:
		releaseBySentinel(st, cond.A, cond.B)
		releaseBySentinel(st, cond.B, cond.A)
	}
	releaseInvalid(st, cond, want)
}
