package infer

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// conventionalEffect returns what a method of a resource does, going by its name.
func conventionalEffect(method *types.Func, p *protocol.Protocol) protocol.Effect {
	name, sig := method.Name(), method.Signature()
	switch first := words(name)[0]; {
	case name == p.Finish, name == "Commit" && slices.Contains([]string{"Rollback", "Discard", "Abort"}, p.Finish):
		return protocol.Closes
	case resetsOverStream(method):
		return protocol.Resets
	case name == "Flush" && p.Duty == protocol.Complete:
		return protocol.Flushes | protocol.Uses
	case MayEnd(name), isRunnerName(name):
		return protocol.Keeps
	case (first == "Read" || first == "Write") && canFail(sig):
		return protocol.Uses
	}
	return 0
}

func resetsOverStream(method *types.Func) bool {
	params := method.Signature().Params()
	return words(method.Name())[0] == "Reset" && params.Len() > 0 && isStream(params.At(0).Type())
}

func canFail(sig *types.Signature) bool {
	n := sig.Results().Len()
	return n > 0 && protocol.IsError(sig.Results().At(n-1).Type())
}

// addEffects adds to effects what the code of impl's methods shows.
func (in *inferrer) addEffects(effects map[string]protocol.Effect, impl *types.Named) {
	methods, marks := in.methodsOf(impl), marks{}
	var closed release
	for _, closer := range closersOf(types.NewPointer(impl)) {
		if fn := in.body(impl, closer); fn != nil && effects[closer.Name()]&protocol.Closes != 0 {
			marks.add(fn.Params[0], 0)
			closed.merge(in.releaseOf(fn.Params[0]), itself)
		}
	}
	for _, fn := range methods {
		effect, ok := effects[fn.Name()]
		if !ok || effect&^protocol.Uses != 0 && fn.Name() != "Commit" {
			continue
		}
		if fn.Object().Exported() && marks.areTested(fn.Params[0], 0) {
			effect |= protocol.Uses
		}
		if c := in.closingOf(impl); c.reopens || c.runs {
			effect &^= protocol.Uses
		}
		if effect&protocol.Closes == 0 {
			effect |= in.mayEnd(fn, closed.fields)
		}
		effects[fn.Name()] = effect
	}
}

// mayEnd returns the effect of a method that is no closer, but may end its
// receiver's life or hand the receiver on. It returns zero for any other.
// The fields in owned are those that the closers close.
func (in *inferrer) mayEnd(fn *ssa.Function, owned []*types.Var) (effect protocol.Effect) {
	if s := in.setupOf(fn.Params[0]); s.kept != "" || s.keptIn&^1 != 0 || in.handsOut(fn) {
		return protocol.Keeps
	}
	results := fn.Signature.Results()
	for _, u := range usesOf(fn.Params[0], itself) {
		r := in.releaseBy(u)
		closes := u.rel == itself && slices.ContainsFunc(r.calls, isCloserName)
		switch {
		case !closes && !slices.ContainsFunc(r.fields, func(field *types.Var) bool { return slices.Contains(owned, field) }):
		case u.instr.Parent() != fn || !isOnFailure(u.instr):
			return protocol.Keeps
		case canFail(fn.Signature):
			effect = protocol.EndsIfError
		case results.Len() == 1 && results.At(0).Type() == types.Typ[types.Bool]:
			effect = protocol.EndsIfFalse
		default:
			return protocol.Keeps
		}
	}
	return effect
}

// handsOut reports whether the method fn returns something by which its receiver
// can be closed: the receiver itself, a part of it, or a wrapper.
func (in *inferrer) handsOut(fn *ssa.Function) bool {
	for i := range fn.Signature.Results().Len() {
		t := fn.Signature.Results().At(i).Type()
		if !in.hasCloser(t) {
			continue
		}
		// A resource of its own, such as a transaction, refers to its maker without owning it.
		if o := in.verdict(fn, i); (o.is | o.params).has(0) && (o.opening == nil || in.closesA(t, fn.Params[0].Type())) {
			return true
		}
	}
	return false
}

// closesA reports whether a closer of t closes a field of the type owned.
func (in *inferrer) closesA(t, owned types.Type) bool {
	named := namedOf(t)
	if named == nil || named.Obj().Pkg() != in.Pkg.Pkg || types.IsInterface(t) {
		return false
	}
	fn := in.body(named, closersOf(t)[0])
	return fn != nil && slices.ContainsFunc(usesOf(fn.Params[0], itself), func(u use) bool {
		s, ok := u.call()
		return ok && u.rel == part && isCloserName(s.method) && types.Identical(u.operand.Type(), owned)
	})
}

// isOnFailure reports whether instr is a call that its function makes after it has
// met an error, or just before it returns false or an error.
func isOnFailure(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok {
		return false
	}
	b := call.Block()
	if ret, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return); ok && len(ret.Results) > 0 {
		c, isConst := ret.Results[0].(*ssa.Const)
		if isConst && c.Value == constant.MakeBool(false) || mayFail(ret) && len(*call.Referrers()) == 0 {
			return true
		}
	}
	for ; b.Idom() != nil; b = b.Idom() {
		if branch, ok := b.Idom().Instrs[len(b.Idom().Instrs)-1].(*ssa.If); ok && len(b.Preds) == 1 && b.Idom().Succs[0] == b {
			if test, ok := branch.Cond.(*ssa.BinOp); ok && test.Op == token.NEQ && protocol.IsError(test.X.Type()) {
				return true
			}
		}
	}
	return false
}

// marks are the traces that closing leaves in the fields of an object.
type marks map[*types.Var]mark

type mark uint8

const (
	setTrue mark = 1 << iota
	setNil
	closed
)

// maxDepth bounds the calls that lie between a method and its test or change of a mark.
const maxDepth = 3

// add adds the marks that the function of v leaves in v.
func (m marks) add(v *ssa.Parameter, depth int) {
	for _, u := range usesOf(v, itself) {
		field := fieldAt(u.operand)
		if store, ok := u.instr.(*ssa.Store); ok && store.Addr == u.operand && field != nil {
			if c, ok := store.Val.(*ssa.Const); ok && c.IsNil() {
				m[field] |= setNil
			} else if ok && c.Value == constant.MakeBool(true) {
				m[field] |= setTrue
			}
		}
		switch s, ok := u.call(); {
		case !ok:
		case u.rel == itself && s.param() != nil && depth < maxDepth:
			m.add(s.param(), depth+1)
		case field != nil && libraryEffect(s)&protocol.Closes != 0:
			m[field] |= closed
		}
	}
}

// areTested reports whether the function of v fails when v has the marks: it
// tests one and returns an error, or uses a field that has been closed.
func (m marks) areTested(v *ssa.Parameter, depth int) bool {
	return canFail(v.Parent().Signature) && slices.ContainsFunc(usesOf(v, itself), func(u use) bool {
		mark := m[fieldAt(u.operand)]
		if s, ok := u.call(); ok && s.param() != nil {
			return depth < maxDepth && m.areTested(s.param(), depth+1)
		} else if ok {
			return mark&closed != 0 && libraryEffect(s)&^protocol.Uses == 0 && libraryEffect(s) != 0
		}
		return mark&setTrue != 0 && failsIf(u, true) || mark&setNil != 0 && failsIf(u, false)
	})
}

// libraryEffect returns what the standard library says that a call does to its argument.
func libraryEffect(s site) (effect protocol.Effect) {
	if s.arg < 0 {
		return 0
	}
	if p := protocol.ForType(s.args[s.arg].Type()); p != nil {
		return p.Effect(s.method)
	}
	if f := stdlib.Func(s.name()); f != nil && gotypes.IsInteger(s.args[s.arg].Type()) {
		for _, c := range f.Calls {
			if c.Arg == s.arg {
				effect |= stdlib.Descriptor.Effect(c.Method)
			}
		}
	}
	return effect
}

// failsIf reports whether u is a test that returns an error at once if its
// operand is, or is not, other than zero.
func failsIf(u use, nonZero bool) bool {
	branch, _ := u.instr.(*ssa.If)
	if test, ok := u.instr.(*ssa.BinOp); ok {
		if c, ok := test.Y.(*ssa.Const); !ok || !c.IsNil() || len(*test.Referrers()) != 1 {
			return false
		}
		branch, _ = (*test.Referrers())[0].(*ssa.If)
		nonZero = nonZero == (test.Op == token.NEQ)
	}
	if branch == nil {
		return false
	}
	taken := branch.Block().Succs[1]
	if nonZero {
		taken = branch.Block().Succs[0]
	}
	_, returns := taken.Instrs[len(taken.Instrs)-1].(*ssa.Return)
	return returns && slices.ContainsFunc(taken.Instrs, makesError)
}

// makesError reports whether instr loads a sentinel error or makes a new one.
func makesError(instr ssa.Instruction) bool {
	switch v := instr.(type) {
	case *ssa.UnOp:
		_, sentinel := v.X.(*ssa.Global)
		return sentinel && protocol.IsError(v.Type())
	case *ssa.MakeInterface:
		return protocol.IsError(v.Type())
	case *ssa.Call:
		name := siteOf(v.Common(), nil).name()
		return strings.HasSuffix(name, "errors.New") || strings.HasSuffix(name, ".Errorf")
	}
	return false
}
