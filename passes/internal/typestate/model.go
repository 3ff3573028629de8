package typestate

import (
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
)

// model makes a call of one of the few library functions that decide which
// paths are possible, and reports whether callee is one.
func (x *explorer) model(st *state, callee *fate.Callee, c *call) ([]*state, bool) {
	switch callee.Name {
	case "(*sync.Once).Do":
		return x.once(st, c), true
	case "(*sync.WaitGroup).Go":
		x.spawn(st, x.indirect(c.args[1]))
	case "(*sync.WaitGroup).Wait", "(*sync.Cond).Wait", "time.Sleep":
		x.wait(st)
	case "(*sync.Mutex).Lock", "(*sync.RWMutex).Lock", "(*sync.RWMutex).RLock":
		st.running = nil // but the path on which nothing else runs is a possible one
	case "(*sync.Mutex).Unlock", "(*sync.RWMutex).Unlock", "(*sync.RWMutex).RUnlock", "(*sync.WaitGroup).Add",
		"(*testing.common).Helper", "(testing.TB).Helper":
	case "log.SetOutput", "log/slog.SetDefault":
		x.lose(st, c.args[0])
		x.store(st, x.logOutput(), c.args[0])
	case "log.Print", "log.Printf", "log.Println", "log/slog.Info", "log/slog.Warn", "log/slog.Error":
		u := x.usage(c, 0, nil, "Write")
		u.subject = nil
		x.mayCall(st, x.load(st, x.logOutput()), u)
	case "(*crypto/tls.Conn).Handshake", "(*crypto/tls.Conn).HandshakeContext":
		if !hasShakenHands(st.resource(c.args[0].unboxed())) {
			return nil, false
		}
		st.result = x.zero
	case "net/http.MaxBytesReader":
		st.result = c.args[1] // to read or close the one is to do so to the other
	case "fmt.Errorf":
		x.opaque(st, callee, c, len(c.args))
		st.result = x.fresh(opUnknown, c.step, -1).mark(isNonZero)
	case "errors.Is", "errors.As", "os.IsNotExist", "os.IsExist", "os.IsPermission", "os.IsTimeout":
		x.classifyError(st, callee, c)
	case "context.WithCancel", "context.WithCancelCause", "context.WithTimeout", "context.WithDeadline":
		st.result = x.tuple(x.fresh(opUnknown, c.step, 1).mark(isCancellable), x.fresh(opUnknown, c.step, 2))
	default:
		if !failsTest(callee) {
			return nil, false
		}
		st.releaseAll() // nobody minds what a failed test leaks
		st.notedAt = x.now()
		st.facts = append(st.facts, fact{st.result, undecided, hidden, x.now()})
	}
	return []*state{st}, true
}

// hasShakenHands reports whether r was dialled by package tls, which returns a
// connection only after its handshake.
func hasShakenHands(r resource) bool {
	if r.opened == nil {
		return false
	}
	dial := r.opened.call.Common().StaticCallee()
	return dial != nil && protocol.PackageOf(dial.String()) == "crypto/tls"
}

// releaseEmptyBody frees the path of closing a body that equals http.NoBody.
func (st *state) releaseEmptyBody(equal *term) {
	if equal.a.root().name == "net/http.NoBody" || equal.b.root().name == "net/http.NoBody" {
		st.release(equal.a)
		st.release(equal.b)
	}
}

// logOutput returns the variable that holds where the default loggers write.
func (x *explorer) logOutput() *term { return x.intern(shape{op: opGlobal, name: "log.output"}) }

// once models sync.Once as the flag that it is.
func (x *explorer) once(st *state, c *call) (states []*state) {
	flag := x.field(c.args[0], "done")
	done, first := x.load(st, flag), st.clone()
	if x.assume(first, done, no, guard) {
		x.store(first, flag, x.true)
		do := x.indirect(c.args[1])
		do.mode = c.mode
		states = x.run(first, do)
	}
	if x.assume(st, done, yes, guard) {
		states = append(states, st)
	}
	x.contrast(states)
	return states
}

// classifyError models predicates that hold for no nil error.
func (x *explorer) classifyError(st *state, callee *fate.Callee, c *call) {
	if callee.Name == "errors.As" {
		x.dirty(st, c.args[1])
	}
	kind := x.intern(shape{op: opConst, name: callee.Name})
	if callee.Name == "errors.Is" {
		kind = c.args[1]
	}
	switch {
	case st.truth(c.args[0]) == no && st.truth(kind) == yes:
		st.result = x.zero
	case callee.Name == "errors.Is":
		st.result = x.equal(c.args[0], kind) // wrapping makes no difference to a path
	}
}

func failsTest(callee *fate.Callee) bool {
	return callee.IsTesting() && (callee.Method == "Error" || callee.Method == "Errorf" || callee.Method == "Fail")
}

func isAtomic(name string) bool { return strings.Contains(name, "sync/atomic.") }
