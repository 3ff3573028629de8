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

// A key is something that ops mention.
type key struct {
	kind   constraint.Kind   // Call or Closure of fn, Global of name, Field of typ, or Invoke of name
	access constraint.Access // Read or Write, for a Field
	field  int32
	fn     *Func
	typ    *symtype.Type // the shape of a struct, or the signature of a method
	name   string
}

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
	for done := 0; done < len(ix.reached) || ix.exposeSurroundings() || ix.reachMethods(); {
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

func (ix *Index) mention(in *Func, k key) {
	if list := ix.mentions[k]; len(list) == 0 || list[len(list)-1] != in {
		ix.mentions[k] = append(list, in)
	}
}

// AddCall records that in calls fn directly.
func (ix *Index) AddCall(in, fn *Func) {
	ix.mention(in, key{kind: constraint.Call, fn: fn})
	ix.reach(fn)
}

// AddClosure records that in makes a value of fn.
func (ix *Index) AddClosure(in, fn *Func) {
	ix.mention(in, key{kind: constraint.Closure, fn: fn})
	ix.reach(fn)
}

// AddGlobal records that in mentions a package-level variable.
func (ix *Index) AddGlobal(in *Func, name string, t *symtype.Type) {
	ix.mention(in, key{kind: constraint.Global, name: name})
	if !ix.config.Sealed(constraint.PkgOf(name)) {
		ix.Share(t)
	}
}

// AddInvoke records that in calls the method id of an interface.
func (ix *Index) AddInvoke(in *Func, iface *symtype.Type, id symtype.ID) {
	ix.Share(iface)
	ix.mention(in, invokeKey(iface, id))
}

// invokeKey returns the key of an Invoke. It has no signature if a model probes for a method by name alone.
func invokeKey(iface *symtype.Type, id symtype.ID) key {
	k := key{kind: constraint.Invoke, name: string(id)}
	if sel := iface.Method(id); sel != nil {
		k.typ = sel.Sig
	}
	return k
}

// AddField records that in takes the address of field i of the struct t.
func (ix *Index) AddField(in *Func, t *symtype.Type, i int, access constraint.Access) {
	shape := t.Shape()
	if shape.Kind != symtype.Struct {
		return
	}
	part := shape.Elems[i].Shape()
	if leaks := access&constraint.Leak != 0; leaks || part.Kind == symtype.Struct {
		ix.parts.add(nesting{shape, part, leaks})
	}
	for _, one := range []constraint.Access{constraint.Read, constraint.Write} {
		if access&one != 0 && part.Kind != symtype.Struct && part.Kind != symtype.Basic {
			ix.mention(in, key{kind: constraint.Field, access: one, typ: shape, field: int32(i)})
		}
	}
}

// scan indexes the constraints of a function.
func (ix *Index) scan(fn *Func) {
	for i := range fn.body.Ops {
		site := Site{fn, &fn.body.Ops[i]}
		op, t := site.Op, site.Type()
		if ix.config.Source == nil {
			ix.Share(t)
		}
		switch op.Kind {
		case constraint.Call:
			ix.AddCall(fn, site.named())
		case constraint.Closure:
			ix.AddClosure(fn, site.named())
		case constraint.Global:
			ix.AddGlobal(fn, op.Name, t)
		case constraint.Field:
			ix.AddField(fn, t, int(op.Index), site.dst().access())
		case constraint.Invoke, constraint.Lookup:
			ix.AddInvoke(fn, t, symtype.ID(op.Name))
		case constraint.Box:
			ix.Share(t)
			ix.Share(fn.bind(op.Types[0]))
		case constraint.Assert:
			ix.Share(t)
		case constraint.Escape:
			ix.Share(t)
			ix.reflecting = ix.reflecting || op.Index == constraint.WithMethods
		case constraint.Expose:
			ix.AddExpose(t, op.Index == 1)
		case constraint.Unseal:
			ix.unsealed = true
		}
	}
}

// has reports whether an op mentions k.
func (ix *Index) has(site Site, k key) bool {
	switch op := site.Op; {
	case k.kind == constraint.Invoke:
		return (op.Kind == k.kind || op.Kind == constraint.Lookup) && op.Name == k.name && invokeKey(site.Type(), symtype.ID(op.Name)) == k
	case op.Kind != k.kind:
		return false
	case op.Kind == constraint.Global:
		return op.Name == k.name
	case op.Kind == constraint.Field:
		return op.Index == k.field && site.Type().Shape() == k.typ && site.dst().access()&k.access != 0
	default:
		return op.Name == k.fn.Name && site.named() == k.fn
	}
}
