package demand

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A Config describes the program to query. All but Source are as for the
// exhaustive solver.
type Config struct {
	Linker constraint.Linker
	Sealed func(pkg string) bool
	Open   bool
	Whole  bool

	// Source may be nil. Every function is then linked up front, and every type
	// is taken to be shared with unseen code.
	Source Source
}

// A Source knows the code behind the constraints.
type Source interface {
	// Skims reports whether Describe tells all that the index needs of a
	// function, so that it need not be linked until a query gets there.
	Skims(name string, typeArgs []*symtype.Type) bool

	// Describe tells the index of a function. If it does not skim the function,
	// it must still call [Index.Share] for the type of each value that becomes
	// unknown or escapes there, which constraints do not record.
	Describe(fn *Func)
}

// An Index finds the functions that mention a field, a variable or a function,
// among all that can run. Neither it nor its queries are safe for concurrent use.
type Index struct {
	boundary
	config Config

	linked   map[linkKey]*Func
	byBody   map[*constraint.Func][]*Func
	byName   map[string][]*Func
	mentions map[key][]*Func
	objects  map[objectKey]*Object
	reached  []*Func
}

type linkKey struct{ name, typeArgs string }

// NewIndex returns an index with no entry points. After adding them, call
// [Index.Build] once before the first query.
func NewIndex(config Config) *Index {
	return &Index{
		boundary: newBoundary(),
		config:   config,
		linked:   make(map[linkKey]*Func),
		byBody:   make(map[*constraint.Func][]*Func),
		byName:   make(map[string][]*Func),
		mentions: make(map[key][]*Func),
	}
}

// Enter makes a function an entry point.
func (ix *Index) Enter(name string) { ix.root(ix.Func(name, nil)) }

// Open lets unseen code use the given symbols in any way that their types allow.
func (ix *Index) Open(symbols *constraint.Symbols) {
	for _, fn := range symbols.Funcs {
		ix.Enter(fn.Name)
		ix.Share(fn.Type)
	}
	for _, v := range symbols.Vars {
		ix.openVars[v.Name] = true
		ix.Share(v.Type)
	}
	for _, t := range symbols.Types {
		ix.Share(t)
	}
}

// Build indexes all that the entry points can reach.
func (ix *Index) Build() {
	for done := 0; done < len(ix.reached) || ix.exposeSurroundings() || ix.shareHidden() || ix.reachMethods(); {
		for ; done < len(ix.reached); done++ {
			fn := ix.reached[done]
			if ix.config.Source != nil && !model.IsDerived(fn.Name) {
				ix.config.Source.Describe(fn)
			}
			if fn.Linked() {
				ix.scan(fn)
			}
		}
	}
}

// Funcs returns the functions that can run.
func (ix *Index) Funcs() []*Func { return ix.reached }

// Instances returns the functions of the given symbol that can run.
func (ix *Index) Instances(name string) []*Func { return ix.byName[name] }

// Func returns the function that a symbol links to.
func (ix *Index) Func(name string, typeArgs []*symtype.Type) *Func {
	link := linkKey{name, symtype.Key(typeArgs)}
	fn := ix.linked[link]
	if fn == nil {
		fn = ix.newFunc(name, typeArgs)
		ix.linked[link] = fn
	}
	return fn
}

func (ix *Index) newFunc(name string, typeArgs []*symtype.Type) *Func {
	fn := &Func{Name: name, TypeArgs: typeArgs, index: ix}
	if model.IsDerived(name) {
		fn.body = model.Derive(name, typeArgs[0])
		if id := model.Wrapped(name); id != "" && !ix.callable(id) {
			fn.method = &method{typeArgs[0].Deref(), id, typeArgs[0].Method(id).Sig}
		} else {
			fn.rooted = true // the index does not list its callers
		}
		return fn
	}
	if ix.config.Source != nil && ix.config.Source.Skims(name, typeArgs) {
		return fn
	}
	if fn.Body().Generic() {
		fn.bound = typeArgs
	} else if others := ix.byBody[fn.body]; len(others) > 0 {
		return others[0] // type arguments that make no difference do not make an instance
	}
	ix.byBody[fn.body] = append(ix.byBody[fn.body], fn)
	return fn
}

func (ix *Index) link(name string, typeArgs []*symtype.Type) *constraint.Func {
	if body := ix.config.Linker.Func(name, typeArgs); body != nil {
		return body
	}
	return &constraint.Func{Name: name, Origin: constraint.Missing}
}

func (ix *Index) reach(fn *Func) {
	if !fn.reached {
		fn.reached = true
		ix.reached = append(ix.reached, fn)
		name := model.Base(fn.Name)
		ix.byName[name] = append(ix.byName[name], fn)
	}
}

func (ix *Index) root(fn *Func) {
	fn.rooted = true
	ix.reach(fn)
}
