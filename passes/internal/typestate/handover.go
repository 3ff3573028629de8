package typestate

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
)

// checkHandedOver looks for closed resources that c passes as plain readers or
// writers. The path may never see the Read or Write, which can lie behind a
// decoder, a goroutine or an interface, but the callee can want nothing else.
func (x *observer) checkHandedOver(st *paths.State, c *paths.Call) {
	for i, arg := range c.Args {
		method := transferOf(c.ArgType(i))
		if method == "" || i == 0 && c.Instr.Common().IsInvoke() {
			continue
		}
		switch {
		case x.Finds(st, arg, func(k *key.Key) bool { return resourceOf(st, k).closed != nil }) && x.unseenFate(c, i) != 0:
			u := x.usage(c, i, nil, method)
			u.Presumed = true
			x.mayCall(st.Clone(), arg, u)
		case arg.Has(key.Input) && x.isPlain(arg) && x.unseenFate(c, i)&(fate.Used|fate.Invoked) != 0:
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

// isPlain reports whether the methods of v are not known to be the program's own.
func (x *observer) isPlain(v *key.Key) bool {
	return v.Op != key.Box || x.Type(v.Name) != nil && protocol.ForType(x.Type(v.Name)) != nil
}

// unseenFate returns what the callee of c may do with its i'th argument, unless
// a protocol, a summary or its fates name the methods that it calls.
func (x *observer) unseenFate(c *paths.Call, i int) fate.Set {
	callee := x.Callee(c.Instr.Common())
	if callee == nil {
		if callee, _ = x.Target(c); callee == nil {
			return fate.Anything
		}
	}
	p := x.Of(callee).Param(i)
	if callee.Func.Mentions(i) || p.Fate == 0 || slices.ContainsFunc(p.Methods, isReadOrWrite) {
		return 0
	}
	if s := x.Summary(callee); s != nil && slices.ContainsFunc(s.Events, func(ev paths.EventRecord) bool { return s.ParamOf(ev.Object) == i }) {
		return 0
	}
	return p.Fate
}

func isReadOrWrite(method string) bool { return method == "Read" || method == "Write" }
