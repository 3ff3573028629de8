package explore

import (
	"cmp"
	"go/types"
	"maps"
	"slices"
	"sort"
	"sync"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/wire"
	"golang.org/x/tools/go/analysis"
)

// A funcTable is the part of a fact that describes functions.
type funcTable struct {
	encoded []byte // a funcList
	relays  bool   // it describes functions of other packages too
}

func newFuncTable(pkg *types.Package, funcs map[string]funcFact) (t funcTable) {
	list := make(funcList, 0, len(funcs))
	for _, name := range slices.Sorted(maps.Keys(funcs)) {
		list = append(list, funcs[name])
		t.relays = t.relays || gotypes.PackageOf(name) != pkg.Path()
	}
	t.encoded = wire.Encode(list.code)
	return t
}

func (t *funcTable) code(c *wire.Codec) {
	wire.Text(c, &t.encoded)
	wire.Bools(c, &t.relays)
}

// A funcList is sorted by name.
type funcList []funcFact

// A funcFact describes a function. Its parts stay encoded until a call needs them.
type funcFact struct{ name, fates, summary []byte }

func (l *funcList) code(c *wire.Codec) {
	wire.Slice(c, (*[]funcFact)(l), func(c *wire.Codec, f *funcFact) {
		wire.Text(c, &f.name)
		wire.Text(c, &f.fates)
		wire.Text(c, &f.summary)
	})
}

// withPrefix returns the functions whose names start with prefix.
func (l funcList) withPrefix(prefix string) funcList {
	i := sort.Search(len(l), func(i int) bool { return string(l[i].name) >= prefix })
	j := i
	for j < len(l) && len(l[j].name) >= len(prefix) && string(l[j].name[:len(prefix)]) == prefix {
		j++
	}
	return l[i:j]
}

// directImports returns the packages whose facts a pass may use. Some drivers offer
// those of indirect imports too, but findings must not depend on the driver.
func directImports(pass *analysis.Pass) []*types.Package {
	return slices.SortedFunc(slices.Values(pass.Pkg.Imports()), func(a, b *types.Package) int { return cmp.Compare(a.Path(), b.Path()) })
}

// imports holds the tables of a package's direct imports.
type imports struct {
	byPath   map[string]func() funcList
	relaying []func() funcList
}

func (im *imports) add(pkg *types.Package, t funcTable) {
	funcs := sync.OnceValue(func() (l funcList) {
		if wire.Decode(t.encoded, l.code) != nil {
			return nil
		}
		return l
	})
	if im.byPath == nil {
		im.byPath = map[string]func() funcList{}
	}
	im.byPath[pkg.Path()] = funcs
	if t.relays {
		im.relaying = append(im.relaying, funcs)
	}
}

// withPrefix returns the functions of one package whose names start with prefix.
func (im *imports) withPrefix(prefix string) (funcs funcList) {
	if all := im.byPath[gotypes.PackageOf(prefix)]; all != nil {
		funcs = all().withPrefix(prefix)
	}
	for i := 0; len(funcs) == 0 && i < len(im.relaying); i++ {
		funcs = im.relaying[i]().withPrefix(prefix)
	}
	return funcs
}

func (im *imports) find(name string) funcFact {
	if funcs := im.withPrefix(name); len(funcs) > 0 && string(funcs[0].name) == name {
		return funcs[0]
	}
	return funcFact{}
}

func (im *imports) fates(name string) *fate.Summary {
	return decode(im.find(name).fates, (*fate.Summary).Code)
}

// decode returns nil for what is absent or does not decode, which then counts as unknown.
func decode[T any](data []byte, code func(*T, *wire.Codec)) *T {
	if len(data) == 0 {
		return nil
	}
	v := new(T)
	if wire.Decode(data, func(c *wire.Codec) { code(v, c) }) != nil {
		return nil
	}
	return v
}
