package effects

import (
	"bytes"
	"go/types"
	"slices"
	"strings"
	"sync"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/effect"
	"golang.org/x/tools/go/analysis"
)

// imports implements [effect.Imports] from the facts that every driver
// provides. It is safe for concurrent use.
type imports struct {
	promisers []*types.TypeName
	known     map[*types.Package][]string
	passed    []section

	tables  map[string][]effect.Table // by package path
	methods map[string]effect.Table   // by the full name of their type

	mu      sync.Mutex
	byPath  map[string]index
	byType  map[string]index
	decoded map[string]*effect.Summary
	damaged bool
}

type index = map[string]effect.Entry

func newImports(pass *analysis.Pass) *imports {
	im := &imports{
		known:   make(map[*types.Package][]string),
		tables:  make(map[string][]effect.Table),
		methods: make(map[string]effect.Table),
		byPath:  make(map[string]index),
		byType:  make(map[string]index),
		decoded: make(map[string]*effect.Summary),
	}
	var near, far []section
	for _, pkg := range slices.SortedFunc(slices.Values(pass.Pkg.Imports()), byPath) {
		var fact summariesFact
		if !pass.ImportPackageFact(pkg, &fact) {
			continue
		}
		im.tables[pkg.Path()] = []effect.Table{fact.Funcs}
		for _, s := range fact.Methods {
			im.methods[s.Name] = s.Table
		}
		im.known[pkg] = fact.Known
		for _, name := range fact.Promisers {
			if t, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok {
				im.promisers = append(im.promisers, t)
			}
		}
		for _, s := range fact.Passed {
			if s.Name == pkg.Path() {
				near = append(near, s)
			} else {
				far = append(far, s)
			}
		}
	}
	seen := make(map[string]bool)
	size := 0
	for _, s := range append(near, far...) {
		if !seen[s.Name] {
			seen[s.Name] = true
			im.tables[s.Name] = append(im.tables[s.Name], s.Table)
			if size += len(s.Table); size <= maxPassedOn {
				im.passed = append(im.passed, s)
			}
		}
	}
	return im
}

func byPath(a, b *types.Package) int { return strings.Compare(a.Path(), b.Path()) }

func (im *imports) Func(fn *types.Func) *effect.Summary { return im.Named(effect.Key(fn)) }

// lacks reports whether no fact describes the package of fn, or its receiver.
func (im *imports) lacks(fn *types.Func) bool {
	if recv := effect.Receiver(fn); recv != nil && im.methods[fullName(recv)] != nil {
		return false
	}
	return im.tables[fn.Pkg().Path()] == nil
}

func (im *imports) Named(name string) *effect.Summary {
	im.mu.Lock()
	defer im.mu.Unlock()
	path := packageOf(name)
	if recv, _, isMethod := strings.Cut(strings.TrimLeft(name, "(*"), ")"); isMethod && im.methods[recv] != nil {
		if im.byType[recv] == nil {
			im.byType[recv] = im.index(im.methods[recv])
		}
		return im.decode(im.byType[recv], name)
	}
	if im.byPath[path] == nil {
		im.byPath[path] = im.index(im.tables[path]...)
	}
	return im.decode(im.byPath[path], name)
}

// passedMethods returns the methods of the given name that imports have passed on.
func (im *imports) passedMethods(name string) (found []*effect.Summary) {
	im.mu.Lock()
	defer im.mu.Unlock()
	for _, section := range im.passed {
		if !bytes.Contains(section.Table, []byte(")."+name)) {
			continue
		}
		entries := im.index(section.Table)
		for key := range entries {
			if strings.HasSuffix(key, ")."+name) {
				if s := im.decode(entries, key); s != nil {
					found = append(found, s)
				}
			}
		}
	}
	return found
}

// packageOf returns the import path in a name such as "(*a/b.T).M" or "a/b.F".
func packageOf(name string) string {
	name = strings.TrimLeft(name, "(*")
	if end := strings.IndexByte(name, ')'); end >= 0 {
		name = name[:end]
	}
	return name[:max(strings.LastIndex(name, "."), 0)]
}

func (im *imports) index(tables ...effect.Table) index {
	entries := make(index)
	for _, t := range tables {
		im.complain(t.Index(entries))
	}
	return entries
}

func (im *imports) decode(entries index, name string) *effect.Summary {
	entry, ok := entries[name]
	if !ok {
		return nil
	}
	s, ok := im.decoded[name]
	if !ok {
		var err error
		s, err = entry.Decode()
		im.complain(err)
		im.decoded[name] = s
	}
	return s
}

func (im *imports) complain(err error) {
	if err != nil && !im.damaged {
		im.damaged = true
		contain.Tellf("%v, so some imported functions count as unknown", err)
	}
}
