package typestate

import (
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
)

// model makes a call of one of the few library functions whose effect on
// resources no protocol can state, and reports whether that is all the call does.
func (x *observer) model(st *paths.State, callee *fate.Callee, c *paths.Call) bool {
	switch callee.Role {
	case stdlib.ShakesHands:
		st.Result = x.Zero
		return hasShakenHands(resourceOf(st, c.Args[0].Unboxed()))
	case stdlib.Limits:
		st.Result = c.Args[1] // to read or close the one is to do so to the other
		return true
	case stdlib.Recycles:
		p := resourceOf(st, c.Args[1].Unboxed()).protocol
		return p != nil && p.Duty == protocol.Complete // its next user discards what it holds back
	case stdlib.Snapshots:
		x.noteSnapshot(st, c.Args[0], c.Instr != nil && c.Instr.Value() != nil && isReturned(c.Instr.Value()))
	case stdlib.FailsTest:
		releaseAll(st) // nobody minds what a failed test leaks
	}
	return false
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

// releaseBySentinel frees the path of what is closed already if v equals the
// variable of the library that sentinel was loaded from.
func releaseBySentinel(st *paths.State, v, sentinel *key.Key) {
	if name := sentinel.Root().Name; name == stdlib.NoBody {
		release(st, v)
	} else if p := stdlib.EndedBy(name); p != nil {
		releaseKind(st, p)
	}
}
