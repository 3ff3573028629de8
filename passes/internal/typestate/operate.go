package typestate

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// operate makes a call that a protocol describes, or of a method of an object
// that may have one.
func (x *observer) operate(st *paths.State, callee *fate.Callee, c *paths.Call, isMethod bool) []*paths.State {
	states, skip := []*paths.State{st}, 0
	var p *protocol.Protocol
	var effect protocol.Effect
	f := callee.Func
	if isMethod && !callee.Func.Mentions(0) || callee.Protocol != nil {
		p = protocolOf(resourceOf(st, c.Args[0].Unboxed()), callee.Protocol)
		effect, skip = p.Effect(callee.Method), 1
		states = x.perform(st, c.Args[0], x.usage(c, 0, p, callee.Method))
	}
	if f != nil {
		for _, inner := range f.Calls {
			states = paths.Each(states, func(st *paths.State) []*paths.State { return x.callOnArg(st, c, inner) })
		}
	}
	return paths.Each(states, func(st *paths.State) []*paths.State {
		if effect&protocol.Resets != 0 && len(c.Args) > 1 {
			x.reset(st, p, c)
			return []*paths.State{st}
		}
		x.opaque(st, callee, c, skip)
		if f != nil && len(f.Opens)+len(f.Copies) > 0 && c.Instr != nil {
			return x.open(st, f, c)
		}
		return x.mayEnd(st, effect, c)
	})
}

func protocolOf(r resource, static *protocol.Protocol) *protocol.Protocol {
	if r.protocol != nil && (r.protocol != protocol.Declared || static == nil) {
		return r.protocol
	}
	return static
}

func (x *observer) callOnArg(st *paths.State, c *paths.Call, inner protocol.Call) []*paths.State {
	if inner.Arg == protocol.Global {
		return x.callOnGlobal(st, c, inner)
	}
	if inner.Arg >= len(c.Args) || inner.If > 0 && st.Truth(c.Args[inner.If]) == paths.No {
		return []*paths.State{st}
	}
	obj := c.Args[inner.Arg]
	if inner.Field == protocol.Origin {
		obj = obj.Root()
	} else if inner.Field != "" {
		if obj == x.Zero {
			return nil
		}
		obj = x.fieldOf(st, obj, inner.Field)
	}
	// What takes the place of a caller's resource only now and then is the caller's to close all the same.
	if inner.If > 0 && inner.Method == protocol.Keep && obj.Has(key.Input) && st.AssumedSince(0, paths.Guard) {
		return []*paths.State{st}
	}
	if inner.Method == "Read" {
		x.noteSnapshot(st, obj, true)
	}
	var p *protocol.Protocol
	if strings.HasPrefix(inner.Method, "#") {
		obj, p = obj.Unboxed(), protocolOf(resourceOf(st, obj.Unboxed()), protocol.Declared)
	}
	return x.perform(st, obj, x.usage(c, inner.Arg, p, inner.Method))
}

// callOnGlobal calls a method of what a variable of the library holds.
func (x *observer) callOnGlobal(st *paths.State, c *paths.Call, inner protocol.Call) []*paths.State {
	var addr *key.Key
	for name := range strings.FieldsSeq(inner.Field) {
		if addr = x.Global(name); st.Known(addr) != nil {
			break
		}
	}
	obj := x.Load(st, addr)
	u := x.usage(c.WithArgs([]*key.Key{obj}), 0, nil, inner.Method)
	u.Subject = nil
	if inner.Method != "Close" {
		x.mayCall(st, obj, u)
		return []*paths.State{st}
	}
	x.Store(st, addr, x.Zero)
	return x.perform(st, obj, u)
}

// perform calls a method of obj on this path.
func (x *observer) perform(st *paths.State, obj *key.Key, u usage) []*paths.State {
	if obj.IsConstant() {
		return []*paths.State{st}
	}
	u.closesSurely = protocolOf(resourceOf(st, obj.Unboxed()), u.protocol).Effect(u.Name)&protocol.Closes != 0
	x.mayCall(st, obj, u)
	if !u.closesSurely {
		return []*paths.State{st}
	}
	how := &closing{Method: u.Name, Site: u.Site}
	// Closing a connection or a result set is one way to end the loop that reads it.
	if p := protocolOf(resourceOf(st, obj.Unboxed()), u.protocol); p != nil && !p.Interruptible && p.Effect("Next") == 0 {
		how.midway = st.IsMidway() && x.InLoop(x.Instr.Block())
	}
	var value ssa.Value
	if call, ok := x.Instr.(*ssa.Call); ok && u.Subject == obj && x.Nesting == 0 && u.Arg < len(fate.Args(call.Common())) {
		value = fate.Args(call.Common())[u.Arg]
		how.stream = protocol.IsStream(value.Type()) && !x.InTest()
	}
	states := x.close(st, obj, u.protocol, how)
	for _, st := range states {
		if r := resourceOf(st, obj.Unboxed()); r.closed == how {
			r.Value = value
			update(st, r)
		}
	}
	return states
}

// close applies a closing method to obj, which has been checked as a use.
func (x *observer) close(st *paths.State, obj *key.Key, p *protocol.Protocol, how *closing) []*paths.State {
	if how.Method == protocol.Keep {
		drain(st, obj.Unboxed())
		return []*paths.State{st}
	}
	if obj.Op == key.Box && p == nil {
		callee, exists := x.Method(obj.Name, how.Method)
		switch {
		case callee == nil || x.Nesting >= paths.MaxNesting:
			if exists {
				x.Escape(st, obj)
			}
			return []*paths.State{st}
		case callee.Protocol == nil:
			x.Nesting++
			defer func() { x.Nesting-- }()
			c := x.Indirect(nil, obj.A)
			c.Mode.Doubtful = true
			return x.Apply(st, callee, c)
		}
		p = callee.Protocol
	}
	r := resourceOf(st, obj.Unboxed())
	r.protocol = protocolOf(r, p)
	if r.Key.IsConstant() || r.closed != nil || r.protocol.Effect(how.Method)&protocol.Closes == 0 {
		return []*paths.State{st}
	}
	if r.opened == nil && !r.Key.Has(key.Input) || r.protocol == stdlib.Descriptor {
		x.Escape(st, r.Key) // it may be, or hold, something known by another name
	}
	if r.opened != nil {
		x.finished[r.opened.call] = true
	}
	if r.lent && how.Method == "Commit" {
		x.committed[r.opened.call] = true
	}
	r.closed, r.owed, r.Contested, r.Since = how, false, false, x.Now()
	update(st, r)
	// What lies within it ends with it, and so may what it is a part of.
	for _, other := range resources(st, func(o resource) bool {
		return o.owed && (x.Ghost(st, o.Key, withinField) == r.Key || r.Key.Under(o.Key))
	}) {
		x.finished[other.opened.call] = true
		release(st, other.Key)
	}
	x.checkRunning(st, r)
	return []*paths.State{st}
}

// mayEnd splits st by whether a method such as Rows.Next released its receiver.
func (x *observer) mayEnd(st *paths.State, effect protocol.Effect, c *paths.Call) []*paths.State {
	if effect&(protocol.EndsIfFalse|protocol.EndsIfError) == 0 {
		return []*paths.State{st}
	}
	ends := paths.Yes
	if effect&protocol.EndsIfFalse != 0 {
		ends = paths.No
	}
	obj := c.Args[0].Unboxed()
	if r := resourceOf(st, obj); !r.owed && (!obj.Has(key.Input) || r.drained || r.closed != nil) {
		return []*paths.State{st}
	}
	if r := resourceOf(st, obj); r.opened != nil {
		x.finished[r.opened.call] = true
	}
	results := resultsOf(st, max(c.Results().Len(), 1))
	ended := st.Clone()
	var states []*paths.State
	if x.decide(st, -ends, results, c) {
		states = append(states, st)
	}
	if x.decide(ended, ends, results, c) {
		drain(ended, obj)
		states = append(states, ended)
	}
	return states
}

// decide gives the last of the results of c the wanted truth, and
// reports whether it can have that.
func (x *observer) decide(st *paths.State, want paths.Truth, results []*key.Key, c *paths.Call) bool {
	if known := st.Truth(results[len(results)-1]); known != paths.Undecided {
		return known == want
	}
	outcome := x.Zero
	if want == paths.Yes {
		outcome = x.Fresh(key.Unknown, c.Step, -1).Mark(key.NonZero)
	}
	x.SetResults(st, append(slices.Clone(results[:len(results)-1]), outcome))
	return true
}
