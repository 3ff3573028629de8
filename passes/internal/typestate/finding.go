package typestate

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// Findings are the breaches of protocols in a package.
type Findings struct {
	Abandoned  []Abandoned
	Misuses    []Misuse
	Leaks      []Leak
	Kept       []Kept
	Unfinished []Unfinished
}

// A Misuse is a use of something closed.
type Misuse struct {
	Pos     token.Pos // of the parenthesis of a call, or the arrow of a send
	Operand int       // which of its operands is at fault, a receiver first; or -1

	Protocol *protocol.Protocol
	Method   string
	Direct   bool // the operand is the closed resource, not something that depends on it
	Async    bool // the use is in a goroutine that nothing waits for

	Use       paths.Site // where the use itself is
	Close     paths.Site
	CloseCall paths.Site // the call that led to Close, if that lies in another function

	Branches []paths.Branch // from the close to the use
}

// An Opening is a call that gives its function a resource to close.
type Opening struct {
	Call     ssa.CallInstruction
	Result   int    // which result holds it, or -1
	Field    string // of that result
	Direct   bool   // the result or its field is the resource, rather than holding it
	Protocol *protocol.Protocol
	Why      string // what it was inferred from, if it was
}

// A Leak is a resource that some path neither closes nor hands on.
type Leak struct {
	Opening
	Exit     Exit
	ExitPos  token.Pos
	Branches []paths.Branch // from the opening to the exit

	Local    bool       // it is opened at most once, and no path hands it on
	Never    bool       // no path closes it or hands it on
	NoCloser bool       // it comes in a holder that offers no way to close it
	Beside   paths.Site // the callee's return that gives it beside an error, if any

	lent       bool
	ifFinished bool // it counts only if some other path closes the resource
}

// Kept is a resource that some path puts where paths do not follow it.
type Kept struct {
	Opening
	At ssa.Instruction
}

// Unfinished is an input that a function reads and then closes whenever it
// succeeds, but leaves open at an error return.
type Unfinished struct {
	Func     *ssa.Function
	Input    ssa.Value // a parameter, or a load from a field
	Close    paths.Site
	Return   token.Pos
	Branches []paths.Branch
}

// An Exit is how a path leaves a resource behind.
type Exit uint8

const (
	Return Exit = iota
	FunctionEnd
	NextIteration
	PileUp // its closing is deferred at ExitPos, in a loop with no bound
	Taken  // it is closed only after its output is taken at ExitPos
)

// reportUse records that u finds r closed, unless it may be meant to.
func (x *observer) reportUse(st *paths.State, r resource, p *protocol.Protocol, u usage) {
	if u.Doubtful || u.IsGuarded() && !closedRegardless(st, r) || !u.Pos.IsValid() || x.Fn.Syntax() == nil || x.expectsFailure() {
		return
	}
	direct := u.Subject == nil || u.Subject.Unboxed() == r.Key
	if u.Cleanup && st.FailedAt > 0 && p != protocol.Channel {
		return // the work has been given up already
	}
	m := Misuse{Pos: u.Pos, Operand: u.Arg, Protocol: p, Method: u.Name, Direct: direct,
		Async: u.Async && len(st.Pending) > 0, Use: u.Site, Close: r.closed.Site, CloseCall: r.closed.via, Branches: st.Branches(r.Since)}
	if u.Subject == nil && u.Name != "send" {
		m.Operand, m.Direct = -1, true
	}
	// The fault lies in the callee if that also closed it, or is a callback or part of this function.
	if u.Site.Package == x.Pkg.Path() && u.Site.Pos != u.Pos && (r.closed.inner || x.IsVariant || x.encloses(u.Site.Pos)) {
		m.Pos, m.Operand, m.Direct = u.Site.Pos, u.Site.Operand, u.Name == u.Site.What || u.Name == "send" || u.Name == "close"
		if r.closed.inner {
			m.CloseCall = paths.Site{}
		}
	}
	if u.Presumed {
		x.suspects = append(x.suspects, m)
	} else {
		x.addMisuse(m)
	}
}

// addMisuse records m. One finding for each close is enough: the first use shows the fault.
func (x *observer) addMisuse(m Misuse) {
	sameClose := func(old Misuse) bool { return old.Close == m.Close && old.CloseCall == m.CloseCall }
	if !x.rule.misused[m.Pos] && !slices.ContainsFunc(x.rule.misuses[outermost(x.Fn)], func(old Misuse) bool { return sameClose(old) && x.encloses(old.Pos) }) {
		x.rule.misused[m.Pos] = true
		x.rule.misuses[outermost(x.Fn)] = append(x.rule.misuses[outermost(x.Fn)], m)
		x.rule.findings.Misuses = append(x.rule.findings.Misuses, m)
	}
}

func outermost(fn *ssa.Function) *ssa.Function {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	return fn
}

func (x *observer) encloses(pos token.Pos) bool {
	return x.Fn.Syntax().Pos() <= pos && pos < x.Fn.Syntax().End()
}
