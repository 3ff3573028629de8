package typestate

import (
	"fmt"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// Findings are the breaches of protocols in a package.
type Findings struct {
	Misuses []Misuse
	Leaks   []Leak
}

// A Misuse is a use of something closed.
type Misuse struct {
	Pos     token.Pos // of the parenthesis of a call, or the arrow of a send
	Operand int       // which of its operands is at fault, a receiver first; or -1

	Protocol *protocol.Protocol
	Method   string
	Direct   bool // the operand is the closed resource, not something that depends on it
	Async    bool // the use is in a goroutine that nothing waits for

	Use       Site // where the use itself is
	Close     Site
	CloseCall Site // the call that led to Close, if that lies in another function
}

// A Leak is a resource that some path neither closes nor hands on.
type Leak struct {
	Call     token.Pos // of the parenthesis of the call that opens it
	Result   int       // which result holds it, or -1
	Field    string    // of that result
	Direct   bool      // the result or its field is the resource, rather than holding it
	Local    bool      // it is opened at most once, and no path hands it on
	Protocol *protocol.Protocol
	Exit     Exit
	ExitPos  token.Pos

	opening *opening
	lent    bool
}

// An Exit is how a path leaves a resource behind.
type Exit uint8

const (
	Return Exit = iota
	FunctionEnd
	NextIteration
)

// A Site is an operation in the source of some package.
type Site struct {
	Package string
	File    string // base name
	Line    int    // zero if there is no source
	What    string // such as "Commit" or "the deferred Close"

	// These are meaningful only within Package.
	pos     token.Pos
	operand int
}

func (s Site) String() string { return fmt.Sprintf("%s at %s:%d", s.What, s.File, s.Line) }

// IsAt reports whether the site is the operation at pos.
func (s Site) IsAt(pos token.Pos) bool { return s.pos == pos }

func (x *explorer) pos() token.Pos {
	if call, ok := x.instr.(ssa.CallInstruction); ok {
		if common := call.Common(); !common.Pos().IsValid() && len(common.Args) == 1 {
			if body, ok := common.Args[0].(*ssa.MakeClosure); ok {
				return body.Fn.Pos() // of a range-over-func loop
			}
		}
		return call.Common().Pos()
	}
	return x.instr.Pos()
}

func (x *explorer) isDeferring() bool {
	_, ok := x.instr.(*ssa.Defer)
	return ok
}

// site describes the current call as an operation on one of its operands.
func (x *explorer) site(operand int) Site {
	what := "call"
	if call, ok := x.instr.(ssa.CallInstruction); ok {
		common := call.Common()
		if fn := common.StaticCallee(); fn != nil && fn.Parent() == nil {
			what, _, _ = strings.Cut(protocol.WithoutTypeArgs(fn.Name()), "$")
		} else if common.IsInvoke() {
			what = common.Method.Name()
		} else if builtin, ok := common.Value.(*ssa.Builtin); ok {
			what = builtin.Name()
		}
	}
	if x.isDeferring() {
		what = "the deferred " + what
	} else if what == "call" {
		what = "the call"
	}
	return x.siteAt(x.pos(), operand, what)
}

func (x *explorer) siteAt(pos token.Pos, operand int, what string) Site {
	if !pos.IsValid() || x.fn.Syntax() == nil {
		return Site{}
	}
	posn := x.pass.Fset.Position(pos)
	return Site{x.pass.Pkg.Path(), filepath.Base(posn.Filename), posn.Line, what, pos, operand}
}

// reportUse records that u finds r closed, unless it may be meant to.
func (x *explorer) reportUse(st *state, r resource, p *protocol.Protocol, u usage) {
	if u.Doubtful || st.isGuarded(u) && !st.closedRegardless(r) || !u.pos.IsValid() || x.fn.Syntax() == nil || x.expectsFailure() {
		return
	}
	direct := u.subject == nil || u.subject.unboxed() == r.object
	if u.Cleanup && st.failedAt > 0 && p != protocol.Channel {
		return // the work has been given up already
	}
	m := Misuse{Pos: u.pos, Operand: u.arg, Protocol: p, Method: u.Method, Direct: direct,
		Async: u.async && len(st.running) > 0, Use: u.Site, Close: r.closed.Site, CloseCall: r.closed.via}
	if u.subject == nil && u.Method != "send" {
		m.Operand, m.Direct = -1, true
	}
	// The fault lies in the callee if that also closed it, or is a callback or part of this function.
	if u.Site.Package == x.pass.Pkg.Path() && u.Site.pos != u.pos && (r.closed.inner || x.isVariant || x.encloses(u.Site.pos)) {
		m.Pos, m.Operand, m.Direct = u.Site.pos, u.Site.operand, u.Method == u.Site.What || u.Method == "send" || u.Method == "close"
		if r.closed.inner {
			m.CloseCall = Site{}
		}
	}
	if u.presumed {
		x.suspects = append(x.suspects, m)
	} else {
		x.addMisuse(m)
	}
}

// addMisuse records m. One finding for each close is enough: the first use shows the fault.
func (x *explorer) addMisuse(m Misuse) {
	if !slices.ContainsFunc(x.findings.Misuses, func(old Misuse) bool {
		return old.Pos == m.Pos || old.Close == m.Close && old.CloseCall == m.CloseCall && x.encloses(old.Pos)
	}) {
		x.findings.Misuses = append(x.findings.Misuses, m)
	}
}

func (x *explorer) encloses(pos token.Pos) bool {
	return x.fn.Syntax().Pos() <= pos && pos < x.fn.Syntax().End()
}
