package paths

import (
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/key"
)

// Spawn starts c in a goroutine. Its events may happen at any time from now on.
func (x *Explorer) Spawn(st *State, c *Call) {
	c.Mode.Async = true
	goroutine := st.Clone()
	goroutine.Pending = nil
	x.started = nil
	x.observer.OnGo(st, x.Call(goroutine, c))
	st.Pending = append(st.Pending, x.started...)
	x.abandon(st, c)
	callee, c := x.Target(c)
	for i, arg := range c.Args {
		if (callee == nil || x.Of(callee).Param(i).Fate&(fate.Written|fate.Kept) != 0) && (arg.Has(key.Reference) || arg.IsLocal()) {
			x.Clobber(st, arg)
		}
	}
}

// wait lets other goroutines run.
func (x *Explorer) wait(st *State) {
	st.Pending = nil
	x.Havoc(st)
}

// Received is the name of the keys that say whether a receive got a value.
const Received = "received"
