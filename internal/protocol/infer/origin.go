package infer

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// An origin is where a value comes from, and what it holds.
type origin struct {
	made    bool              // it may be an object that the function, or a callee, has set up
	taken   bool              // or one that it has moved out of a field
	shared  string            // why someone else may have it, or ""
	opening *protocol.Opening // if it may be a resource that was opened for this function

	holds  evidence // what has been acquired for it
	is     params   // the parameters that it may be
	params params   // those that it may hold, or be a part of

	closing // of the types that it may be made with
}

// params is a set of parameters by number. It ignores those past its size.
type params int32

func (s params) has(i int) bool { return s>>i&1 != 0 && i < 31 }

func (o *origin) join(other origin) {
	o.made, o.notifies = o.made || other.made, o.notifies || other.notifies
	o.probes, o.runs, o.reopens = o.probes || other.probes, o.runs || other.runs, o.reopens || other.reopens
	o.taken = o.taken || other.taken
	o.shared, o.opening = cmp.Or(o.shared, other.shared), cmp.Or(o.opening, other.opening)
	o.holds.addAll(other.holds)
	o.releases.addAll(other.releases)
	o.is |= other.is
	o.params |= other.params
}

// hold notes that o has come to hold content.
func (o *origin) hold(content origin) {
	o.holds.addAll(content.holds)
	o.params |= content.is | content.params
	if content.opening != nil && content.opening.Protocol.Duty == protocol.Release && content.shared == "" {
		o.holds.add(handle, content.opening.Why)
	}
}

// originOf returns the origin of v, with all that its function goes on to do to it.
func (in *inferrer) originOf(v ssa.Value) origin {
	return memo(in.origins, v, func() (o origin) {
		switch v := v.(type) {
		case *ssa.Const, *ssa.Function:
		case *ssa.Parameter:
			if fn := v.Parent(); fn.Parent() == nil {
				o.is = 1 << slices.Index(fn.Params, v)
			} else {
				o.shared = "it is a parameter"
			}
		case *ssa.Phi:
			for _, edge := range v.Edges {
				o.join(in.originOf(edge))
			}
		case *ssa.ChangeType, *ssa.Convert, *ssa.ChangeInterface, *ssa.MakeInterface, *ssa.TypeAssert, *ssa.Slice:
			o = in.originOf(*v.(ssa.Instruction).Operands(nil)[0])
		case *ssa.Alloc, *ssa.IndexAddr, *ssa.MakeSlice, *ssa.MakeMap: // an element may be one of a slab
			o = in.newObject(v.Type())
			in.setUp(&o, v)
		case *ssa.MakeClosure:
			for _, binding := range v.Bindings {
				o.hold(in.contentOf(binding))
			}
		case *ssa.Call:
			o = in.resultOf(v, 0)
			in.setUp(&o, v)
		case *ssa.Extract:
			if call, ok := v.Tuple.(*ssa.Call); ok {
				o = in.resultOf(call, v.Index)
				in.setUp(&o, v)
			} else {
				o = in.originOf(v.Tuple)
			}
		case *ssa.UnOp:
			if v.Op == token.MUL && isMovedOut(v) {
				o = in.newObject(v.Type())
				o.taken = true
				o.holds.add(handle, in.at("what was in "+fieldAt(v).Name(), v.Pos()))
				o.holds.add(descriptor, o.holds[handle])
				in.setUp(&o, v)
			} else if v.Op == token.MUL {
				o = in.contentOf(v.X)
			} else {
				o.shared = "it is received from a channel"
			}
		default:
			o = in.partAt(v)
		}
		return o
	})
}

// isMovedOut reports whether load takes a pointer out of a field, which it then sets to nil.
func isMovedOut(load *ssa.UnOp) bool {
	from, ok := load.X.(*ssa.FieldAddr)
	if !ok || fieldAt(from) == nil || gotypes.Deref(load.Type()) == load.Type() {
		return false
	}
	instrs := load.Block().Instrs
	return slices.ContainsFunc(instrs[slices.Index(instrs, ssa.Instruction(load)):], func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		if !ok {
			return false
		}
		to, isField := store.Addr.(*ssa.FieldAddr)
		c, isConst := store.Val.(*ssa.Const)
		return isField && isConst && c.IsNil() && to.X == from.X && to.Field == from.Field
	})
}

// contentOf returns the origin of the variable at addr.
func (in *inferrer) contentOf(addr ssa.Value) (o origin) {
	local := localAt(addr)
	if local == nil {
		return in.partAt(addr)
	}
	for _, stored := range storedIn(local) {
		o.join(in.originOf(stored))
	}
	if _, isStruct := gotypes.Deref(local.Type()).Underlying().(*types.Struct); isStruct && o.is == 0 && o.shared == "" {
		o.join(in.originOf(local))
	}
	return o
}

// partAt returns the origin of something that is read out of another object.
func (in *inferrer) partAt(v ssa.Value) origin {
	o := origin{shared: "it is read from memory"}
	if field := fieldAt(v); field != nil {
		o.shared = "it is the field " + field.Name()
	}
	if root, ok := rootOf(v).(*ssa.Parameter); ok {
		o.params = in.originOf(root).is
	}
	return o
}

// newObject returns the origin of a new variable, to which a value of type t points.
func (in *inferrer) newObject(t types.Type) origin {
	o := origin{made: true}
	if named := namedOf(t); named != nil && named.Obj().Pkg() == in.Pkg.Pkg {
		o.closing = in.closingOf(named)
	}
	return o
}

// resultOf returns the origin of a result of call, in terms of its caller.
func (in *inferrer) resultOf(call *ssa.Call, i int) (o origin) {
	s := siteOf(call.Common(), nil)
	results := s.Signature().Results()
	if i >= results.Len() {
		return o
	}
	t := results.At(i).Type()
	callee, known := in.calleeOrigin(s, i)
	o = callee
	o.is, o.params, o.opening = 0, 0, nil
	for j, arg := range s.args {
		switch {
		case callee.is.has(j):
			o.join(in.originOf(arg))
		case callee.params.has(j) && callee.shared != "":
			o.params |= in.originOf(arg).is | in.originOf(arg).params
		case callee.params.has(j), s.name() == "append",
			!known && (stdlib.IsContext(arg.Type()) && (stdlib.IsContext(t) || isCleanup(t)) || isStream(arg.Type()) && isStream(t)):
			o.hold(in.originOf(arg))
		}
	}
	if opening := in.openingAt(s, i); opening != nil {
		o = origin{opening: opening, params: o.params, closing: closing{probes: o.probes}}
	}
	if n := results.Len(); n > 1 && o.shared == "" && types.AssignableTo(results.At(n-1).Type(), errorType) {
		// What is had from a call that can fail, and then kept to be closed, is no shared thing.
		if gotypes.IsInteger(t) {
			o.holds.add(descriptor, in.at("a descriptor", call.Pos()))
		} else if (s.fn == nil || s.IsInvoke()) && s.body == nil && in.hasCloser(t) {
			o.holds.add(handle, in.at(article(typeName(t)), call.Pos()))
		}
	}
	return o
}

// calleeOrigin returns the origin of a result in terms of the callee, if that is known.
func (in *inferrer) calleeOrigin(s site, i int) (origin, bool) {
	if s.body != nil && s.body.Parent() == nil {
		return in.returned(s.body, i), true
	}
	if s.fn != nil && stdlib.Func(s.name()) == nil {
		for _, r := range in.Imports.entry(s.name()).results {
			if r.index == i {
				return r.origin, true
			}
		}
	}
	return origin{}, false
}

// A result is one of a function's results.
type result struct {
	fn    *ssa.Function
	index int
}

// returned returns the origin of what fn returns as its i'th result.
func (in *inferrer) returned(fn *ssa.Function, i int) origin {
	return memo(in.returns, result{fn, i}, func() (o origin) {
		for _, b := range fn.Blocks {
			ret, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return)
			if !ok || b == fn.Recover {
				continue
			}
			each := in.originOf(ret.Results[i])
			if each.made && each.releases[lock] != "" {
				each.holds.add(lock, in.lockHeld(ret))
			}
			o.join(each)
		}
		return o
	})
}

// setUp adds to o, the origin of v, what the function does with v.
func (in *inferrer) setUp(o *origin, v ssa.Value) {
	if isBasic(v.Type()) && o.opening == nil || stdlib.IsContext(v.Type()) || protocol.IsError(v.Type()) {
		return
	}
	s := in.setupOf(v)
	o.hold(s.gains)
	o.shared = cmp.Or(o.shared, s.kept, s.closed)
	if s.keptIn != 0 {
		o.shared = cmp.Or(o.shared, s.keptHow)
	}
}

// isStream reports whether t can be read or written.
func isStream(t types.Type) bool {
	return protocol.HasMethod(t, "Read") || protocol.HasMethod(t, "Write")
}

var errorType = types.Universe.Lookup("error").Type()
