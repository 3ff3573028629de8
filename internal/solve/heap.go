package solve

import (
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A Loc is a member of a points-to set: a nil, an unknown, or a slot of an
// [Object]. The slots of an object have consecutive numbers.
type Loc int32

const (
	firstNil     Loc = 1
	firstUnknown     = firstNil + Loc(constraint.Excused) + 1
	firstObject      = firstUnknown + Loc(constraint.NumReasons)
)

const withheld = firstUnknown + Loc(constraint.Withheld)

// Nil returns the location that stands for a zero value.
func Nil(why constraint.Zero) Loc { return firstNil + Loc(why) }

// Unknown returns the location that stands for anything.
func Unknown(why constraint.Reason) Loc { return firstUnknown + Loc(why) }

// IsNil reports whether l is a result of [Nil].
func (l Loc) IsNil() bool { return firstNil <= l && l < firstUnknown }

// IsUnknown reports whether l is a result of [Unknown].
func (l Loc) IsUnknown() bool { return firstUnknown <= l && l < firstObject }

// Reason returns the reason of an unknown location.
func (l Loc) Reason() constraint.Reason { return constraint.Reason(l - firstUnknown) }

// An ObjectKind says what an [Object] is.
type ObjectKind uint8

const (
	Variable  ObjectKind = iota // made by an Alloc
	Global                      // a package-level variable
	Box                         // the value in an interface
	Closure                     // a function; its slots are what it captures
	Constant                    // a flag
	ZeroValue                   // the zero value of a struct type
	External                    // all the structs of a type that unseen code can reach
)

// An Object stands for the run-time objects made by one op in one heap context.
type Object struct {
	Kind    ObjectKind
	First   Loc
	Type    *symtype.Type
	Slots   []symtype.Slot // nil for a closure or constant
	Name    string         // of a global or constant
	Context *Context

	// Makers lists the ops that yield the object. It is empty for a global,
	// constant, zero value or external object.
	Makers []Site

	Func *Instance // of a closure

	self nodeID // holds First; for a struct in a box, as a receiver
}

// A Site is an op in a frame.
type Site struct {
	Frame *Frame
	Op    *constraint.Op
}

// InSource returns site, or if it lies in a summary, a model or a derived
// function, the call in lowered code that first led there.
func (site Site) InSource() Site {
	// The first edge into a frame is older than the frame, unless that is a root.
	for f := site.Frame; f.Func.Origin != constraint.Lowered && !f.rooted && len(f.In) > 0; f = site.Frame {
		site = f.In[0].Site
	}
	return site
}

type location struct {
	object *Object
	node   nodeID // its content, made on first use
	flags  locFlags
}

type locFlags uint8

const (
	holdsUnset locFlags = 1 << iota
	holdsExcused
	escaped // unseen code can read and write it
	shared  // it is one with a field of an external object
	exposed // it has escaped with all its fields
)

// initial returns what a location holds before anything is stored in it.
func (loc *location) initial() (set Set) {
	if loc.flags&holdsUnset != 0 {
		set.Add(Nil(constraint.Unset))
	}
	if loc.flags&holdsExcused != 0 {
		set.Add(Nil(constraint.Excused))
	}
	if loc.flags&escaped != 0 {
		set.Add(Unknown(constraint.Outside))
	}
	return set
}

type objectKey struct {
	kind    ObjectKind
	op      *constraint.Op
	typ     *symtype.Type
	context *Context
	fn      *Instance
	name    string
}

// A heap holds the objects.
type heap struct {
	locs    []location
	objects map[objectKey]*Object
}

func (s *Solver) initHeap() {
	s.locs = make([]location, firstObject)
	s.objects = make(map[objectKey]*Object)
}

// Object returns the object that l lies in, or nil if l is a nil or an unknown.
func (s *Solver) Object(l Loc) *Object { return s.locs[l].object }

// Objects yields all objects, in the order of their making.
func (s *Solver) Objects() iter.Seq[*Object] {
	return func(yield func(*Object) bool) {
		for l, loc := range s.locs {
			if o := loc.object; o != nil && o.First == Loc(l) && !yield(o) {
				return
			}
		}
	}
}

// Slot returns the slot that l stands for, or nil if it is not part of a variable or box.
func (s *Solver) Slot(l Loc) *symtype.Slot {
	if o := s.locs[l].object; o != nil && o.Slots != nil {
		return &o.Slots[l-o.First]
	}
	return nil
}

// Global returns the location of a package-level variable, or 0 if no reachable code mentions it.
func (s *Solver) Global(name string, t *symtype.Type) Loc {
	if o := s.objects[objectKey{kind: Global, name: name, typ: t}]; o != nil {
		return o.First
	}
	return 0
}

// AddGlobal is like [Solver.Global], but gives a location even to a variable
// that no constraint mentions because it holds no pointers.
func (s *Solver) AddGlobal(name string, t *symtype.Type) Loc { return s.global(name, t) }

// AddClosure returns a location for a function that no constraint makes a value of.
func (s *Solver) AddClosure(inst *Instance, t *symtype.Type) Loc {
	o, _ := s.object(objectKey{kind: Closure, typ: t, fn: inst})
	return o.First
}

// StartsUnset reports whether l may be read before anything is stored in it.
// An external object is taken to, as it stands for many.
func (s *Solver) StartsUnset(l Loc) bool {
	return s.locs[l].flags&holdsUnset != 0 || s.locs[l].object.Kind == External
}

// Escapes reports whether an unknown pointer may be, or lead to, l.
func (s *Solver) Escapes(l Loc) bool { return s.locs[l].flags&(escaped|shared) != 0 }

// object returns the object of a key, and whether it is new.
func (s *Solver) object(key objectKey) (o *Object, isNew bool) {
	if o = s.objects[key]; o != nil {
		return o, false
	}
	o = &Object{Kind: key.kind, First: Loc(len(s.locs)), Type: key.typ, Name: key.name, Context: key.context, Func: key.fn}
	size := 1
	switch key.kind {
	case Constant:
	case Closure:
		size = max(1, len(key.fn.Func.Free))
	default:
		o.Slots = key.typ.Layout()
		size = len(o.Slots)
	}
	s.locs = append(s.locs, slices.Repeat([]location{{object: o}}, size)...)
	s.objects[key] = o
	s.work += int64(size)
	return o, true
}

// allocate returns the object that an op makes in a frame.
func (s *Solver) allocate(f *Frame, op *constraint.Op, key objectKey, hasState bool) *Object {
	key.op = op
	switch step := s.config.Whole && model.IsStep(f.Func.Name); {
	case step && key.kind == Box && op.Src == 0:
		key.op = nil // it stands for a type
	case !hasState:
	case step || f.inlined:
		key.context = f.Context // which no policy has chosen
	default:
		key.context = s.config.Policy.Heap(&s.contexts, Site{f, op})
	}
	o, _ := s.object(key)
	o.Makers = append(o.Makers, Site{f, op})
	return o
}

// content returns the node for what l holds.
func (s *Solver) content(l Loc) nodeID {
	loc := &s.locs[l]
	if loc.node == 0 {
		loc.node = s.newNodes(1)
		for member := range loc.initial().All() {
			s.insert(loc.node, member)
		}
		if loc.flags&escaped != 0 {
			s.include(loc.node, s.sink)
		}
		s.mergeField(l)
	}
	return loc.node
}

// fields calls visit for each field of the struct at l.
func (s *Solver) fields(l Loc, visit func(i int, field Loc)) {
	end := l + Loc(s.Slot(l).Size)
	for i, field := 0, l+1; field < end; i, field = i+1, field+Loc(s.Slot(field).Size) {
		visit(i, field)
	}
}

// clear lets the variable at l hold zero, except in the fields in skip.
func (s *Solver) clear(l Loc, why constraint.Zero, skip uint64) {
	slot := s.Slot(l)
	if slot != nil && slot.Type.Element() != slot.Type {
		why = constraint.Excused // an array is a collection, of which any part may be in use
	}
	switch {
	case slot == nil || !slot.Tracked:
	case slot.Leaf():
		if why == constraint.Excused {
			s.locs[l].flags |= holdsExcused
		} else {
			s.locs[l].flags |= holdsUnset
			why = constraint.Unset
		}
		s.insert(s.locs[l].node, Nil(why))
	default:
		s.fields(l, func(i int, field Loc) {
			if skip>>i&1 == 0 {
				s.clear(field, why, 0)
			}
		})
	}
}

// zero returns the location that stands for the zero value of t.
func (s *Solver) zero(t *symtype.Type, why constraint.Zero) Loc {
	if !t.Aggregate() {
		return Nil(why)
	}
	key := objectKey{kind: ZeroValue, typ: t}
	if why == constraint.Excused {
		key.name = "excused"
	}
	o, isNew := s.object(key)
	if isNew {
		s.clear(o.First, why, 0)
	}
	return o.First
}

func (s *Solver) global(name string, t *symtype.Type) Loc {
	o, isNew := s.object(objectKey{kind: Global, name: name, typ: t})
	if isNew && !s.config.Sealed(constraint.PkgOf(name)) {
		s.escape(o.First)
	}
	return o.First
}
