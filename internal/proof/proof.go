// Package proof finds the assertions and dynamic calls that a solution shows to fail.
//
// Points-to sets ignore conditions and programs do not, so a set with no good
// member is only half a proof. The other half is a way to the site from an entry
// point that passes no guard: no test of a tag, flag or nil value that might keep
// the bad value away. See reach.go for the way and branch.go for the tests.
package proof

import (
	"fmt"
	"go/token"
	"path/filepath"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// Findings lists what has been shown of a package. A site may be in several lists.
type Findings struct {
	Panics     []Assertion // single-result assertions that are reached and fail
	NearMisses []Assertion // other assertions that never succeed, apparently by mistake
	Impossible []Assertion // assertions that never succeed, guarded or not
	Unproven   []Assertion // single-result assertions that might fail

	NilCalls   []Call // calls that are reached with nil and nothing else
	Unresolved []Call // calls without exactly one target

	Partial bool // the effort ran out, so the lists may be too short

	seen map[findingKey]bool
}

// A findingKey is a site in one of the lists.
type findingKey struct {
	op   *constraint.Op
	list string
}

// A Fault is a faulty site and where to report it.
type Fault struct {
	Op   *constraint.Op
	Site Place

	// At is Site, or the call that leads there if Site is in another package.
	// Through then lists the other packages on the way, Site's included.
	At      Place
	Through []string

	// Caller is set if the site fails for some callers only, and is one of them.
	Caller Place
}

// A Place is a line of source.
type Place struct {
	Pkg  string
	Pos  token.Pos // valid in the package under analysis
	File string    // base name
	Line int
}

// IsValid reports whether p is a line.
func (p Place) IsValid() bool { return p.Line > 0 }

func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// A prover examines one solution.
type prover struct {
	*solve.Solver
	fset  *token.FileSet
	pkg   string
	own   func(pkg string) bool
	main  Place // valid in a program
	tests bool
	out   *Findings

	preds  map[*constraint.Func][][]int32
	defs   map[*constraint.Func][][]*constraint.Op
	wins   map[winKey]bool
	live   map[liveKey]bool
	ofType map[objectsKey][]*solve.Object // made on first use
	effort int

	reflective *bool // set on first use
}

// A Subject is the package that findings are for.
type Subject struct {
	Pkg  string
	Fset *token.FileSet
	Own  func(pkg string) bool // reports whether a package is the user's

	// Main is the position of func main if the package is a program, and so sees
	// every caller of the others.
	Main token.Pos
}

// Add adds the findings that s shows. It is called once
// without the package's tests and once with them, and keeps the first finding at
// a site. So a driver that leaves the tests out finds nothing that another misses.
func (f *Findings) Add(s *solve.Solver, subject Subject, tests bool) {
	if f.seen == nil {
		f.seen = make(map[findingKey]bool)
	}
	p := &prover{
		Solver: s, fset: subject.Fset, pkg: subject.Pkg, own: subject.Own, tests: tests, out: f,
		preds: make(map[*constraint.Func][][]int32),
		defs:  make(map[*constraint.Func][][]*constraint.Op),
		wins:  make(map[winKey]bool),
		live:  make(map[liveKey]bool),
	}
	p.main = p.placeAt(p.pkg, subject.Main)
	done := make(map[*constraint.Func]bool)
	for _, frame := range s.Frames() {
		if fn := frame.Func; fn.Origin == constraint.Lowered && !done[fn] && (tests || !fn.Test) {
			done[fn] = true
			p.function(fn)
		}
	}
	f.Partial = f.Partial || p.effort >= maxEffort
}

func (p *prover) function(fn *constraint.Func) {
	var frames []*solve.Frame
	for _, inst := range p.Instances(fn) {
		frames = append(frames, inst.Frames...)
	}
	for i := range fn.Ops {
		switch op := &fn.Ops[i]; {
		case op.Kind == constraint.Assert && constraint.Form(op.Index) != constraint.Implicit:
			p.assertion(op, frames)
			p.misform(op, frames)
		case op.Kind.IsCall() && (op.Kind != constraint.Call || model.Has(op.Name)):
			p.call(op, frames)
		}
	}
}

// isNew reports whether op has yet to be put in the named list.
func (p *prover) isNew(op *constraint.Op, list string) bool { return !p.out.seen[findingKey{op, list}] }

// record appends a finding to the named list, unless its site is there.
func record[T any](p *prover, list *[]T, name string, op *constraint.Op, finding T) {
	if p.isNew(op, name) {
		p.out.seen[findingKey{op, name}] = true
		*list = append(*list, finding)
	}
}

// place returns the line of an op.
func (p *prover) place(site solve.Site) Place {
	if at := site.Op.Place; at != nil && !site.Op.Pos.IsValid() {
		return Place{Pkg: site.Frame.Func.Pkg, File: at.File, Line: at.Line}
	}
	return p.placeAt(site.Frame.Func.Pkg, site.Op.Pos)
}

func (p *prover) placeAt(pkg string, pos token.Pos) Place {
	if !pos.IsValid() {
		return Place{Pkg: pkg}
	}
	posn := p.fset.Position(pos)
	return Place{Pkg: pkg, Pos: pos, File: filepath.Base(posn.Filename), Line: posn.Line}
}

// madeAt returns the line of the user's that makes o, or that calls the dependency that does.
func (p *prover) madeAt(o *solve.Object) Place {
	if len(o.Makers) == 0 {
		return Place{}
	}
	return p.place(o.Makers[0].InSource())
}

// local returns the fault for a site of the package that needs no proof of reach.
func (p *prover) local(site solve.Site) (Fault, bool) {
	place := p.place(site)
	return Fault{Op: site.Op, Site: place, At: place}, place.Pkg == p.pkg && place.IsValid()
}

func (p *prover) definitions(fn *constraint.Func) [][]*constraint.Op {
	if p.defs[fn] == nil {
		p.defs[fn] = fn.Definitions()
	}
	return p.defs[fn]
}

type objectsKey struct {
	kind solve.ObjectKind
	typ  *symtype.Type
}

// objectsOf returns the objects of a kind and type that reachable code makes.
func (p *prover) objectsOf(kind solve.ObjectKind, t *symtype.Type) []*solve.Object {
	if p.ofType == nil {
		p.ofType = make(map[objectsKey][]*solve.Object)
		for o := range p.Objects() {
			key := objectsKey{o.Kind, o.Type}
			p.ofType[key] = append(p.ofType[key], o)
		}
	}
	return p.ofType[objectsKey{kind, t}]
}

// A content is a set, sorted by kind of member.
type content struct {
	objects []*solve.Object
	unknown solve.Loc // the first unknown, or 0
	reasons int       // how many there are

	written, unset, excused bool // the kinds of nil
}

func (p *prover) content(set solve.Set) (c content) {
	for l := range set.All() {
		switch {
		case l.IsNil():
			c.written = c.written || l == solve.Nil(constraint.Written)
			c.unset = c.unset || l == solve.Nil(constraint.Unset)
			c.excused = c.excused || l == solve.Nil(constraint.Excused)
		case l.IsUnknown():
			if c.reasons++; c.unknown == 0 {
				c.unknown = l
			}
		default:
			c.objects = append(c.objects, p.Object(l))
		}
	}
	return c
}

func (p *prover) operand(f *solve.Frame, v constraint.Var) content {
	return p.content(p.PointsTo(f, v))
}

func (c content) hasNil() bool { return c.written || c.unset || c.excused }

// none reports whether c has no member but nil.
func (c content) none() bool { return len(c.objects) == 0 && c.unknown == 0 }

func (c content) empty() bool { return c.none() && !c.hasNil() }

// provesNil reports whether a nil that counts, and only nil, is in c.
func (c content) provesNil() bool { return c.none() && (c.written || c.unset) }

// split divides the boxes in c by whether they pass an assertion to t.
func (p *prover) split(c content, t *symtype.Type) (pass, fail []*solve.Object) {
	for _, o := range c.objects {
		if o.Kind != solve.Box {
			continue
		}
		if p.Passes(o.Type, t) || t.Generic() || t.Opaque() || t.IsInterface() && o.Type.Deref().Opaque() {
			pass = append(pass, o)
		} else {
			fail = append(fail, o)
		}
	}
	return pass, fail
}
