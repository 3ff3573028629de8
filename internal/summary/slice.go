package summary

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
)

// slice returns the part of body that its caller can observe.
func (s *Set) slice(body *constraint.Func) *constraint.Func {
	fn := like(body, constraint.Exact)
	inner := innerVars(body)
	isInner := func(v constraint.Var) bool { return inner[v] }
	b := &constraint.Builder{Func: fn}
	for _, op := range body.Ops {
		op.Mode, op.Place = 0, nil
		switch op.Kind {
		case constraint.Global, constraint.Const, constraint.Recover:
			b.Unknown(op.Dst, constraint.Dependency)
		case constraint.Nil:
			b.Nil(op.Dst, op.Type, constraint.Excused)
		case constraint.Field, constraint.Load, constraint.Assert:
			if op.Kind == constraint.Assert {
				op.Index = int32(constraint.Implicit)
			}
			if inner[op.Src] {
				b.Emit(op)
			} else {
				b.Unknown(op.Dst, constraint.Dependency)
			}
		case constraint.Store:
			if inner[op.Dst] {
				b.Emit(op)
			} else if inner[op.Src] {
				b.Escape(op.Src)
			}
		case constraint.Escape, constraint.Expose, constraint.Panic:
			if op.Kind == constraint.Expose && !s.Trusted && (inner[op.Src] || op.Type.Generic()) {
				b.Emit(op)
			} else if inner[op.Src] {
				b.Escape(op.Src)
			}
		case constraint.CallValue, constraint.Invoke, constraint.Lookup:
			if inner[op.Src] || slices.ContainsFunc(op.Args, isInner) {
				b.Emit(op)
				break
			}
			for _, v := range op.Results {
				b.Unknown(v, constraint.Dependency)
			}
		default:
			b.Emit(op)
		}
	}
	s.dropDead(fn, inner)
	renumber(fn)
	return fn
}

// innerVars marks the variables that may hold something of the caller's or
// something new. The others hold only nil and unknown.
func innerVars(fn *constraint.Func) []bool {
	inner := make([]bool, fn.NumVars+1)
	changed := true
	mark := func(vars ...constraint.Var) {
		for _, v := range vars {
			if v != 0 && !inner[v] {
				inner[v], changed = true, true
			}
		}
	}
	mark(fn.Params...)
	mark(fn.Free...)
	for changed {
		changed = false
		for i := range fn.Ops {
			switch op := &fn.Ops[i]; {
			case op.Kind == constraint.Store:
			case op.Kind == constraint.Alloc, op.Kind == constraint.Box, op.Kind == constraint.Closure, op.Kind == constraint.Call, inner[op.Src]:
				mark(op.Dst)
				mark(op.Results...)
			}
		}
	}
	return inner
}

// dropDead removes the ops that affect neither a result nor an inner variable's objects.
func (s *Set) dropDead(fn *constraint.Func, inner []bool) {
	live := make([]bool, fn.NumVars+1)
	isLive := func(v constraint.Var) bool { return v != 0 && live[v] }
	for _, v := range fn.Results {
		live[v] = true
	}
	needed := func(op *constraint.Op) bool {
		switch op.Kind {
		case constraint.Store, constraint.Escape, constraint.Expose, constraint.CallValue, constraint.Invoke, constraint.Lookup:
			return true
		case constraint.Clear:
			return isLive(op.Src)
		case constraint.Call:
			if len(op.Types) > 0 || slices.ContainsFunc(op.Results, isLive) {
				return true
			}
			callee := s.analyze(op.Name)
			for i, v := range op.Args {
				if inner[v] && callee.leaksParam(i) {
					return true
				}
			}
			return callee.unseals && !s.Trusted
		}
		return isLive(op.Dst)
	}
	keep := make([]bool, len(fn.Ops))
	for changed := true; changed; {
		changed = false
		for i := len(fn.Ops) - 1; i >= 0; i-- {
			if op := &fn.Ops[i]; !keep[i] && needed(op) {
				keep[i], changed = true, true
				live[op.Dst], live[op.Src] = true, true
				for _, v := range op.Args {
					live[v] = true
				}
			}
		}
	}
	kept := fn.Ops[:0]
	for i, op := range fn.Ops {
		if keep[i] {
			kept = append(kept, op)
		}
	}
	fn.Ops = kept
}
