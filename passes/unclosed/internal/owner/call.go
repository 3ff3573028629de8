package owner

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

// call follows v into a call.
func (s *step) call(instr ssa.CallInstruction, v ssa.Value) {
	call := instr.Common()
	switch Builtin(instr) {
	case "":
	case "append", "ssa:wrapnilchk":
		s.flow(value(instr))
		return
	case "copy":
		if call.Args[1] == v {
			s.put(call.Args[0])
		}
		return
	default:
		return
	}
	if call.Value == v && !call.IsInvoke() {
		s.escape() // a func in it may be the one that closes it
	}
	for i, arg := range fate.Args(call) {
		if arg == v {
			s.pass(instr, i)
		}
	}
}

func value(call ssa.CallInstruction) ssa.Value {
	if v := call.Value(); v != nil {
		return v
	}
	return nil
}

// pass follows the i'th argument of a call.
func (s *step) pass(instr ssa.CallInstruction, i int) {
	call := instr.Common()
	callee := s.Callee(call)
	switch {
	case i == 0 && s.ClosesReceiver(call):
		s.closes = true
	case callee != nil && callee.Body != nil && !callee.IsModelled():
		s.flow(callee.Body.Params[i])
	case callee == nil && s.way == anyWay && s.passDynamically(instr, i):
	default:
		p := s.Passed(call, i)
		if callee != nil && s.deadEnds[paramName(callee, i)] {
			return
		}
		if p.Fate&(fate.Kept|fate.Closed|fate.Invoked) != 0 || slices.ContainsFunc(p.Methods, func(method string) bool {
			return !protocol.IsTransfer(method) && (callee == nil || !callee.IsModelled())
		}) {
			s.escape()
		}
		if p.Fate&fate.Returned != 0 && s.way == anyWay {
			s.flow(value(instr))
		}
	}
}

// passDynamically follows an argument to the targets of a call of a func value,
// and reports whether they are all in the package.
func (s *step) passDynamically(instr ssa.CallInstruction, i int) bool {
	targets, complete := s.points.Callees(instr)
	if !complete || len(targets) == 0 || slices.ContainsFunc(targets, func(t pointer.Callee) bool {
		return t.Func == nil || len(t.Func.Blocks) == 0 || len(t.Func.Params) != len(instr.Common().Args)
	}) {
		return false
	}
	for _, target := range targets {
		s.flow(declared(target.Func).Params[i])
	}
	return true
}

// ClosesReceiver reports whether call is of a method that releases its receiver.
func (g *Graph) ClosesReceiver(call *ssa.CallCommon) bool {
	switch callee := g.Callee(call); {
	case callee == nil:
		return false
	case callee.Protocol != nil:
		return callee.Protocol.Effect(callee.Method)&protocol.Closes != 0 && callee.Protocol.Duty == protocol.Release
	case callee.Func.Mentions(0):
		return fate.Declared(callee.Func, 0).Fate&fate.Closed != 0
	case call.IsInvoke():
		return callee.Method == "Close"
	default:
		return slices.Contains(CloserNames, callee.Method) && g.Of(callee) != nil && g.Of(callee).Param(0).Fate&fate.Closed != 0
	}
}

// CloserNames are those of the methods that by custom end the life of their
// receiver, the likeliest first.
var CloserNames = []string{"Close", "close", "Shutdown", "shutdown", "Stop", "stop"}
