// Package fact is the form in which constraints travel from a package to its importers.
//
// A driver may show a package the facts of its direct imports only, so a fact
// passes on all that importers need: the summaries of the package itself, and
// the user's own packages below it in full, up to a cap. A fact depends on its
// inputs alone, byte for byte, and is never changed once made.
package fact

import (
	"bytes"
	"cmp"
	"compress/flate"
	"encoding/binary"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/seal"
)

// A Fact is what one package tells its importers.
type Fact struct {
	// Summaries is the section with the summaries of the package's exported
	// functions and methods, and of all that those refer to.
	Summaries []byte

	// Forms lists the exported types that the package puts in interfaces only as "T", or only as "*T".
	Forms []string

	// Packages lists the own packages at or below this one, and the
	// dependencies that import any, sorted by path.
	Packages []Package
}

// A Package is a package that is, or leads to, the user's own code.
type Package struct {
	Path     string
	Distance int      // in imports, from the package of the fact
	Imports  []string // those that are in the list too

	// Packed is the compressed section with the package in full, and summaries
	// of what it calls. It is empty for a dependency and past the cap.
	Packed []byte
}

// Pack compresses a section.
func Pack(section []byte) []byte {
	packed := bytes.NewBuffer(binary.AppendUvarint(nil, uint64(len(section))))
	w, _ := flate.NewWriter(packed, flate.BestSpeed) // the level is valid, and a Buffer does not fail
	w.Write(section)
	w.Close()
	return packed.Bytes()
}

// Unpack returns the package's section.
func (p *Package) Unpack() []byte {
	const maxRatio = 1032 // of the DEFLATE format
	r := record(p.Packed)
	section := make([]byte, r.below(maxRatio*len(r)))
	_, err := io.ReadFull(flate.NewReader(bytes.NewReader(r)), section)
	check(err == nil)
	return section
}

// Merge returns the packages of the facts of direct imports, as the importer
// sees them. One that arrives both in full and not is taken in full.
func Merge(imports []*Fact) []Package {
	merged := make(map[string]Package)
	for _, f := range imports {
		for _, p := range f.Packages {
			p.Distance++
			if other, ok := merged[p.Path]; ok {
				p.Distance = min(p.Distance, other.Distance)
				if len(other.Packed) > 0 {
					p.Packed = other.Packed
				}
			}
			merged[p.Path] = p
		}
	}
	return slices.SortedFunc(maps.Values(merged), ByPath)
}

// ByPath orders packages by import path.
func ByPath(a, b Package) int { return strings.Compare(a.Path, b.Path) }

// Cap returns packages sorted by path, with the farthest no longer in full if
// their size would exceed limit.
func Cap(packages []Package, limit int) []Package {
	packages = slices.Clone(packages)
	slices.SortFunc(packages, func(a, b Package) int { return cmp.Or(cmp.Compare(a.Distance, b.Distance), ByPath(a, b)) })
	for i := range packages {
		if limit -= len(packages[i].Packed); limit < 0 {
			packages[i].Packed = nil
		}
	}
	slices.SortFunc(packages, ByPath)
	return packages
}

// Encode returns the bytes of f.
func (f *Fact) Encode() []byte {
	items := [][]byte{f.Summaries, []byte(strings.Join(f.Forms, " "))}
	for _, p := range f.Packages {
		var distance record
		distance.put(p.Distance)
		items = append(items, appendList(nil, []byte(p.Path), distance, []byte(strings.Join(p.Imports, "\n")), p.Packed))
	}
	return seal.Add(appendList(nil, items...))
}

// Parse returns the fact in data, with which it shares memory.
func Parse(data []byte) (_ *Fact, err error) {
	defer catch(&err)
	if data, err = seal.Remove(data); err != nil {
		return nil, err
	}
	items := list(data)
	f := &Fact{Summaries: items.at(0), Forms: slices.Collect(strings.FieldsSeq(string(items.at(1))))}
	for i := 2; i < items.len(); i++ {
		parts := list(items.at(i))
		p := Package{Path: string(parts.at(0)), Distance: new(record(parts.at(1))).below(math.MaxInt32), Packed: parts.at(3)}
		if imports := parts.at(2); len(imports) > 0 {
			p.Imports = strings.Split(string(imports), "\n")
		}
		f.Packages = append(f.Packages, p)
	}
	return f, nil
}
