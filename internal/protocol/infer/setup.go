package infer

import (
	"cmp"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// A setup is what a function puts in an object, and where it puts the object.
type setup struct {
	gains origin

	kept    string // how it comes to be where anyone may find it, or ""
	keptIn  params // the parameters that come to hold it
	keptHow string
	closed  string // how it is closed without the help of whoever it is returned to, or ""
}

// setupOf returns what the function of v, and its callees, do with v.
func (in *inferrer) setupOf(v ssa.Value) setup {
	return memo(in.setups, v, func() setup {
		s := settingUp{inferrer: in, object: v, seen: []ssa.Value{v}}
		for _, u := range usesOf(v, itself) {
			s.visit(u)
		}
		return s.setup
	})
}

type settingUp struct {
	*inferrer
	setup
	object ssa.Value
	seen   []ssa.Value // the object and its holders
}

func (s *settingUp) visit(u use) {
	switch instr := u.instr.(type) {
	case *ssa.Store:
		if instr.Addr != u.operand {
			s.putIn(instr.Addr, u)
		} else if u.rel == part {
			s.gains.hold(s.originOf(instr.Val))
		}
	case *ssa.MapUpdate:
		if instr.Map != u.operand {
			s.putIn(instr.Map, u)
		} else if u.rel != holder {
			s.gains.hold(s.originOf(instr.Value))
		}
	case *ssa.Send:
		if instr.X == u.operand {
			s.putIn(instr.Chan, u)
		}
	case *ssa.MakeClosure:
		for _, user := range *instr.Referrers() {
			if start, ok := user.(*ssa.Go); ok && u.rel != holder {
				s.start(start)
			}
		}
	case ssa.CallInstruction:
		if start, ok := instr.(*ssa.Go); ok && u.rel != holder {
			s.start(start)
		}
		s.pass(siteOf(instr.Common(), u.operand), u)
	}
}

// start notes a goroutine that is given the object, or a part of it.
func (s *settingUp) start(instr *ssa.Go) {
	call := siteOf(instr.Common(), nil)
	if call.body == nil || s.activityOf(call.body)&waits == 0 {
		return
	}
	s.gains.holds.add(goroutine, s.at("a goroutine", instr.Pos()))
	for _, v := range append(slices.Clone(call.args), call.Value) {
		o := s.originOf(v)
		s.gains.params |= o.is | o.params
	}
}

// putIn notes that the operand of u is stored in place.
func (s *settingUp) putIn(place ssa.Value, u use) {
	root := rootOf(place)
	if u.rel == part || slices.Contains(s.seen, root) || s.isObject(root) {
		return
	}
	how := "it is kept"
	if field := fieldAt(place); field != nil {
		how += " in " + field.Name()
	}
	switch root := root.(type) {
	case *ssa.Parameter:
		s.keptIn |= s.originOf(root).is
		s.keptHow = s.at(how, u.instr.Pos())
	case *ssa.Alloc, *ssa.Call, *ssa.Extract, *ssa.MakeSlice, *ssa.MakeMap:
		s.followHolder(root)
	default:
		s.kept = s.at(how, u.instr.Pos())
	}
}

// isObject reports whether root is a variable that the object is assigned to.
func (s *settingUp) isObject(root ssa.Value) bool {
	local, ok := root.(*ssa.Alloc)
	return ok && slices.Contains(storedIn(local), s.object)
}

func (s *settingUp) followHolder(v ssa.Value) {
	if !slices.Contains(s.seen, v) {
		s.seen = append(s.seen, v)
		for _, u := range usesOf(v, holder) {
			s.visit(u)
		}
	}
}

// pass notes a call that is given the operand of u.
func (s *settingUp) pass(call site, u use) {
	if call.arg < 0 {
		return
	}
	if u.rel == itself && s.isSpent(call, u) || u.rel == part && stdlib.IsResponse(s.object.Type()) && s.isSpent(call, u) {
		s.closed = s.at("it is closed", u.instr.Pos())
	}
	switch value := u.instr.(ssa.CallInstruction).Value(); {
	case call.param() != nil:
		callee := s.setupOf(call.param())
		if u.rel != holder {
			s.gains.holds.addAll(callee.gains.holds)
		}
		for i, arg := range call.args {
			if callee.gains.params.has(i) && u.rel != holder && i != call.arg {
				s.gains.hold(s.originOf(arg))
			}
			if callee.keptIn.has(i) {
				s.putIn(arg, u)
			}
		}
		if u.rel != part {
			s.kept = cmp.Or(s.kept, callee.kept)
		}
	case u.rel == part:
	case call.name() == "append" && value != nil:
		s.followHolder(value)
	case call.arg > 0 && call.fn != nil && call.fn.Signature().Recv() != nil && stores(call.fn.Name()):
		s.putIn(call.args[0], u)
	}
}

// isSpent reports whether call closes the object although the function goes on to
// return it, or arranges for that. To close it on the way out of a failure does not count.
func (s *settingUp) isSpent(call site, u use) bool {
	if !isCloserName(call.method) && (call.param() == nil || call.method != "" || !s.closes(call.param())) {
		return false
	}
	fn := u.instr.Parent()
	if _, ok := u.instr.(*ssa.Call); !ok {
		return true
	} else if fn != s.object.Parent() {
		return !isDeferred(u.instr) || u.instr.Block().Index == 0
	}
	return slices.ContainsFunc(usesOf(s.object, itself), func(other use) bool {
		ret, ok := other.instr.(*ssa.Return)
		return ok && ret.Parent() == fn && !mayFail(ret) && reaches(u.instr.Block(), ret.Block())
	})
}

// closes reports whether the function of a parameter may close it, or a handle in
// it, other than after an error.
func (s *settingUp) closes(param *ssa.Parameter) bool {
	named := namedOf(param.Type())
	isForeign := named != nil && named.Obj().Pkg() != s.Pkg.Pkg
	return slices.ContainsFunc(usesOf(param, itself), func(u use) bool {
		r := s.releaseBy(u)
		return (u.rel == itself && slices.ContainsFunc(r.calls, isCloserName) || isForeign && r.evidence[handle] != "") && !isOnFailure(u.instr)
	})
}

// mayFail reports whether ret returns an error that need not be nil.
func mayFail(ret *ssa.Return) bool {
	last := ret.Results[len(ret.Results)-1]
	_, isNil := last.(*ssa.Const)
	return gotypes.IsError(last.Type()) && !isNil
}
