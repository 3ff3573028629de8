package engine

import (
	"maps"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/fact"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// imports finds functions and types in the facts of a package's direct imports.
type imports struct {
	table    *symtype.Table
	facts    map[string]*fact.Fact
	paths    []string       // the keys of facts, sorted
	packages []fact.Package // merged

	summaries map[string]*fact.Section
	wholes    map[string]*fact.Section
	opened    []*fact.Section // the values of wholes
}

func newImports(table *symtype.Table, facts map[string]*fact.Fact) *imports {
	im := &imports{
		table:     table,
		facts:     facts,
		paths:     slices.Sorted(maps.Keys(facts)),
		summaries: make(map[string]*fact.Section),
		wholes:    make(map[string]*fact.Section),
	}
	im.packages = fact.Merge(slices.Collect(maps.Values(facts)))
	table.Missing = func(pkg, name string) {
		if section := im.section(pkg); section != nil {
			section.Declare(pkg, name)
		}
	}
	return im
}

// lookup returns the entry of a package that is or imports own code, or nil.
func (im *imports) lookup(path string) *fact.Package {
	i, ok := slices.BinarySearchFunc(im.packages, fact.Package{Path: path}, fact.ByPath)
	if !ok {
		return nil
	}
	return &im.packages[i]
}

// whole returns the section that has a package in full, or nil.
func (im *imports) whole(path string) *fact.Section {
	if p := im.lookup(path); im.wholes[path] == nil && p != nil && len(p.Packed) > 0 {
		im.wholes[path] = fact.OpenSection(p.Unpack(), im.table)
		im.opened = append(im.opened, im.wholes[path])
	}
	return im.wholes[path]
}

// summarized returns the section with the summaries of a direct import, or nil.
func (im *imports) summarized(path string) *fact.Section {
	if f := im.facts[path]; im.summaries[path] == nil && f != nil {
		im.summaries[path] = fact.OpenSection(f.Summaries, im.table)
	}
	return im.summaries[path]
}

func (im *imports) section(path string) *fact.Section {
	if section := im.whole(path); section != nil {
		return section
	}
	return im.summarized(path)
}

// summary returns the summary of a function, which one import may have from another.
func (im *imports) summary(symbol string) *constraint.Func {
	if section := im.summarized(constraint.PkgOf(symbol)); section != nil {
		if fn := section.Func(symbol); fn != nil {
			return fn
		}
	}
	for _, path := range im.paths {
		if fn := im.summarized(path).Func(symbol); fn != nil {
			return fn
		}
	}
	return nil
}

// function returns a function in full if possible, and else its summary or nil.
func (im *imports) function(symbol string) *constraint.Func {
	if section := im.whole(constraint.PkgOf(symbol)); section != nil {
		return section.Func(symbol)
	}
	return im.anySummary(symbol)
}

// anySummary is like summary, but also looks in the packages that are open in full.
func (im *imports) anySummary(symbol string) *constraint.Func {
	if fn := im.summary(symbol); fn != nil {
		return fn
	}
	// A section has the summaries that its code calls, and that code has been reached.
	for _, section := range im.opened {
		if section == im.wholes[constraint.PkgOf(symbol)] {
			continue
		}
		if fn := section.Func(symbol); fn != nil {
			return fn
		}
	}
	return nil
}

// closed returns the packages that are here in full with all their importers.
// In a program, no other code can use them.
func (im *imports) closed() map[string]bool {
	closed := make(map[string]bool)
	for _, p := range im.packages {
		closed[p.Path] = true
	}
	var open func(p *fact.Package)
	open = func(p *fact.Package) {
		if p != nil && closed[p.Path] {
			delete(closed, p.Path)
			for _, path := range p.Imports {
				open(im.lookup(path))
			}
		}
	}
	for i := range im.packages {
		if len(im.packages[i].Packed) == 0 {
			open(&im.packages[i])
		}
	}
	return closed
}
