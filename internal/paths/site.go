package paths

import (
	"fmt"
	"go/token"
	"path/filepath"
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// A Site is an operation in the source of some package.
type Site struct {
	Package string
	File    string // base name
	Line    int    // zero if there is no source
	What    string // such as "Commit" or "the deferred Close"

	// These are meaningful only within Package.
	Pos     token.Pos
	Operand int
}

func (s Site) String() string { return fmt.Sprintf("%s at %s:%d", s.What, s.File, s.Line) }

// Pos returns the position of the current instruction.
func (x *Explorer) Pos() token.Pos {
	if call, ok := x.Instr.(ssa.CallInstruction); ok {
		if common := call.Common(); !common.Pos().IsValid() && len(common.Args) == 1 {
			if body, ok := common.Args[0].(*ssa.MakeClosure); ok {
				return body.Fn.Pos() // of a range-over-func loop
			}
		}
		return call.Common().Pos()
	}
	return x.Instr.Pos()
}

// IsDeferring reports whether the current call is a deferred one.
func (x *Explorer) IsDeferring() bool {
	_, ok := x.Instr.(*ssa.Defer)
	return ok
}

// Site describes the current call as an operation on one of its operands.
func (x *Explorer) Site(operand int) Site {
	what := "call"
	if call, ok := x.Instr.(ssa.CallInstruction); ok {
		common := call.Common()
		if fn := common.StaticCallee(); fn != nil && fn.Parent() == nil {
			what, _, _ = strings.Cut(gotypes.WithoutTypeArgs(fn.Name()), "$")
		} else if common.IsInvoke() {
			what = common.Method.Name()
		} else if builtin, ok := common.Value.(*ssa.Builtin); ok {
			what = builtin.Name()
		}
	}
	if x.IsDeferring() {
		what = "the deferred " + what
	} else if what == "call" {
		what = "the call"
	}
	return x.SiteAt(x.Pos(), operand, what)
}

// SiteAt describes an operation of the function being explored.
func (x *Explorer) SiteAt(pos token.Pos, operand int, what string) Site {
	if !pos.IsValid() || x.Fn.Syntax() == nil {
		return Site{}
	}
	posn := x.Fset.Position(pos)
	return Site{x.Pkg.Path(), filepath.Base(posn.Filename), posn.Line, what, pos, operand}
}

// InTest reports whether the function lies in a test file.
func (x *Explorer) InTest() bool { return gotypes.InTestFile(x.Fset, x.Fn.Pos()) }
