package unclosed

import (
	"fmt"
	"go/token"
	"go/types"
	"strings"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/typestate"
)

// subject names the leaked resource.
func subject(leak typestate.Opening, op explore.Operation) string {
	variable := op.Assignee(leak.Result)
	if leak.Result == protocol.Receiver && leak.Direct {
		variable = op.Operand(0)
	}
	switch {
	case variable == nil && leak.Direct && isFunc(leak.Protocol):
		return "the " + leak.Protocol.Finish + " function from " + op.Callee()
	case variable == nil && pipeEnd(leak) != "":
		return fmt.Sprintf("the %s end of the pipe from %s", pipeEnd(leak), op.Callee())
	case variable == nil:
		return fmt.Sprintf("the %s from %s", leak.Protocol.Name, op.Callee())
	case !leak.Direct:
		return fmt.Sprintf("the %s in %s", leak.Protocol.Name, types.ExprString(variable))
	case pipeEnd(leak) != "":
		return fmt.Sprintf("%s, the %s end of the pipe,", types.ExprString(variable), pipeEnd(leak))
	case leak.Field != "":
		return types.ExprString(variable) + "." + leak.Field
	}
	return types.ExprString(variable)
}

func finished(leak typestate.Opening) string {
	switch p := leak.Protocol; {
	case p.IsTransaction() && p.Finish == "Rollback":
		return "committed or rolled back"
	case p.IsTransaction():
		return "committed or " + participle(p.Finish)
	case isFunc(p) && leak.Direct:
		return "called"
	case p.Single:
		return "stopped"
	}
	return participle(leak.Protocol.Finish)
}

// isFunc reports whether a resource is closed by calling it.
func isFunc(p *protocol.Protocol) bool { return !token.IsExported(p.Finish) }

// participle says what the named method has done to its receiver.
func participle(method string) string {
	switch verb := strings.ToLower(method); verb {
	case "rollback":
		return "rolled back"
	case "shutdown":
		return "shut down"
	case "cleanup":
		return "cleaned up"
	case "wait":
		return "waited for"
	case "quit":
		return verb
	case "scan", "stop", "commit":
		return verb + verb[len(verb)-1:] + "ed"
	default:
		return strings.TrimSuffix(verb, "e") + "ed"
	}
}

// pipeEnd returns which end of a pipe o opens, or "".
func pipeEnd(o typestate.Opening) string {
	if fn := o.Call.Common().StaticCallee(); fn == nil || fn.Name() != "Pipe" || !o.Direct || o.Result > 1 || o.Result < 0 {
		return ""
	}
	return [...]string{"read", "write"}[o.Result]
}
