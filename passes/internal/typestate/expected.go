package typestate

import (
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// expectsNothing reports whether a test discards a resource, as it does when it
// expects the call to fail.
func (x *observer) expectsNothing(call ssa.CallInstruction, result int) bool {
	return x.InTest() && len(usersOf(call, result)) == 0
}

// expectsFailure reports whether the current operation is meant to find its
// operand closed. Tests often use things after closing them to see the error;
// there, a use counts only if its error is passed on or fails the test.
func (x *observer) expectsFailure() bool {
	if x.InTest() && x.Fn.Parent() != nil && len(x.Fn.Params)+len(x.Fn.FreeVars) == 0 && x.Fn.Signature.Results().Len() == 0 {
		return true // a self-contained literal, as given to a test for panics
	}
	call, ok := x.Instr.(*ssa.Call)
	if !ok {
		_, isSend := x.Instr.(*ssa.Send)
		return x.InTest() && (!isSend || x.Fn.Recover != nil)
	}
	results := call.Common().Signature().Results()
	if results.Len() == 0 || !protocol.IsError(results.At(results.Len()-1).Type()) {
		return x.InTest() && !isBuiltin(call) || isBuiltin(call) && x.recovers()
	}
	users := usersOf(call, results.Len()-1)
	if len(users) == 0 && len(call.Call.Args) > 0 && isGlobal(call.Call.Args[0], "Discard") {
		return true // draining what is closed does no harm
	}
	if x.InTest() {
		return !slices.ContainsFunc(users, failsOnError)
	}
	return slices.ContainsFunc(users, comparesWithClosed)
}

func isBuiltin(call *ssa.Call) bool {
	_, ok := call.Call.Value.(*ssa.Builtin)
	return ok
}

// recovers reports whether the function defers a literal that calls recover.
func (x *observer) recovers() bool {
	for _, lit := range x.Fn.AnonFuncs {
		for _, b := range lit.Blocks {
			for _, instr := range b.Instrs {
				if call, ok := instr.(*ssa.Call); ok && isBuiltin(call) && call.Call.Value.Name() == "recover" {
					return true
				}
			}
		}
	}
	return false
}

// usersOf returns the instructions that use a result of call.
func usersOf(call ssa.CallInstruction, result int) (users []ssa.Instruction) {
	v := call.Value()
	if v == nil {
		return nil
	}
	if _, isTuple := v.Type().(*types.Tuple); !isTuple {
		return *v.Referrers()
	}
	for _, user := range *v.Referrers() {
		if extract, ok := user.(*ssa.Extract); ok && extract.Index == result {
			users = append(users, *extract.Referrers()...)
		}
	}
	return users
}

// failsOnError reports whether instr tests an error and at once fails the test if it is not nil.
func failsOnError(instr ssa.Instruction) bool {
	test, ok := instr.(*ssa.BinOp)
	if !ok || paths.FailureOf(test) != paths.Yes {
		return false
	}
	branch, ok := test.Block().Instrs[len(test.Block().Instrs)-1].(*ssa.If)
	return ok && branch.Cond == test && slices.ContainsFunc(test.Block().Succs[0].Instrs, func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && call.Call.StaticCallee() != nil && strings.HasPrefix(call.Call.StaticCallee().String(), "(*testing.common).Fatal")
	})
}

// comparesWithClosed reports whether instr tests for an error such as os.ErrClosed.
func comparesWithClosed(instr ssa.Instruction) bool {
	return slices.ContainsFunc(instr.Operands(nil), func(operand *ssa.Value) bool {
		return isGlobal(*operand, "Close") || isGlobal(*operand, "Done")
	})
}

// isGlobal reports whether v is read from a package's variable with word in its name.
func isGlobal(v ssa.Value, word string) bool {
	load, ok := v.(*ssa.UnOp)
	if !ok {
		return false
	}
	global, ok := load.X.(*ssa.Global)
	return ok && strings.Contains(global.Name(), word)
}
