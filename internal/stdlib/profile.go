package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

// Stopping a profile or a trace writes the rest of it.
var (
	profile = protocol.Define(kind{Name: "CPU profile", Duty: release, Finish: "StopCPUProfile", Through: "Write", Single: true},
		methods{uses: "Close", closes: "Close"})
	trace = protocol.Define(kind{Name: "trace", Duty: release, Finish: "Stop", Through: "Write", Single: true},
		methods{uses: "Close", closes: "Close"})

	span = protocol.Define(kind{Name: "span", Duty: release, Finish: "End", Virtual: true,
		Types: "runtime/trace.Task runtime/trace.Region"}, methods{closes: "End"})
)

func init() {
	runs := func(pkg, start string, p *kind) {
		running := pkg + ".running"
		describe(pkg, start, protocol.Func{Opens: []opening{{Result: protocol.Global, Field: running, Protocol: p, Tie: protocol.Over}}})
		describe(pkg, p.Finish, calls(call{Arg: protocol.Global, Field: running, Method: "Close"}))
	}
	runs("runtime/pprof", "StartCPUProfile", profile)
	runs("runtime/trace", "Start", trace)

	describe("runtime/trace", "NewTask", protocol.Func{Opens: []opening{{Result: 1, Protocol: span}}})
	describe("runtime/trace", "StartRegion", opens(span))
}
