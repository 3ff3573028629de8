package stdlib

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
)

// Cancel is the protocol of what a context's cancel function releases: its place
// among its parent's children, and its timer or signal handler.
var Cancel = protocol.Define(kind{Name: "context", Duty: release, Finish: "cancel", Interruptible: true}, methods{closes: "cancel"})

func init() {
	cancels := func(closer string, arg int) protocol.Func {
		describe("context", closer, calls(call{Arg: arg, Method: "cancel"}))
		return protocol.Func{
			Opens:  []opening{{Result: 1, Protocol: Cancel, Closer: "context." + closer}},
			Copies: []copyOf{{Field: protocol.Context}},
		}
	}
	cancel := cancels("WithCancel$1", 0)
	describe("context", "WithCancel WithDeadline WithDeadlineCause WithTimeout WithTimeoutCause", cancel)
	describe("os/signal", "NotifyContext", cancel)
	describe("context", "WithCancelCause", cancels("WithCancelCause$1", 1))
	cast("context", "Background TODO", MakesRoot)
	cast("(context.Context)", "Done", GivesDone)
	cast("(context.Context)", "Err", ShowsDone)
	describe("context", "WithValue", protocol.Func{Copies: []copyOf{{Field: protocol.Context}}})
}

// IsCancelFunc reports whether t is the type of a context's cancel function.
func IsCancelFunc(t types.Type) bool {
	return gotypes.IsNamed(t, "context", "CancelFunc", "CancelCauseFunc")
}

// IsContext reports whether t is context.Context.
func IsContext(t types.Type) bool { return gotypes.IsNamed(t, "context", "Context") }
