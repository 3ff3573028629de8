package proof

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// locate returns the fault for a claim that w proves, and whether there is a line
// of the package to report it at.
func (p *Prover) locate(c Claim, w *Way, r Rigor) (Fault, bool) {
	fault, ok := p.Local(solve.Site{Frame: w.Frame, Op: c.Op}, c.Category)
	fault.Calls, fault.Partial = p.lines(w.calls()), c.Partial
	slices.Reverse(fault.Calls)
	if ok {
		return fault, true
	}
	lines := p.lines(p.history(w, r))
	if p.IsProgram() {
		lines = append(lines, PlaceAt(p.Fset, p.Pkg, p.Main)) // for what another package's initializer begins
	}
	for _, at := range lines {
		if !slices.Contains(fault.Through, fault.At.Pkg) {
			fault.Through = append(fault.Through, fault.At.Pkg)
		}
		if fault.At = at; at.Pkg == p.Pkg {
			return fault, fault.Site.IsValid()
		}
	}
	return Fault{}, false
}

// calls returns the calls on the way, the innermost first.
func (w *Way) calls() (sites []solve.Site) {
	for _, e := range w.Edges {
		sites = append(sites, e.Site)
	}
	return sites
}

// maxHandovers bounds the callbacks that history looks behind.
const maxHandovers = 8

// history returns the calls on a way. If that starts in a callback, such as an HTTP
// handler, it goes on with the op that makes the callback and the calls that lead there.
func (p *Prover) history(w *Way, r Rigor) (sites []solve.Site) {
	if r != Loose {
		r = Usual
	}
	for range maxHandovers {
		sites = append(sites, w.calls()...)
		via := w.entry().EntryVia
		if via == nil {
			break
		}
		i := slices.IndexFunc(via.Makers, func(site solve.Site) bool { return p.runs(site, r) })
		if i < 0 {
			break
		}
		sites = append(sites, via.Makers[i])
		if w = p.search([]*solve.Frame{via.Makers[i].Frame}, false, r); w == nil {
			break
		}
	}
	return sites
}

// lines returns the places of those sites that are in the source.
func (p *Prover) lines(sites []solve.Site) (places []Place) {
	for _, site := range sites {
		if at := p.Place(site); site.Frame.Func.Origin == constraint.Lowered && at.IsValid() {
			places = append(places, at)
		}
	}
	return places
}
