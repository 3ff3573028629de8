package engine

import (
	"go/types"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"
)

// A hierarchy tells which calls class hierarchy analysis leaves ambiguous. It
// follows package cha, but counts the wrappers of a method as that method, and
// does without the graph, which has millions of edges in a large program.
type hierarchy struct {
	funcs   typeutil.Map // from a signature to the number of functions that have it
	methods map[string][]*ssa.Function
	known   map[abstractMethod]bool
}

type abstractMethod struct {
	iface *types.Interface
	id    string
}

func newHierarchy(funcs map[*ssa.Function]bool) *hierarchy {
	h := &hierarchy{methods: make(map[string][]*ssa.Function), known: make(map[abstractMethod]bool)}
	for fn := range funcs {
		if fn.Signature.Recv() != nil {
			obj := fn.Object().(*types.Func)
			if !types.IsInterface(obj.Signature().Recv().Type()) {
				h.methods[obj.Id()] = append(h.methods[obj.Id()], fn)
			}
		} else if fn.Name() != "init" || fn.Parent() != nil {
			n, _ := h.funcs.At(fn.Signature).(int)
			h.funcs.Set(fn.Signature, n+1)
		}
	}
	return h
}

// ambiguous reports whether types allow a dynamic call more than one target.
func (h *hierarchy) ambiguous(call *ssa.CallCommon) bool {
	if !call.IsInvoke() {
		n, _ := h.funcs.At(call.Signature()).(int)
		return n > 1
	}
	m := abstractMethod{call.Value.Type().Underlying().(*types.Interface), call.Method.Id()}
	if _, ok := h.known[m]; !ok {
		targets := make(map[types.Object]bool)
		for _, fn := range h.methods[m.id] {
			if len(targets) < 2 && types.Implements(fn.Signature.Recv().Type(), m.iface) {
				targets[fn.Object().(*types.Func).Origin()] = true
			}
		}
		h.known[m] = len(targets) > 1
	}
	return h.known[m]
}
