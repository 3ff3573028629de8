package operand

import (
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
)

// On a path, a context is a struct with a field for each key. The fields of the
// background are missing.

const background = "context.Background"

// OnCall makes the calls that derive and read contexts.
func (o *observer) OnCall(st *paths.State, c *paths.Call) []*paths.State {
	var callee *fate.Callee
	if c.Instr != nil {
		callee = o.Callee(c.Instr.Common())
	}
	if callee == nil {
		return o.Base.OnCall(st, o.anyInput(c))
	}
	switch callee.Name {
	case "context.Background", "context.TODO":
		st.Result = o.Constant(background)
	case "context.WithoutCancel":
		st.Result = c.Args[0]
	case "context.WithCancel", "context.WithCancelCause", "context.WithDeadline", "context.WithTimeout":
		st.Result = o.Tuple(c.Args[0], o.Unknown().Mark(key.NonZero))
	case "context.WithValue":
		o.Escape(st, c.Args[2])
		if name := fieldFor(c.Args[1]); name != "" {
			st.Result = o.With(c.Args[0], name, c.Args[2])
		}
	case "(context.Context).Value":
		if name := fieldFor(c.Args[1]); name != "" && c.Args[0] != o.Zero {
			st.Result = o.Select(c.Args[0], name)
		}
	default:
		return o.Base.OnCall(st, o.anyInput(c))
	}
	return []*paths.State{st}
}

// fieldFor returns the name of the field for a key that is a constant or a
// package-level variable, and otherwise "".
func fieldFor(k *key.Key) string {
	switch v := k.Unboxed(); {
	case k.Op == key.Box && v.IsConstant():
		return key.Ghost + k.Name + " " + v.Name
	case v.Op == key.Global:
		return key.Ghost + "&" + v.Name
	case v.Op == key.Load && v.A.Op == key.Global:
		return key.Ghost + v.A.Name
	}
	return ""
}

// isMissing reports whether k is the value of a key that its context does not have.
func isMissing(k *key.Key) bool {
	return k.Op == key.Select && k.A.Op == key.Const && k.A.Name == background
}
