package demand

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A boundary says, by type, what unseen code might get hold of or make. That
// includes whatever is put in an interface.
type boundary struct {
	shared   map[*symtype.Type]*typeInfo
	structs  []*symtype.Type // the shapes among shared
	openVars map[string]bool

	// These hold shapes.
	exposed   map[*symtype.Type]bool // their unexported fields are not safe either
	moved     map[*symtype.Type]bool // unsafe code may step out of a variable of the shape
	surrounds map[*symtype.Type]bool // it may step into these from a part of them
	parts     seen[nesting]
	unsealed  bool // all shared structs are exposed

	making     bool                           // reflection may make values of the types of unexported fields
	opened     int                            // structs[:opened] have had those types shared
	reflecting bool                           // reflection may call exported methods
	abstract   map[symtype.ID]bool            // the methods that interfaces have
	embedded   map[*symtype.Type]bool         // the types whose methods a shared struct may promote
	forwarded  map[symtype.ID][]*symtype.Type // the interfaces among them, by method
	methods    []declared                     // of shared types, but not rooted
}

// A nesting says that the address of a part is taken from that of a whole.
type nesting struct {
	whole, part *symtype.Type // shapes

	// leaked is the shape of the part if its address is passed on, or else nil.
	// For an array it is the type, as a pointer to an element stays among them.
	leaked *symtype.Type
}

// A method is a member of the method set of a type or of the pointer to it.
type method struct {
	recv *symtype.Type
	id   symtype.ID
	sig  *symtype.Type
}

type declared struct {
	method
	pointer bool
	reached bool
}

func newBoundary() boundary {
	return boundary{
		shared:    make(map[*symtype.Type]*typeInfo),
		openVars:  make(map[string]bool),
		exposed:   make(map[*symtype.Type]bool),
		moved:     make(map[*symtype.Type]bool),
		surrounds: make(map[*symtype.Type]bool),
		abstract:  make(map[symtype.ID]bool),
		forwarded: make(map[symtype.ID][]*symtype.Type),
		embedded:  make(map[*symtype.Type]bool),
	}
}

// Share records that values of type t may pass through unseen code.
func (ix *Index) Share(t *symtype.Type) {
	ix.share(t)
	ix.markForeign(t)
}

// share records that they may pass through that or an interface.
func (ix *Index) share(t *symtype.Type) {
	if t == nil || t.Kind == symtype.Basic || ix.shared[t] != nil {
		return
	}
	ix.shared[t] = new(typeInfo)
	for i, elem := range t.Elems {
		if t.Kind != symtype.Struct || !ix.sealed(t, i) || ix.config.Source == nil {
			ix.sharePart(t, elem)
		}
	}
	switch t.Kind {
	case symtype.Map:
		ix.sharePart(t, t.Target())
	case symtype.Interface:
		for _, m := range t.Members {
			ix.abstract[m.ID] = true
		}
	case symtype.Struct:
		ix.shareStruct(t)
	case symtype.Named:
		ix.shareNamed(t)
	}
}

func (ix *Index) shareStruct(t *symtype.Type) {
	ix.structs = append(ix.structs, t)
	for i, m := range t.Members {
		if elem := t.Elems[i].Deref(); m.Embedded && !ix.embedded[elem] {
			ix.embedded[elem] = true
			if elem.IsInterface() {
				for _, m := range elem.Underlying().Members {
					ix.forwarded[m.ID] = append(ix.forwarded[m.ID], elem)
				}
			}
		}
	}
	if t.Generic() {
		ix.expose(t)
	}
}

func (ix *Index) shareNamed(t *symtype.Type) {
	decl := t.Decl()
	if decl == nil {
		return
	}
	ix.sharePart(t, t.Underlying())
	if ix.config.Open && len(t.Elems) > 0 {
		ix.expose(t) // to the instances that unseen code makes of generic functions
	}
	for _, m := range decl.Methods {
		ix.methods = append(ix.methods, declared{method: method{t, m.ID, m.Sig.Subst(t.Elems)}, pointer: m.Pointer})
	}
}

// callable reports whether unseen code may call any method of a shared type that has the given name.
func (ix *Index) callable(id symtype.ID) bool {
	return (!ix.config.Whole || ix.config.Open) && (id.Exported() || ix.abstract[id])
}

// reachMethods reaches the methods that can be called through an interface, by
// reflection or by unseen code, and reports whether there were any new ones.
func (ix *Index) reachMethods() (found bool) {
	methods := ix.methods
	ix.methods = nil
	for _, m := range methods {
		reflected := ix.reflecting && m.id.Exported()
		if ix.callable(m.id) {
			ix.root(ix.declaration(m))
			ix.Share(m.sig)
			found = true
			continue
		}
		if !m.reached && (reflected || ix.invoked(m.method)) {
			fn := ix.declaration(m)
			fn.rooted = fn.rooted || fn.method != nil // it serves several instances of a type
			fn.method, m.reached, found = &m.method, true, true
			ix.reach(fn)
		}
		if reflected {
			ix.sharePart(m.recv, m.sig)
			found = true
		} else {
			ix.methods = append(ix.methods, m)
		}
	}
	return found
}

func (ix *Index) invoked(m method) bool {
	k := key{kind: constraint.Invoke, name: string(m.id)}
	probed := ix.mentions[k] != nil
	k.typ = m.sig
	return probed || ix.mentions[k] != nil
}

func (ix *Index) declaration(m declared) *Func {
	sel := symtype.Selection{ID: m.id, Recv: m.recv, Pointer: m.pointer}
	return ix.Func(sel.Func(), m.recv.Elems)
}

// AddExpose records that package unsafe gets a pointer to a t, and how far it may reach from there.
func (ix *Index) AddExpose(t *symtype.Type, reach constraint.Reach) {
	if reach != constraint.Itself {
		ix.moved[t], ix.moved[t.Shape()] = true, true
	}
	// The pointer may be unknown, and so lead into any struct that has escaped.
	ix.unsealed = ix.unsealed || reach == constraint.Reachable
	ix.Share(t)
	ix.expose(t)
}

// expose lets unseen code use all the fields of a t.
func (ix *Index) expose(t *symtype.Type) {
	if ix.exposed[t.Shape()] {
		return
	}
	for _, slot := range t.Layout() {
		ix.exposed[slot.Shape] = true
	}
	for _, slot := range t.Layout() {
		ix.Share(slot.Type)
	}
}

// exposeSurroundings exposes the structs that unsafe code may reach from a
// pointer into them, and reports whether there were any new ones.
func (ix *Index) exposeSurroundings() bool {
	before := len(ix.surrounds) + len(ix.exposed)
	for _, n := range ix.parts.list {
		if !ix.surrounds[n.whole] && (ix.surrounds[n.part] || ix.moved[n.leaked]) {
			ix.surrounds[n.whole] = true
			ix.expose(n.whole)
		}
	}
	for i := 0; ix.unsealed && i < len(ix.structs); i++ {
		ix.expose(ix.structs[i])
	}
	return len(ix.surrounds)+len(ix.exposed) > before
}

// shareHidden shares the types that reflection finds in unexported fields, if it
// makes values, and reports whether there were any new structs to look in.
func (ix *Index) shareHidden() bool {
	before := ix.opened
	for ; ix.making && ix.opened < len(ix.structs); ix.opened++ {
		t := ix.structs[ix.opened]
		for i, elem := range t.Elems {
			if ix.sealed(t, i) {
				ix.sharePart(t, elem)
			}
		}
	}
	return ix.opened > before
}

// sealed reports whether only code that the index has seen can name field i of a struct.
func (ix *Index) sealed(shape *symtype.Type, i int) bool {
	m := shape.Members[i]
	return !m.ID.Exported() && !m.Embedded && ix.config.Sealed(m.ID.Pkg())
}

// open reports whether code that is not in the index may use field i of some struct of the given shape.
func (ix *Index) open(shape *symtype.Type, i int) bool {
	return ix.exposed[shape] || !ix.sealed(shape, i) && (ix.shared[shape] != nil || ix.config.Source == nil)
}
