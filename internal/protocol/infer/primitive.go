package infer

import (
	"fmt"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// A primitive is a kind of thing that the garbage collector does not take back.
type primitive uint8

const (
	handle     primitive = iota // a resource whose protocol is known already
	descriptor                  // an integer that goes to a system call that closes it
	goroutine                   // one that waits on a channel
	lock
	output // data on its way to the caller's writer

	primitives
)

// evidence says, for each primitive, how it is acquired or released, or "" if it is not.
type evidence [primitives]string

func (e *evidence) add(p primitive, how string) {
	if e[p] == "" {
		e[p] = how
	}
}

func (e *evidence) addAll(other evidence) {
	for p, how := range other {
		e.add(primitive(p), how)
	}
}

// at returns what, followed by the place of pos.
func (in *inferrer) at(what string, pos token.Pos) string {
	if !pos.IsValid() {
		return what
	}
	posn := in.Pkg.Prog.Fset.Position(pos)
	return fmt.Sprintf("%s (%s:%d)", what, filepath.Base(posn.Filename), posn.Line)
}

// A release is what a function does to end an object that it is given.
type release struct {
	evidence
	calls  []string     // the methods that it may call on the object itself
	fields []*types.Var // those that it closes
}

// releaseOf returns what is done to end v, an input of a function.
func (in *inferrer) releaseOf(v ssa.Value) release {
	return memo(in.releases, v, func() (r release) {
		for uses := usesOf(v, itself); len(uses) > 0; uses = uses[1:] {
			u := uses[0]
			r.merge(in.releaseBy(u), u.rel)
			if call, ok := u.instr.(*ssa.Call); ok && u.rel == itself && isGetter(siteOf(call.Common(), u.operand).param()) {
				uses = append(uses, usesOf(call, part)...)
			}
		}
		return r
	})
}

// isGetter reports whether the function of param, which may be nil, returns only a part of it.
func isGetter(param *ssa.Parameter) bool {
	return param != nil && param.Parent().Signature.Results().Len() == 1 && len(param.Parent().Blocks) <= 4 &&
		slices.ContainsFunc(usesOf(param, itself), func(u use) bool {
			_, returns := u.instr.(*ssa.Return)
			return returns && u.rel == part
		})
}

func (r *release) merge(other release, rel relation) {
	r.addAll(other.evidence)
	for _, field := range other.fields {
		if !slices.Contains(r.fields, field) {
			r.fields = append(r.fields, field)
		}
	}
	for _, method := range other.calls {
		if rel == itself && !slices.Contains(r.calls, method) {
			r.calls = append(r.calls, method)
		}
	}
}

// releaseBy returns what one use does to end the object.
func (in *inferrer) releaseBy(u use) (r release) {
	does := func(p primitive, verb string) {
		what := "it"
		if field := fieldAt(u.operand); field != nil {
			what = field.Name()
			if p != output && verb != "sends on" {
				r.fields = append(r.fields, field)
			}
		}
		r.add(p, in.at(verb+" "+what, u.instr.Pos()))
	}
	switch instr := u.instr.(type) {
	case *ssa.Send:
		if instr.Chan == u.operand {
			does(goroutine, "sends on")
		}
	case *ssa.Select:
		if slices.ContainsFunc(instr.States, func(s *ssa.SelectState) bool { return s.Chan == u.operand && s.Send != nil }) {
			does(goroutine, "sends on")
		}
	}
	s, ok := u.call()
	if !ok {
		return r
	}
	if s.method != "" {
		r.calls = []string{s.method}
	}
	switch name := s.name(); {
	case s.param() != nil:
		r.merge(in.releaseOf(s.param()), itself)
	case name == "close":
		does(goroutine, "closes")
	case s.arg < 0:
		if s.Value == u.operand && u.rel == part && isCleanup(s.Value.Type()) {
			does(goroutine, "calls")
		}
	case stdlib.RoleOf(name) == stdlib.Unlocks:
		if field := fieldAt(u.operand); field != nil && !locks(u.instr.Parent(), field) {
			does(lock, "unlocks")
		}
	case gotypes.IsInteger(u.operand.Type()) && (libraryEffect(s)&protocol.Closes != 0 || in.Imports.entry(name).closes.has(s.arg)):
		does(descriptor, "closes")
	case protocol.IsWriter(s.args[s.arg].Type()) && u.rel == part && s.method != "Close":
		does(output, "writes to")
	case in.isClosedBy(s):
		does(handle, "closes")
		does(goroutine, "closes")
	}
	return r
}

// isClosedBy reports whether s may close its receiver, which is of another
// package's type or of an unknown one.
func (in *inferrer) isClosedBy(s site) bool {
	if s.method == "" {
		return false
	}
	if p := protocol.ForType(s.args[0].Type()); p != nil {
		return p.Effect(s.method)&protocol.Closes != 0
	}
	return isCloserName(s.method)
}

// isCleanup reports whether t is the type of a function such as a context's cancel.
func isCleanup(t types.Type) bool {
	sig, ok := t.Underlying().(*types.Signature)
	return ok && (sig.Params().Len() == 0 || stdlib.IsCancelFunc(t))
}

// locks reports whether fn, or the function that it is a literal of, locks a field.
func locks(fn *ssa.Function, field *types.Var) bool {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	for instr := range instructions(fn) {
		if mutex(instr, stdlib.Locks) == field {
			return true
		}
	}
	return false
}

// mutex returns the field on which instr calls a method with the given role, or nil.
func mutex(instr ssa.Instruction, role stdlib.Role) *types.Var {
	if call, ok := instr.(ssa.CallInstruction); ok && len(call.Common().Args) == 1 {
		if field := fieldAt(call.Common().Args[0]); field != nil && stdlib.RoleOf(siteOf(call.Common(), nil).name()) == role {
			return field
		}
	}
	return nil
}

// lockHeld says which lock its function has taken, and still holds, whenever it gets to ret.
func (in *inferrer) lockHeld(ret *ssa.Return) string {
	for b := ret.Block(); b != nil; b = b.Idom() {
		for _, instr := range b.Instrs {
			if field := mutex(instr, stdlib.Locks); field != nil && !unlocksBefore(ret, field) {
				return in.at("the lock "+field.Name(), instr.Pos())
			}
		}
	}
	return ""
}

// unlocksBefore reports whether a field may be unlocked on the way to ret.
func unlocksBefore(ret *ssa.Return, field *types.Var) bool {
	for instr := range instructions(ret.Parent()) {
		if mutex(instr, stdlib.Unlocks) == field && (instr.Parent() != ret.Parent() || reaches(instr.Block(), ret.Block())) {
			return true
		}
	}
	return false
}

func reaches(from, to *ssa.BasicBlock) bool {
	seen := make([]bool, len(from.Parent().Blocks))
	for work := []*ssa.BasicBlock{from}; len(work) > 0; work = work[1:] {
		if work[0] == to {
			return true
		}
		for _, succ := range work[0].Succs {
			if !seen[succ.Index] {
				seen[succ.Index], work = true, append(work, succ)
			}
		}
	}
	return false
}

// An activity is a set of things that a function and its callees in the package do.
type activity uint8

const (
	waits    activity = 1 << iota // it receives from a channel
	notifies                      // it does something besides changing memory and closing what it holds
	probes                        // it asks whether a value has a Close method
)

func (in *inferrer) activityOf(fn *ssa.Function) activity {
	return memo(in.activities, fn, func() (a activity) {
		for instr := range instructions(fn) {
			switch instr := instr.(type) {
			case *ssa.Select:
				if a |= notifies; instr.Blocking {
					a |= waits
				}
			case *ssa.UnOp:
				if instr.Op == token.ARROW {
					a |= waits
				}
			case *ssa.Send:
				a |= notifies
			case *ssa.TypeAssert:
				if protocol.HasMethod(instr.AssertedType, "Close") {
					a |= probes
				}
			case ssa.CallInstruction:
				switch s := siteOf(instr.Common(), nil); {
				case s.body != nil:
					a |= in.activityOf(s.body)
				case s.fn == nil:
					if s.name() == "" {
						a |= notifies
					}
				case s.fn.Pkg() != nil && !isCloserName(s.fn.Name()) && !stdlib.StaysInMemory(s.fn.Pkg().Path()):
					a |= notifies
				}
			}
		}
		return a
	})
}
