package demand

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// An Operand is what a query is about: a variable in each instance of its
// function, the address of a global, or the instances of a function.
type Operand struct {
	Values []Value
	Locs   []Loc
	Funcs  []*Func
}

// PointsTo returns what x points to. An interface points to what the pointer
// inside it points to. Refinement stops at one location.
func (ix *Index) PointsTo(x Operand, opts Options) Answer[Loc] {
	return answer(ix, opts, func(p *pass, out *stream[Loc]) { p.pointees(x, out) }, atMostOne)
}

// Holds is like [Index.PointsTo], but does not look into interfaces. If addr is
// set, it is about the variable that x points to, which must not be a struct.
func (ix *Index) Holds(x Operand, addr bool, opts Options) Answer[Loc] {
	return answer(ix, opts, func(p *pass, out *stream[Loc]) {
		if !addr {
			p.members(x, out.add)
			return
		}
		p.members(x, func(l Loc) { p.content(l).each(out.add) })
	}, atMostOne)
}

// Callees returns the functions that the calls reach, looking through wrappers.
// Refinement stops at one function.
func (ix *Index) Callees(calls []Site, opts Options) Answer[*Func] {
	return answer(ix, opts, func(p *pass, out *stream[*Func]) {
		var wrappers seen[*Func]
		var add func(edge)
		add = func(e edge) {
			if e.callee == nil || !e.callee.isWrapper() {
				out.add(e.callee)
			} else if wrappers.add(e.callee) {
				for _, call := range e.callee.calls() {
					p.calleesOf(call).each(add)
				}
			}
		}
		for _, call := range calls {
			p.calleesOf(call).each(add)
		}
	}, atMostOne)
}

// A Proof is the result of a query that has no items.
type Proof struct {
	Holds bool
	Nodes int // visited
}

// prove runs a query whose claim holds unless ask calls refute.
func (ix *Index) prove(opts Options, ask func(p *pass, refute func())) Proof {
	a := answer(ix, opts, func(p *pass, out *stream[struct{}]) { ask(p, out.addUnknown) }, atMostOne)
	return Proof{a.Complete, a.Nodes}
}

// Disjoint tries to prove that x and y never point to the same location.
func (ix *Index) Disjoint(x, y Operand, opts Options) Proof {
	return ix.prove(opts, func(p *pass, refute func()) {
		var xs, ys stream[Loc]
		p.overlap(&xs, &ys, refute)
		p.overlap(&ys, &xs, refute)
		p.pointees(x, &xs)
		p.pointees(y, &ys)
	})
}

// overlap calls found if a member of xs is in ys, or is unknown and could be.
func (p *pass) overlap(xs, ys *stream[Loc], found func()) {
	xs.each(func(x Loc) {
		if ys.members.has(x) {
			found()
		} else if x.unknown() {
			ys.each(func(y Loc) {
				if y.isByte() {
					found() // reflection hands these out even from an unexported field
				} else if !y.unknown() {
					p.follow(y).each(func(t touch) {
						if t.Op == nil {
							found()
						}
					})
				}
			})
		}
	})
}

// Succeeds tries to prove that the Assert ops hold of every operand but nil.
func (ix *Index) Succeeds(asserts []Site, opts Options) Proof {
	return ix.prove(opts, func(p *pass, refute func()) {
		for _, site := range asserts {
			want := site.Type()
			p.pointsTo(site.src()).each(func(l Loc) {
				if l.unknown() || vague(want) || l.is(constraint.Box) && !l.Object.Type.Is(want) {
					refute()
				}
			})
		}
	})
}

func (p *pass) pointees(x Operand, out *stream[Loc]) {
	p.members(x, func(l Loc) {
		if l.is(constraint.Box) && l.Slot == 0 && holdsPointer(l.Object.Type) {
			p.content(l).each(out.add)
		} else {
			out.add(l)
		}
	})
}

func (p *pass) members(x Operand, found func(Loc)) {
	for _, l := range x.Locs {
		found(l)
	}
	for _, fn := range x.Funcs {
		made := key{kind: constraint.Closure, fn: fn}
		if p.mentions[made] == nil {
			found(Loc{}) // it is only called, and so has no object
		}
		p.search(made, func(site Site) { found(p.object(site)) })
	}
	for _, v := range x.Values {
		p.pointsTo(v).each(found)
	}
}

// holdsPointer reports whether a box of type t stands for what its value points to.
func holdsPointer(t *symtype.Type) bool {
	return t.Target() != nil || t.Underlying().Kind == symtype.Func
}

func atMostOne[T any](items []T) bool { return len(items) <= 1 }
