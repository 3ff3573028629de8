package paths

import (
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// Model makes a call of one of the few library functions that decide which
// paths are possible, and reports whether callee is one.
func (x *Explorer) Model(st *State, callee *fate.Callee, c *Call) ([]*State, bool) {
	switch callee.Role {
	case stdlib.RunsOnce:
		return x.once(st, c), true
	case stdlib.Spawns:
		x.Spawn(st, x.Indirect(c.Args[1]))
	case stdlib.Waits:
		x.wait(st)
	case stdlib.Locks:
		st.Pending = nil // but the path on which nothing else runs is a possible one
	case stdlib.Unlocks, stdlib.Inert:
	case stdlib.MakesError:
		x.Opaque(st, callee, c, len(c.Args))
		st.Result = x.Fresh(key.Unknown, c.Step, -1).Mark(key.NonZero)
	case stdlib.ComparesError, stdlib.ExtractsError, stdlib.ClassifiesError:
		x.classifyError(st, callee, c)
	case stdlib.FailsTest:
		st.NotedAt = x.Now()
		x.Doubt(st, st.Result)
	default:
		return nil, false
	}
	return []*State{st}, true
}

// once models sync.Once as the flag that it is.
func (x *Explorer) once(st *State, c *Call) (states []*State) {
	flag := x.Field(c.Args[0], "done")
	done, first := x.Load(st, flag), st.Clone()
	if x.Assume(first, done, No, Guard) {
		x.Store(first, flag, x.True)
		do := x.Indirect(c.Args[1])
		do.Mode = c.Mode
		states = x.Call(first, do)
	}
	if x.Assume(st, done, Yes, Guard) {
		states = append(states, st)
	}
	x.Contrast(states)
	return states
}

// classifyError models predicates that hold for no nil error.
func (x *Explorer) classifyError(st *State, callee *fate.Callee, c *Call) {
	if callee.Role == stdlib.ExtractsError {
		x.Clobber(st, c.Args[1])
	}
	kind := x.Intern(key.Shape{Op: key.Const, Name: callee.Name})
	if callee.Role == stdlib.ComparesError {
		kind = c.Args[1]
	}
	switch {
	case st.Truth(c.Args[0]) == No && st.Truth(kind) == Yes:
		st.Result = x.Zero
	case callee.Role == stdlib.ComparesError:
		st.Result = x.Equal(c.Args[0], kind) // wrapping makes no difference to a path
	}
}

// IsTimer reports whether ch is the channel of a timer or ticker.
func IsTimer(ch ssa.Value) bool { return ch.Type().String() == "<-chan time.Time" }

// IsDone reports whether ch is the Done channel of a context.
func IsDone(ch ssa.Value) bool {
	call, ok := ch.(*ssa.Call)
	return ok && call.Call.IsInvoke() && stdlib.RoleOf(call.Call.Method.FullName()) == stdlib.GivesDone
}

// IsDeadline reports whether ch is that of a timer or a context.
func IsDeadline(ch ssa.Value) bool { return IsTimer(ch) || IsDone(ch) }

// isPrompt reports whether callee is known not to wait for another goroutine.
func isPrompt(callee *fate.Callee) bool {
	if callee == nil {
		return false
	}
	switch callee.Method {
	case "Addr", "LocalAddr", "RemoteAddr", "Name", "String":
		return true
	}
	return stdlib.IsPrompt(callee.Name) || callee.Method == "Close" && callee.HasKnownReceiver()
}
