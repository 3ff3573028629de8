package typestate

import (
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/stdlib"
)

// model makes a call of one of the few library functions whose effect on
// resources no protocol can state, and reports whether that is all the call does.
func (x *observer) model(st *paths.State, callee *fate.Callee, c *paths.Call) bool {
	switch callee.Name {
	case "log.SetOutput", "log/slog.SetDefault":
		x.Escape(st, c.Args[0])
		x.Store(st, x.logOutput(), c.Args[0])
	case "log.Print", "log.Printf", "log.Println", "log/slog.Info", "log/slog.Warn", "log/slog.Error":
		u := x.usage(c, 0, nil, "Write")
		u.Subject = nil
		x.mayCall(st, x.Load(st, x.logOutput()), u)
	case "(*crypto/tls.Conn).Handshake", "(*crypto/tls.Conn).HandshakeContext":
		if !hasShakenHands(resourceOf(st, c.Args[0].Unboxed())) {
			return false
		}
		st.Result = x.Zero
	case "net/http.MaxBytesReader":
		st.Result = c.Args[1] // to read or close the one is to do so to the other
	case "context.WithCancel", "context.WithCancelCause", "context.WithTimeout", "context.WithDeadline":
		st.Result = x.Tuple(x.Fresh(key.Unknown, c.Step, 1).Mark(cancellable), x.Fresh(key.Unknown, c.Step, 2))
	default:
		if stdlib.RoleOf(callee.Name) == stdlib.FailsTest {
			releaseAll(st) // nobody minds what a failed test leaks
		}
		return false
	}
	return true
}

// hasShakenHands reports whether r was dialled by package tls, which returns a
// connection only after its handshake.
func hasShakenHands(r resource) bool {
	if r.opened == nil {
		return false
	}
	dial := r.opened.call.Common().StaticCallee()
	return dial != nil && gotypes.PackageOf(dial.String()) == "crypto/tls"
}

// releaseEmptyBody frees the path of closing a body that equals http.NoBody.
func releaseEmptyBody(st *paths.State, equal *key.Key) {
	if equal.A.Root().Name == "net/http.NoBody" || equal.B.Root().Name == "net/http.NoBody" {
		release(st, equal.A)
		release(st, equal.B)
	}
}

// logOutput returns the variable that holds where the default loggers write.
func (x *observer) logOutput() *key.Key {
	return x.Global("log.output")
}
