// Package infer derives protocols from code: which functions of a package open a
// resource, and what the methods of that resource do to it.
//
// It starts from a few primitives that the garbage collector does not take back:
// the resources that are known already, raw descriptors, goroutines that wait,
// locks, and output that is held back. A function opens a resource if it returns
// an object that it has set up, that nobody else keeps, and for which it has
// acquired a primitive that the object's closer releases. Where the code is too
// large to tell, as when closing sends a message to a server, the package's own
// custom decides: its documentation demands the call, or it defers the call itself.
// In either case the closer must do more than free memory.
//
// The analysis is flow-insensitive and visits only what leads to a result, so it
// can run on every dependency. It errs on the side of no duty. The path engine
// takes over from there, and prefers what it sees for itself.
package infer

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// A Package is the input of inference.
type Package struct {
	Pkg      *ssa.Package
	Funcs    []*ssa.Function // all that it declares, with their literals
	Files    []*ast.File
	Declared *protocol.Set
	Imports  Tables
}

type inferrer struct {
	Package
	*table

	docs   func() map[token.Pos]*ast.CommentGroup
	habits func() map[*types.TypeName]string

	origins    map[ssa.Value]origin
	setups     map[ssa.Value]setup
	releases   map[ssa.Value]release
	returns    map[result]origin
	verdicts   map[result]origin
	activities map[*ssa.Function]activity
	closings   map[*types.Named]closing
	closable   map[types.Type]bool
}

// Infer returns the table of pkg.
func Infer(pkg Package) *Table {
	in := &inferrer{
		Package:    pkg,
		table:      newTable(),
		docs:       sync.OnceValue(func() map[token.Pos]*ast.CommentGroup { return docComments(pkg.Files) }),
		origins:    map[ssa.Value]origin{},
		setups:     map[ssa.Value]setup{},
		releases:   map[ssa.Value]release{},
		returns:    map[result]origin{},
		verdicts:   map[result]origin{},
		activities: map[*ssa.Function]activity{},
		closings:   map[*types.Named]closing{},
		closable:   map[types.Type]bool{},
	}
	in.habits = sync.OnceValue(in.deferredClosers)
	for _, fn := range pkg.Funcs {
		if obj, ok := fn.Object().(*types.Func); ok && fn.Parent() == nil && len(fn.Blocks) > 0 {
			in.addFunc(obj, fn)
		}
	}
	for _, t := range in.namedTypes() {
		if iface, ok := t.Underlying().(*types.Interface); ok {
			for method := range iface.ExplicitMethods() {
				in.addAbstract(method)
			}
		}
	}
	return tableOf(in.table)
}

func (in *inferrer) namedTypes() (named []*types.Named) {
	scope := in.Pkg.Pkg.Scope()
	for _, name := range scope.Names() {
		if t, ok := scope.Lookup(name).Type().(*types.Named); ok && t.Obj() == scope.Lookup(name) {
			named = append(named, t)
		}
	}
	return named
}

// addFunc enters what callers need to know of fn.
func (in *inferrer) addFunc(obj *types.Func, fn *ssa.Function) {
	var e entry
	for i := range fn.Signature.Results().Len() {
		t := fn.Signature.Results().At(i).Type()
		if in.isClosable(t) {
			o := in.verdict(fn, i)
			e.results = append(e.results, resultEntry{i, o})
			if named := namedOf(t); o.opening != nil && named != nil && named.Obj().Pkg() == in.Pkg.Pkg && isPublicMethod(obj) {
				in.openers[opener(named, obj)] = o.opening
			}
		} else if obj.Exported() && namedOf(t) != nil && !isBasic(t) && !stdlib.IsContext(t) && !isCleanup(t) {
			// It is no resource, but may be what makes its holder one.
			if o := in.returned(fn, i); o.shared == "" && (o.holds[handle] != "" || o.holds[goroutine] != "") {
				e.results = append(e.results, resultEntry{i, origin{holds: o.holds, params: o.params}})
			}
		}
	}
	dropEntangled(e.results)
	for i, param := range fn.Params {
		if obj.Exported() && gotypes.IsInteger(param.Type()) && in.releaseOf(param).evidence[descriptor] != "" {
			e.closes |= 1 << i
		}
	}
	if e.results != nil || e.closes != 0 {
		in.funcs[protocol.FuncName(obj)] = e
	}
}

// dropEntangled drops the openings of results that are of different kinds, such as
// a client and its connection, since closing one may be all that is needed.
func dropEntangled(results []resultEntry) {
	open := slices.DeleteFunc(slices.Clone(results), func(r resultEntry) bool { return r.opening == nil })
	if slices.ContainsFunc(open, func(r resultEntry) bool { return r.opening.Protocol != open[0].opening.Protocol }) {
		for i := range results {
			results[i].opening, results[i].shared = nil, "closing one of its results may close another"
		}
	}
}

// addAbstract enters an interface method that opens something.
func (in *inferrer) addAbstract(method *types.Func) {
	for i := range method.Signature().Results().Len() {
		if opening := in.abstractOpening(method, i); opening != nil {
			in.funcs[protocol.FuncName(method)] = entry{results: []resultEntry{{i, origin{opening: opening}}}}
			return
		}
	}
}

// abstractOpening returns what an interface method opens as its i'th result, if
// its documentation says so or it stands in for a method of the result's package.
func (in *inferrer) abstractOpening(method *types.Func, i int) *protocol.Opening {
	t := method.Signature().Results().At(i).Type()
	if !in.hasCloser(t) || stdlib.ForInterface(method) != nil {
		return nil
	}
	if named := namedOf(t); named != nil {
		if model := in.tableFor(named).openers[opener(named, method)]; model != nil {
			return &protocol.Opening{Result: i, Field: model.Field, Embedded: model.Embedded, Protocol: model.Protocol, Free: model.Free,
				Why: "it stands in for the method of that name in " + named.Obj().Pkg().Path()}
		}
	}
	if why := in.documented(method, t); why != "" {
		return in.newOpening(t, i, goroutine, why)
	}
	return nil
}

// opener returns the key of a method that opens a t.
func opener(t *types.Named, method *types.Func) string { return t.Obj().Name() + " " + method.Name() }

func (in *inferrer) tableFor(t *types.Named) *table {
	if t.Obj().Pkg() == in.Pkg.Pkg {
		return in.table
	}
	return in.Imports.of(t.Obj().Pkg().Path())
}

// knownProtocol returns the protocol that t has by now, or nil.
func (in *inferrer) knownProtocol(t types.Type) *protocol.Protocol {
	if named := namedOf(t); named != nil {
		return cmp.Or(protocol.ForType(t), in.tableFor(named).types[named.Obj().Name()])
	}
	return nil
}

func (in *inferrer) hasCloser(t types.Type) bool {
	return memo(in.closable, t, func() bool { return HasCloser(t) })
}

// isClosable reports whether the holder of a t can close something.
func (in *inferrer) isClosable(t types.Type) bool {
	if named := namedOf(t); named != nil && in.Declared.Declares(named) {
		return false
	}
	p := protocol.ForType(t)
	return p != nil && p.Duty == protocol.Release || in.hasCloser(t) || stdlib.IsResponse(t)
}

func isPublicMethod(fn *types.Func) bool {
	recv := fn.Signature().Recv()
	return recv != nil && fn.Exported() && namedOf(recv.Type()).Obj().Exported()
}

func isBasic(t types.Type) bool {
	_, ok := t.Underlying().(*types.Basic)
	return ok
}
