package summary

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// coarsen returns the coarse summary of body.
func (s *Set) coarsen(body *constraint.Func) *constraint.Func {
	fn := like(body, constraint.Coarse)
	b := &constraint.Builder{Func: fn}
	sum := &summary{fn: body}
	s.fill(sum)
	for i, v := range slices.Concat(fn.Params, fn.Free) {
		if sum.leaksParam(i) {
			b.Escape(v)
		}
	}
	if sum.unseals && !s.Trusted {
		b.Emit(constraint.Op{Kind: constraint.Unseal})
	}
	for i, v := range fn.Results {
		if v != 0 {
			sum.results[i].emit(b, v)
		}
	}
	renumber(fn)
	return fn
}

// analyze returns the summary of a callee, with what a coarse caller needs to know of it.
func (s *Set) analyze(symbol string) *summary {
	sum := s.summary(symbol)
	if sum.fn != nil && !sum.analyzed {
		// While this runs, a recursive call sees the worst case.
		sum.analyzed, sum.leaks = true, ^uint64(0)
		s.fill(sum)
	}
	return sum
}

// leaksParam reports whether the function may do more than read what parameter i leads to.
func (sum *summary) leaksParam(i int) bool { return sum.fn == nil || sum.leaks&paramBit(i) != 0 }

func paramBit(i int) uint64 { return 1 << min(i, 63) }

func (s *Set) fill(sum *summary) {
	fn := sum.fn
	from := origins(fn)
	var leaks uint64
	for _, v := range fn.Results {
		leaks |= from[v]
	}
	for i := range fn.Ops {
		switch op := &fn.Ops[i]; op.Kind {
		case constraint.Copy, constraint.Excuse, constraint.Field, constraint.Load, constraint.Assert, constraint.Box:
		case constraint.Unseal:
			sum.unseals = true
		case constraint.Expose:
			// Only by way of these can a function get at the types of its importers.
			foreign := op.Type.IsInterface() || op.Type.Generic()
			sum.unseals = sum.unseals || foreign && constraint.Reach(op.Index) == constraint.Reachable
			leaks |= from[op.Src]
		case constraint.Call:
			callee := s.analyze(op.Name)
			sum.unseals = sum.unseals || callee.unseals
			for i, v := range op.Args {
				if callee.leaksParam(i) {
					leaks |= from[v]
				}
			}
		default:
			leaks |= from[op.Dst] | from[op.Src]
			for _, v := range op.Args {
				leaks |= from[v]
			}
		}
	}
	results := make([]shape, len(fn.Results))
	finder := shapeFinder{set: s, fn: fn}
	for i, v := range fn.Results {
		if v != 0 {
			results[i] = finder.find(v, 0)
		}
	}
	sum.leaks, sum.results = leaks, results
}

// origins returns for each variable the parameters that it may be read from.
func origins(fn *constraint.Func) []uint64 {
	from := make([]uint64, fn.NumVars+1)
	for i, v := range slices.Concat(fn.Params, fn.Free) {
		from[v] |= paramBit(i)
	}
	from[0] = 0
	for changed := true; changed; {
		changed = false
		for i := range fn.Ops {
			if op := &fn.Ops[i]; op.Kind != constraint.Store && op.Dst != 0 && from[op.Src]&^from[op.Dst] != 0 {
				from[op.Dst] |= from[op.Src]
				changed = true
			}
		}
	}
	return from
}

// A shape is what a coarse summary keeps of a result.
type shape struct {
	unknown bool
	zero    *symtype.Type // the result's type, if it may be zero
	fresh   *symtype.Type // of a new variable that it may point to
	boxes   []box
}

type box struct {
	typ, iface *symtype.Type
	value      shape
}

// A result of more dynamic types than this is unknown.
const maxBoxes = 4

func (sh *shape) add(other shape) {
	sh.unknown = sh.unknown || other.unknown || sh.fresh != nil && other.fresh != nil && sh.fresh != other.fresh
	if other.zero != nil {
		sh.zero = other.zero
	}
	if other.fresh != nil {
		sh.fresh = other.fresh
	}
	for _, b := range other.boxes {
		if i := slices.IndexFunc(sh.boxes, func(c box) bool { return c.typ == b.typ }); i >= 0 {
			sh.boxes[i].value.add(b.value)
		} else {
			sh.boxes = append(sh.boxes, b)
		}
	}
	if sh.unknown || len(sh.boxes) > maxBoxes {
		*sh = shape{unknown: true}
	}
}

func (sh *shape) emit(b *constraint.Builder, dst constraint.Var) {
	if sh.unknown {
		b.Unknown(dst, constraint.Dependency)
	}
	if sh.zero != nil {
		b.Nil(dst, sh.zero, constraint.Excused)
	}
	if sh.fresh != nil {
		// The function may have filled the variable, and kept it.
		b.Escape(b.Emit(constraint.Op{Kind: constraint.Alloc, Dst: dst, Type: sh.fresh}))
	}
	for _, box := range sh.boxes {
		value := b.VarFor(box.typ)
		if value != 0 {
			box.value.emit(b, value)
		}
		b.Emit(constraint.Op{Kind: constraint.Box, Dst: dst, Src: value, Type: box.typ, Types: []*symtype.Type{box.iface}})
	}
}

type shapeFinder struct {
	set  *Set
	fn   *constraint.Func
	defs [][]*constraint.Op
}

// find returns the shape of v, which lies inside depth boxes.
func (f *shapeFinder) find(v constraint.Var, depth int) (sh shape) {
	if f.defs == nil {
		f.defs = f.fn.Definitions()
	}
	seen := make(map[constraint.Var]bool)
	var visit func(constraint.Var)
	visit = func(v constraint.Var) {
		if v == 0 || seen[v] || sh.unknown {
			return
		}
		seen[v] = true
		if len(f.defs[v]) == 0 && !slices.Contains(f.fn.Results, v) { // a parameter
			sh.add(shape{unknown: true})
		}
		for _, op := range f.defs[v] {
			if op.Kind == constraint.Copy || op.Kind == constraint.Excuse {
				visit(op.Src)
			} else {
				sh.add(f.of(op, v, depth))
			}
		}
	}
	visit(v)
	return sh
}

// of returns the shape of what op puts in v.
func (f *shapeFinder) of(op *constraint.Op, v constraint.Var, depth int) shape {
	switch op.Kind {
	case constraint.Nil:
		return shape{zero: op.Type}
	case constraint.Alloc:
		return shape{fresh: op.Type}
	case constraint.Box:
		if depth == 0 && op.Type.Kind != symtype.Param {
			return shape{boxes: []box{{op.Type, op.Types[0], f.find(op.Src, depth+1)}}}
		}
	case constraint.Call:
		if callee, i := f.set.analyze(op.Name), slices.Index(op.Results, v); len(op.Types) == 0 && i < len(callee.results) {
			return callee.results[i]
		}
	}
	return shape{unknown: true}
}
