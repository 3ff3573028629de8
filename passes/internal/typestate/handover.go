package typestate

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
)

// checkHandedOver looks for closed resources that c passes as plain readers or
// writers. The path may never see the Read or Write, which can lie behind a
// decoder, a goroutine or an interface, but the callee can want nothing else.
func (x *explorer) checkHandedOver(st *state, c *call) {
	anyClosed := slices.ContainsFunc(st.resources, func(e entry[resource]) bool { return e.value.closed != nil })
	for i, arg := range c.args {
		method := transferOf(c.argType(i))
		if method == "" || i == 0 && c.instr.Common().IsInvoke() {
			continue
		}
		switch {
		case anyClosed && x.leadsToClosed(st, arg) && x.unseenFate(c, i) != 0:
			u := x.usage(c, i, nil, method)
			u.presumed = true
			x.mayCall(st.clone(), arg, u)
		case arg.is(isInput) && x.isPlain(arg) && x.unseenFate(c, i)&(fate.Used|fate.Invoked) != 0:
			x.mayCall(st, arg, x.usage(c, i, nil, method)) // for callers to judge
		}
	}
}

// transferOf returns the method by which the interface t moves data, unless it has a Close.
func transferOf(t types.Type) (transfer string) {
	iface, ok := t.Underlying().(*types.Interface)
	if !ok {
		return ""
	}
	for method := range iface.Methods() {
		if name := method.Name(); name == "Close" {
			return ""
		} else if isReadOrWrite(name) || name == "ReadAt" && transfer == "" {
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

// isPlain reports whether the methods of v are not known to be the program's own.
func (x *explorer) isPlain(v *term) bool {
	return v.op != opBox || x.types[v.name] != nil && protocol.ForType(x.types[v.name]) != nil
}

// unseenFate returns what the callee of c may do with its i'th argument, unless
// a protocol, a summary or a sketch names the methods that it calls.
func (x *explorer) unseenFate(c *call, i int) fate.Set {
	callee := x.Callee(c.instr.Common())
	if callee == nil {
		if callee, _ = x.target(c); callee == nil {
			return fate.Anything
		}
	}
	p := x.Of(callee).Param(i)
	if callee.Func.Mentions(i) || p.Fate == 0 || slices.ContainsFunc(p.Methods, isReadOrWrite) {
		return 0
	}
	if s := x.summary(callee); s != nil && slices.ContainsFunc(s.Uses, func(u useRecord) bool {
		root := s.rootOf(u.Object)
		return root.Op == opParam && int(root.N) == i
	}) {
		return 0
	}
	return p.Fate
}

func isReadOrWrite(method string) bool { return method == "Read" || method == "Write" }

// reportHandedOver reports the hand-overs of resources whose use no path has shown.
func (x *explorer) reportHandedOver() {
	for _, m := range x.suspects {
		x.addMisuse(m)
	}
}
