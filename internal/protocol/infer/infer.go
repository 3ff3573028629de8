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
	for i, param := range fn.Params {
		if obj.Exported() && gotypes.IsInteger(param.Type()) && in.releaseOf(param).evidence[descriptor] != "" {
			e.closes |= 1 << i
		}
	}
	if e.results != nil || e.closes != 0 {
		in.funcs[protocol.FuncName(obj)] = e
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
	if p, named := protocol.ForType(t), namedOf(t); p != nil || named == nil {
		return p
	} else {
		return in.tableFor(named).types[named.Obj().Name()]
	}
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

// verdict returns the origin of the i'th result of fn, with an opening only if
// its callers have to close it.
func (in *inferrer) verdict(fn *ssa.Function, i int) origin {
	return memo(in.verdicts, result{fn, i}, func() origin {
		o := in.returned(fn, i)
		o.opening = in.judge(fn, i, o)
		return o
	})
}

func (in *inferrer) judge(fn *ssa.Function, i int, o origin) *protocol.Opening {
	t := fn.Signature.Results().At(i).Type()
	obj, ok := fn.Object().(*types.Func)
	if !ok || !in.isClosable(t) || o.is != 0 {
		return nil
	}
	// given returns the parameter that the result holds and whose type passes test, or -1.
	given := func(test func(types.Type) bool) int {
		return slices.IndexFunc(fn.Params, func(p *ssa.Parameter) bool { return o.params&in.originOf(p).is != 0 && test(p.Type()) })
	}
	writer := given(protocol.IsWriter)
	if writer >= 0 {
		o.holds.add(output, "the writer "+fn.Params[writer].Name())
	}
	// A goroutine may end with what the caller gives, or be one that only an option starts.
	if given(func(t types.Type) bool { return stdlib.IsContext(t) || isStream(t) && in.hasCloser(t) }) >= 0 || o.runs {
		o.holds[goroutine] = ""
	}

	var opening *protocol.Opening
	for _, p := range []primitive{lock, descriptor, handle, output, goroutine} {
		// Whoever keeps an object cannot give back a lock that its user needs.
		if opening == nil && in.hasCloser(t) && o.holds[p] != "" && o.releases[p] != "" && (o.shared == "" || p == lock) {
			opening = in.newOpening(t, i, p, "it holds "+o.holds[p]+", and "+o.releases[p])
			opening.Kept = o.shared != "" || o.taken
		}
	}
	switch {
	case opening != nil:
	case o.shared != "":
		return nil
	case o.opening != nil:
		opening = in.passOn(*o.opening, t, i)
	case o.made && o.notifies && writer < 0 && !o.runs && !o.reopens && in.hasCloser(t):
		if why := in.custom(obj, t); why != "" {
			opening = in.newOpening(t, i, goroutine, why)
		}
	}
	if opening == nil {
		return nil
	}
	recv := fn.Signature.Recv()
	inTransaction := recv != nil && protocol.HasMethod(recv.Type(), "Commit")
	switch reader := given(protocol.IsReader); {
	case inTransaction && stdlib.IsQuery(opening.Protocol):
		opening.Tie = protocol.Within
	case inTransaction && stdlib.HoldsStatement(t):
		opening.Tie, opening.Free = protocol.Within, true
	case opening.Protocol.Duty == protocol.Complete && writer < 0:
		return nil
	case o.probes || in.activityOf(fn)&probes != 0: // it may do more than use the stream
	case opening.Protocol.Duty == protocol.Complete:
		opening.Tie, opening.Arg = protocol.Buffered, writer
	case reader >= 0 && opening.Protocol.IsInferred():
		opening.Tie, opening.Arg = protocol.Over, reader
	}
	return opening
}

// newOpening returns the opening of a result of type t that holds a primitive.
func (in *inferrer) newOpening(t types.Type, i int, p primitive, why string) *protocol.Opening {
	o := &protocol.Opening{Result: i, Protocol: in.protocolOf(t, p), Why: why}
	if field := in.embedded(t); field != nil {
		o.Field, o.Embedded, o.Protocol = field.Name(), true, in.knownProtocol(field.Type())
	}
	return o
}

// embedded returns the field of t that is a resource and gives t its closer, or nil.
func (in *inferrer) embedded(t types.Type) *types.Var {
	closer := closersOf(t)[0]
	if _, path, _ := types.LookupFieldOrMethod(t, false, closer.Pkg(), closer.Name()); len(path) == 2 {
		if field := gotypes.Field(t, path[0]); field != nil && in.knownProtocol(field.Type()) != nil {
			return field
		}
	}
	return nil
}

// passOn returns the opening of a function that returns, as a t, what another has opened.
func (in *inferrer) passOn(inner protocol.Opening, t types.Type, i int) *protocol.Opening {
	why := "it returns " + inner.Why
	if in.hasCloser(t) && (inner.Embedded || inner.Protocol.IsInferred()) {
		p := handle
		if inner.Protocol.Duty == protocol.Complete {
			p = output
		}
		return in.newOpening(t, i, p, why)
	}
	return &protocol.Opening{Result: i, Field: inner.Field, Protocol: inner.Protocol, Why: why}
}

// openingAt returns what a call opens as its i'th result, or nil. Its Why names the call.
func (in *inferrer) openingAt(s site, i int) *protocol.Opening {
	var f *protocol.Func
	if s.fn == nil {
		f = stdlib.ForValue(s.CallCommon)
	} else if f = cmp.Or(in.Declared.Func(s.name(), s.fn.Signature()), stdlib.Func(s.name())); f == nil && s.IsInvoke() {
		f = stdlib.ForInterface(s.fn)
	}
	var opening *protocol.Opening
	switch {
	case f != nil:
		if j := slices.IndexFunc(f.Opens, func(o protocol.Opening) bool { return o.Result == i }); j >= 0 {
			opening = &f.Opens[j]
		}
	case s.fn == nil:
	case s.body != nil:
		opening = in.verdict(s.body, i).opening
	case s.fn.Pkg() == in.Pkg.Pkg:
		opening = in.abstractOpening(s.fn, i)
	default:
		o, _ := in.calleeOrigin(s, i)
		opening = o.opening
	}
	if opening == nil || opening.Free || opening.ByTarget || opening.Closer != "" || opening.Protocol.Duty == protocol.None {
		return nil
	}
	named := *opening
	named.Why = "the " + opening.Protocol.Name
	if s.fn != nil {
		named.Why += " from " + s.fn.Name()
	}
	named.Why = in.at(named.Why, s.Pos())
	return &named
}

func isPublicMethod(fn *types.Func) bool {
	recv := fn.Signature().Recv()
	return recv != nil && fn.Exported() && namedOf(recv.Type()).Obj().Exported()
}

func isBasic(t types.Type) bool {
	_, ok := t.Underlying().(*types.Basic)
	return ok
}
