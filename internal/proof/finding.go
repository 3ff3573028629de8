package proof

import (
	"fmt"
	"go/token"
	"path/filepath"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// Findings is what the rules have shown of a package.
type Findings struct {
	List    []Finding
	Partial bool // the effort ran out, so the list may be too short

	seen map[findingKey]bool
}

type findingKey struct {
	op       *constraint.Op
	category string
}

// A Finding is a rule's own type that embeds a [Fault].
type Finding interface{ Where() Fault }

// A Fault is a faulty site and where to report it.
type Fault struct {
	Op       *constraint.Op
	Site     Place
	Category string // a site has at most one finding in each

	// Inventory is set if the site is not shown to be a bug, but only listed: at the
	// user's request, or for its check to look into.
	Inventory bool

	// At is Site, or the call that leads there if Site is in another package.
	// Through then lists the other packages on the way, Site's included.
	At      Place
	Through []string

	// Calls lead from an entry point to Site. Partial is set if the site fails
	// for some callers only.
	Calls   []Place
	Partial bool
}

// Where implements [Finding].
func (f Fault) Where() Fault { return f }

// IsNew reports whether op has no finding of a category yet.
func (p *Prover) IsNew(op *constraint.Op, category string) bool {
	return !p.out.seen[findingKey{op, category}]
}

// Record adds a finding, unless its site has one of that category.
func (p *Prover) Record(finding Finding) {
	if fault := finding.Where(); p.IsNew(fault.Op, fault.Category) {
		if p.out.seen == nil {
			p.out.seen = make(map[findingKey]bool)
		}
		p.out.seen[findingKey{fault.Op, fault.Category}] = true
		p.out.List = append(p.out.List, finding)
	}
}

// Local returns the fault for a site that needs no proof of reach, and whether
// it is a line of the package.
func (p *Prover) Local(site solve.Site, category string) (Fault, bool) {
	place := p.Place(site)
	return Fault{Op: site.Op, Site: place, At: place, Category: category}, place.Pkg == p.Pkg && place.IsValid()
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

// PlaceAt returns the line of a position in the package pkg.
func PlaceAt(fset *token.FileSet, pkg string, pos token.Pos) Place {
	if !pos.IsValid() {
		return Place{Pkg: pkg}
	}
	posn := fset.Position(pos)
	return Place{Pkg: pkg, Pos: pos, File: filepath.Base(posn.Filename), Line: posn.Line}
}

// Place returns the line of an op.
func (p *Prover) Place(site solve.Site) Place {
	if at := site.Op.Place; at != nil && !site.Op.Pos.IsValid() {
		return Place{Pkg: site.Frame.Func.Pkg, File: at.File, Line: at.Line}
	}
	return PlaceAt(p.Fset, site.Frame.Func.Pkg, site.Op.Pos)
}

// MadeAt returns the line of the user's that makes o, or that calls the dependency that does.
func (p *Prover) MadeAt(o *solve.Object) Place {
	if len(o.Makers) == 0 {
		return Place{}
	}
	return p.Place(o.Makers[0].InSource())
}
