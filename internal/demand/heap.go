package demand

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// An Object stands for the run-time objects that one op makes, or for a
// package-level variable.
type Object struct {
	// Kind is Alloc, Global, Box or Closure. Within a search it may also be Field,
	// for the object behind match edges, which stands for all structs of its type.
	Kind constraint.Kind
	Type *symtype.Type
	Name string // of a global
	Func *Func  // of a closure

	// Maker is the op, in one of the instances of its function. It is zero for a global.
	Maker Site
}

// A Loc is a slot of an object. The zero Loc is unknown.
type Loc struct {
	Object *Object
	Slot   int32
}

type objectKey struct {
	op   *constraint.Op
	typ  *symtype.Type
	fn   *Func
	name string
}

// object returns the object that an Alloc, Global, Box or Closure op yields.
func (ix *Index) object(site Site) Loc {
	op, t := site.Op, site.Type()
	if op.Kind == constraint.Global {
		return ix.Global(op.Name, t)
	}
	k := objectKey{op: op, typ: t}
	if op.Kind == constraint.Closure {
		k.fn = site.named()
	}
	o, isNew := memo(&ix.objects, k)
	if isNew {
		*o = Object{Kind: op.Kind, Type: t, Func: k.fn, Maker: site}
	}
	return Loc{Object: o}
}

// Global returns the location of a package-level variable of type t.
func (ix *Index) Global(name string, t *symtype.Type) Loc {
	o, _ := memo(&ix.objects, objectKey{name: name, typ: t})
	*o = Object{Kind: constraint.Global, Type: t, Name: name}
	return Loc{Object: o}
}

// makers returns the sites that yield o. The instances of a generic function
// share the objects whose type does not depend on their arguments.
func (ix *Index) makers(o *Object) (sites []Site) {
	instances := ix.byBody[o.Maker.Func.body]
	if len(instances) < 2 {
		return []Site{o.Maker}
	}
	for _, fn := range instances {
		if site := (Site{fn, o.Maker.Op}); fn.reached && ix.object(site).Object == o {
			sites = append(sites, site)
		}
	}
	return sites
}

// match returns the location that stands for field i of every struct of type t.
func (ix *Index) match(t *symtype.Type, i int32) Loc {
	if !t.Aggregate() {
		return Loc{}
	}
	o, _ := memo(&ix.objects, objectKey{typ: t.Shape()})
	o.Kind, o.Type = constraint.Field, t.Shape()
	return Loc{Object: o}.field(t, i)
}

// widen returns the location that stands for l and the same field of all other
// structs, or an unknown one if l is not a field.
func (ix *Index) widen(l Loc) Loc {
	if l.Slot == 0 {
		return Loc{}
	}
	return ix.match(l.parent().slot().Shape, l.slot().Field)
}

// closed reports whether the index lists every use of k, a result of [Index.match].
func (ix *Index) closed(k Loc) bool {
	return !k.unknown() && !ix.open(k.Object.Type, int(k.slot().Field))
}

func (l Loc) unknown() bool { return l.Object == nil }

func (l Loc) is(kind constraint.Kind) bool { return l.Object != nil && l.Object.Kind == kind }

func (l Loc) slot() *symtype.Slot { return &l.Object.Type.Layout()[l.Slot] }

func (l Loc) isByte() bool {
	return !l.unknown() && !l.is(constraint.Closure) && l.slot().Shape.Kind == symtype.Basic && l.slot().Shape.Name == "uint8"
}

// parent returns the struct that has the field l.
func (l Loc) parent() Loc { return Loc{l.Object, l.Slot - l.slot().Up} }

// fits reports whether l is a struct of type t. Go's types see to that, except
// where a type is not fully known.
func (l Loc) fits(t *symtype.Type) bool {
	if l.unknown() || l.is(constraint.Closure) || !t.Aggregate() {
		return false
	}
	slot, want := l.slot(), &t.Layout()[0]
	return slot.Shape == want.Shape && slot.Size == want.Size
}

// field returns field i of the struct of type t at l, which may be unknown.
func (l Loc) field(t *symtype.Type, i int32) Loc {
	if !l.fits(t) {
		return Loc{}
	}
	return Loc{l.Object, l.Slot + symtype.Offset(l.Object.Type.Layout()[l.Slot:], int(i))}
}
