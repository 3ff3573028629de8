package solve

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// outside is the solver's picture of the code that it does not see.
type outside struct {
	sink    nodeID // every member escapes
	escapes []Loc  // in the order of their escape

	known        map[*symtype.Type]exposure
	escapedTypes []*symtype.Type // the named types of sealed packages among known
	escapedFuncs []*Object
	openMethods  map[symtype.ID]bool // unexported methods that are invoked on unknown values
	externals    []*Object
	externalOf   map[*symtype.Type]Loc
	exposedTypes map[*symtype.Type]bool
	unsealed     bool
}

// An exposure says how unseen code knows of a type or function.
type exposure uint8

const (
	reflected exposure = 1 + iota // it could find it
	offered                       // it is meant to use it
)

func (s *Solver) initOutside() {
	s.sink = s.newNodes(1)
	s.addUse(s.sink, &use{kind: escapeUse})
	s.known = make(map[*symtype.Type]exposure)
	s.externalOf = make(map[*symtype.Type]Loc)
	s.exposedTypes = make(map[*symtype.Type]bool)
	s.openMethods = make(map[symtype.ID]bool)
}

// Enter makes a function an entry point.
func (s *Solver) Enter(name string) {
	s.root(s.frame(Request{Callee: s.instance(name, nil)}), offered, nil)
}

// Open lets unseen code use the given symbols in any way that their types allow.
// If entries is set, the functions and methods among them are entry points.
func (s *Solver) Open(symbols *constraint.Symbols, entries bool) {
	how := reflected
	if entries {
		how = offered
	}
	for _, fn := range symbols.Funcs {
		s.root(s.frame(Request{Callee: s.instance(fn.Name, nil)}), how, nil)
		s.escapeType(fn.Type, how)
	}
	for _, v := range symbols.Vars {
		s.escape(s.global(v.Name, v.Type))
		s.escapeType(v.Type, how)
	}
	for _, t := range symbols.Types {
		s.escapeType(t, how)
	}
}

// Unset lets a field of the structs that unseen code makes stay unset, and be
// reported as such.
func (s *Solver) Unset(t *symtype.Type, i int) {
	s.clear(s.field(firstUnknown, t, i), constraint.Unset, 0)
}

// Sealed is [Config.Sealed].
func (s *Solver) Sealed(pkg string) bool { return s.config.Sealed(pkg) }

// Hidden reports whether unseen code cannot have a value of t, or a pointer to one.
func (s *Solver) Hidden(t *symtype.Type) bool {
	return t.Kind == symtype.Named && len(t.Elems) == 0 && s.config.Sealed(t.Pkg) && s.known[t] == 0 && !s.unsealed
}

// Derivable reports whether reflection in unseen code may come by a value of t, a
// named type or a pointer to one, other than from a box of the other of those forms.
func (s *Solver) Derivable(t *symtype.Type) bool {
	if !s.config.Sealed(t.Deref().Pkg) || s.unsealed || s.config.Open && (t.Deref().Exported() || s.known[t.Deref()] == offered) {
		return true
	}
	for outer := range s.known {
		for i, elem := range outer.Elems {
			if elem == t && outer.Kind != symtype.Pointer && (outer.Kind != symtype.Struct || !s.sealed(outer, i)) {
				return true
			}
		}
	}
	return false
}

// EscapedFuncs returns the closures that an unknown func value may be.
func (s *Solver) EscapedFuncs() []*Object { return s.escapedFuncs }

// EscapedTypes returns the named types of sealed packages that an unknown
// interface value may hold, itself or behind a pointer.
func (s *Solver) EscapedTypes() []*symtype.Type { return s.escapedTypes }

// root lets unseen code call a frame.
func (s *Solver) root(f *Frame, how exposure, via *Object) {
	if how == offered && (!f.Entry || via == nil) {
		f.Entry, f.EntryVia = true, via
	}
	if f.rooted {
		return
	}
	f.rooted = true
	for _, v := range f.Func.Params {
		s.insert(f.node(v), Unknown(constraint.Outside))
	}
	for _, v := range f.Func.Results {
		s.include(f.node(v), s.sink)
	}
}

// escape hands l to unseen code.
func (s *Solver) escape(l Loc) {
	o := s.Object(l)
	if o == nil || o.Kind == Constant || o.Kind == ZeroValue || s.locs[l].flags&escaped != 0 {
		return
	}
	if o.Kind == Closure {
		// Only the function escapes. What it captures is its own business.
		if s.locs[l].flags&shared == 0 {
			s.locs[l].flags |= shared
			s.escapes, s.escapedFuncs = append(s.escapes, l), append(s.escapedFuncs, o)
			s.root(s.closureFrame(Site{}, o), offered, o)
			s.escapeType(o.Type, reflected)
			s.admitFunc(o)
		}
		return
	}
	s.locs[l].flags |= escaped
	s.escapes = append(s.escapes, l)
	s.work++
	slot := s.Slot(l)
	// In a closed program, a type gets into an unknown interface only from another interface.
	if !s.closed() || o.Kind == Box {
		s.escapeType(slot.Type, reflected)
	}
	if o.Kind == Box && l == o.First && !s.closed() {
		s.offerMethods(o)
	}
	if n := s.locs[l].node; n != 0 {
		s.insert(n, Unknown(constraint.Outside))
		s.include(n, s.sink)
	}
	if slot.Shape.Kind != symtype.Struct {
		return
	}
	s.fields(l, func(i int, field Loc) {
		if s.sealed(slot.Type, i) {
			s.share(field, s.external(slot.Type)+field-l)
		} else {
			s.escape(field)
		}
	})
}

// offerMethods makes entry points of the methods that a box was made for.
func (s *Solver) offerMethods(box *Object) {
	maker := box.Makers[0]
	for _, m := range maker.Frame.Bind(maker.Op.Types[0]).Underlying().Members {
		if sel := box.Type.Method(m.ID); sel != nil && !sel.Recv.IsInterface() && s.config.Sealed(sel.Recv.Pkg) {
			s.rootMethod(sel.Func(), sel.Recv.Elems, offered, box)
		}
	}
}

// sealed reports whether field i of the struct t is out of unseen code's reach.
func (s *Solver) sealed(t *symtype.Type, i int) bool {
	t = t.Element()
	u := t.Underlying()
	switch {
	case u.Kind != symtype.Struct || u.Members[i].ID.Exported():
		return false
	case s.config.Whole && model.IsCargo(t, i):
		return false
	case u.Members[i].Embedded && !u.Elems[i].IsInterface():
		return false // it may have exported fields and methods
	case s.config.Open && (t.Generic() || t.Kind == symtype.Named && len(t.Elems) > 0):
		return false // the instances that unseen code makes of generic functions can write it
	}
	return s.config.Sealed(u.Members[i].ID.Pkg())
}

// external returns the object that stands for all escaped structs of type t.
// Types of one shape share it, as a pointer to one converts to a pointer to another.
func (s *Solver) external(t *symtype.Type) Loc {
	if l, ok := s.externalOf[t]; ok {
		return l
	}
	o, isNew := s.object(objectKey{kind: External, typ: t.Shape()})
	s.externalOf[t] = o.First
	if isNew {
		o.Type = t.Element()
		s.externals = append(s.externals, o)
		s.clear(o.First, constraint.Excused, 0) // unseen code can make zero values
		s.escape(o.First)
	}
	if !s.closed() {
		s.escapeType(t, reflected)
	}
	s.fields(o.First, func(i int, field Loc) {
		if !s.sealed(t, i) {
			s.escape(field)
		}
	})
	if s.unsealed {
		s.expose(o.First)
	}
	return o.First
}

// share makes a field of an escaped struct one with the external object's.
func (s *Solver) share(field, external Loc) {
	for i := range Loc(s.Slot(field).Size) {
		s.locs[field+i].flags |= shared
		if s.Slot(field+i).Leaf() && field != external {
			a, b := s.content(field+i), s.content(external+i)
			s.include(a, b)
			s.include(b, a)
		}
		if shape := s.Slot(field + i).Shape; shape.Kind == symtype.Slice && shape.Elem().Underlying().Name == "uint8" {
			s.include(s.content(field+i), s.sink) // Value.Bytes does not mind an unexported field
		}
	}
}

// escapeType lets unseen code make values of t and of its parts, and call their methods.
func (s *Solver) escapeType(t *symtype.Type, how exposure) {
	if t != nil {
		s.admitType(t)
		s.escapeParts(t, how)
	}
}

func (s *Solver) escapeParts(t *symtype.Type, how exposure) {
	if t.Kind == symtype.Basic || s.known[t] >= how {
		return
	}
	isNew := s.known[t] == 0
	s.known[t] = how
	for i, elem := range t.Elems {
		if t.Kind != symtype.Struct || !s.sealed(t, i) {
			s.escapeType(elem, how)
		} else if t.Members[i].Embedded && !s.closed() {
			s.rootPromoted(t, elem)
		}
	}
	if t.Kind != symtype.Named || !s.config.Sealed(t.Pkg) || t.Opaque() {
		return
	}
	if isNew {
		s.escapedTypes = append(s.escapedTypes, t)
		s.escapeKey(t)
	}
	s.escapeParts(t.Underlying(), how)
	if s.methodsOpen() {
		s.rootMethods(t, how)
	}
}

// rootMethods lets unseen code call the methods of the named type t.
func (s *Solver) rootMethods(t *symtype.Type, how exposure) {
	for _, sel := range symtype.PointerTo(t).Methods() {
		if len(sel.Path) > 0 {
			if s.closed() && sel.ID.Exported() && sel.Recv.IsInterface() {
				name, typeArgs := model.Method(symtype.PointerTo(t), sel.ID)
				s.rootMethod(name, typeArgs, reflected, nil)
			}
			continue
		}
		if sel.ID.Exported() {
			s.rootMethod(sel.Func(), t.Elems, how, nil)
			s.escapeType(sel.Sig, how)
		} else if s.openMethods[sel.ID] {
			s.rootMethod(sel.Func(), t.Elems, reflected, nil)
		}
	}
}

// rootPromoted lets unseen code call the methods that the struct t gets from an
// embedded interface that is sealed.
func (s *Solver) rootPromoted(t, embedded *symtype.Type) {
	for _, m := range embedded.Underlying().Members {
		if name, typeArgs := model.Method(symtype.PointerTo(t), m.ID); name != "" {
			s.rootMethod(name, typeArgs, reflected, nil)
		}
	}
}

func (s *Solver) rootMethod(name string, typeArgs []*symtype.Type, how exposure, via *Object) {
	req := Request{Callee: s.instance(model.Reflected(name), typeArgs)}
	if s.config.Policy.ByReceiver(req.Callee) {
		req = s.request(Site{}, req.Callee, firstUnknown)
	}
	s.root(s.frame(req), how, via)
}

// openMethod roots an unexported method in every type that has escaped or will.
func (s *Solver) openMethod(id symtype.ID) {
	if s.openMethods[id] {
		return
	}
	s.openMethods[id] = true
	for _, t := range s.escapedTypes {
		if sel := symtype.PointerTo(t).Method(id); sel != nil && len(sel.Path) == 0 {
			s.rootMethod(sel.Func(), t.Elems, reflected, nil)
		}
	}
}
