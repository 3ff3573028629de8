package paths

import (
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"golang.org/x/tools/go/ssa"
)

// Model makes a call of one of the few library functions that decide which
// paths are possible, and reports whether callee is one.
func (x *Explorer) Model(st *State, callee *fate.Callee, c *Call) ([]*State, bool) {
	switch callee.Name {
	case "(*sync.Once).Do":
		return x.once(st, c), true
	case "(*sync.WaitGroup).Go":
		x.Spawn(st, x.Indirect(c.Args[1]))
	case "(*sync.WaitGroup).Wait", "(*sync.Cond).Wait", "time.Sleep":
		x.wait(st)
	case "(*sync.Mutex).Lock", "(*sync.RWMutex).Lock", "(*sync.RWMutex).RLock":
		st.Pending = nil // but the path on which nothing else runs is a possible one
	case "(*sync.Mutex).Unlock", "(*sync.RWMutex).Unlock", "(*sync.RWMutex).RUnlock", "(*sync.WaitGroup).Add",
		"(*testing.common).Helper", "(testing.TB).Helper":
	case "fmt.Errorf":
		x.Opaque(st, callee, c, len(c.Args))
		st.Result = x.Fresh(key.Unknown, c.Step, -1).Mark(key.NonZero)
	case "errors.Is", "errors.As", "os.IsNotExist", "os.IsExist", "os.IsPermission", "os.IsTimeout":
		x.classifyError(st, callee, c)
	default:
		if !FailsTest(callee) {
			return nil, false
		}
		st.NotedAt = x.Now()
		x.Doubt(st, st.Result)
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
	if callee.Name == "errors.As" {
		x.Clobber(st, c.Args[1])
	}
	kind := x.Intern(key.Shape{Op: key.Const, Name: callee.Name})
	if callee.Name == "errors.Is" {
		kind = c.Args[1]
	}
	switch {
	case st.Truth(c.Args[0]) == No && st.Truth(kind) == Yes:
		st.Result = x.Zero
	case callee.Name == "errors.Is":
		st.Result = x.Equal(c.Args[0], kind) // wrapping makes no difference to a path
	}
}

// FailsTest reports whether callee marks a test as failed, and returns.
func FailsTest(callee *fate.Callee) bool {
	return callee.IsTesting() && (callee.Method == "Error" || callee.Method == "Errorf" || callee.Method == "Fail")
}

func isAtomic(name string) bool { return strings.Contains(name, "sync/atomic.") }

// IsTimer reports whether ch is the channel of a timer or ticker.
func IsTimer(ch ssa.Value) bool { return ch.Type().String() == "<-chan time.Time" }

// isPrompt reports whether callee is known not to wait for another goroutine.
func isPrompt(callee *fate.Callee) bool {
	if callee == nil {
		return false
	}
	switch gotypes.PackageOf(callee.Name) {
	case "fmt":
		return strings.Contains(callee.Name, "rint") || callee.Name == "fmt.Errorf"
	case "context":
		return callee.Method == "Err" || callee.Method == "Done"
	case "time":
		return callee.Name != "time.Sleep"
	case "log", "log/slog", "errors", "strings", "strconv":
		return true
	}
	switch callee.Method {
	case "Addr", "LocalAddr", "RemoteAddr", "Name", "String":
		return true
	}
	return callee.Method == "Close" && callee.HasKnownReceiver()
}
