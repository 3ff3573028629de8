package typestate

import (
	"go/types"
	"slices"
)

// checkHandedOver looks for closed resources that c passes as plain readers or
// writers. The path may never see the Read or Write, which can lie behind a
// decoder, a goroutine or an interface, but the callee can want nothing else.
func (x *explorer) checkHandedOver(st *state, c *call) {
	if !slices.ContainsFunc(st.resources, func(e entry[resource]) bool { return e.value.closed != nil }) {
		return
	}
	for i, arg := range c.args {
		method := transferOf(c.argType(i))
		if method == "" || i == 0 && c.instr.Common().IsInvoke() || !x.leadsToClosed(st, arg) || !x.usesUnseen(c, i) {
			continue
		}
		u := x.usage(c, i, nil, method)
		u.presumed = true
		x.mayCall(st.clone(), arg, u)
	}
}

// transferOf returns Read or Write if t is an interface with that method and no Close.
func transferOf(t types.Type) (transfer string) {
	iface, ok := t.Underlying().(*types.Interface)
	if !ok {
		return ""
	}
	for method := range iface.Methods() {
		switch name := method.Name(); name {
		case "Close":
			return ""
		case "Read", "Write":
			transfer = name
		}
	}
	return transfer
}

func (x *explorer) leadsToClosed(st *state, v *term) (found bool) {
	x.walk(st, v, func(t *term) bool {
		found = found || st.resource(t).closed != nil
		return !found
	})
	return found
}

// usesUnseen reports whether the callee of c may do something with its i'th
// argument, and neither a protocol nor a summary says what.
func (x *explorer) usesUnseen(c *call, i int) bool {
	callee := x.Callee(c.instr.Common())
	if callee == nil {
		if callee, _ = x.target(c); callee == nil {
			return true
		}
	}
	if callee.Func.Mentions(i) || x.Of(callee).Param(i).Fate == 0 {
		return false
	}
	s := x.summary(callee)
	return s == nil || !slices.ContainsFunc(s.Uses, func(u useRecord) bool {
		root := s.rootOf(u.Object)
		return root.Op == opParam && int(root.N) == i
	})
}

// reportHandedOver reports the hand-overs of resources whose use no path has shown.
func (x *explorer) reportHandedOver() {
	for _, m := range x.suspects {
		x.addMisuse(m)
	}
}
