package demand

import (
	"fmt"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A key is something that ops mention.
type key struct {
	kind   constraint.Kind   // Call or Closure of fn, Global of name, Field, Box or Assert of typ, or Invoke of name
	access constraint.Access // Read or Write, for a Field
	field  int32
	fn     *Func
	typ    *symtype.Type // for a Field the struct's shape, and for an Invoke the signature
	name   string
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
	ix.share(iface)
	ix.mention(in, invokeKey(iface, id))
}

// AddBox records that in puts a t in an interface of the given type.
func (ix *Index) AddBox(in *Func, t, iface *symtype.Type) {
	ix.share(iface)
	ix.addDynamic(in, constraint.Box, t)
}

// AddAssert records that in asserts the type t.
func (ix *Index) AddAssert(in *Func, t *symtype.Type) { ix.addDynamic(in, constraint.Assert, t) }

func (ix *Index) addDynamic(in *Func, kind constraint.Kind, t *symtype.Type) {
	if ix.share(t); vague(t) {
		ix.markForeign(t)
	} else if t.Kind != symtype.Basic && !t.IsInterface() {
		ix.mention(in, key{kind: kind, typ: t})
	}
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
	field := shape.Elems[i]
	n := nesting{whole: shape, part: field.Shape()}
	if access&constraint.Leak != 0 {
		if n.leaked = n.part; ix.config.Whole && field.Element() != field {
			n.leaked = field
		}
	}
	if n.leaked != nil || n.part.Kind == symtype.Struct {
		ix.parts.add(n)
	}
	for _, k := range fieldKeys(shape, i, access) {
		ix.mention(in, k)
	}
}

// fieldKeys returns the keys of a Field op. It has none unless the field holds a pointer.
func fieldKeys(shape *symtype.Type, i int, access constraint.Access) (keys []key) {
	if kind := shape.Elems[i].Shape().Kind; kind == symtype.Struct || kind == symtype.Basic {
		return nil
	}
	for _, one := range []constraint.Access{constraint.Read, constraint.Write} {
		if access&one != 0 {
			keys = append(keys, key{kind: constraint.Field, access: one, typ: shape, field: int32(i)})
		}
	}
	return keys
}

// scan indexes the constraints of a function.
func (ix *Index) scan(fn *Func) {
	ix.reflecting = ix.reflecting || model.CallsMethods(fn.body)
	ix.making = ix.making || model.MakesValues(fn.body)
	ix.unsealed = ix.unsealed || model.Exposes(fn.body)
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
			ix.AddBox(fn, t, fn.bind(op.Types[0]))
		case constraint.Assert:
			ix.AddAssert(fn, t)
		case constraint.Escape:
			ix.Share(t)
		case constraint.Expose:
			ix.AddExpose(t, constraint.Reach(op.Index))
		case constraint.Unseal:
			ix.unsealed = true
		}
	}
}

// verify panics if the constraints of a skimmed function have an op that a search would miss.
func (ix *Index) verify(fn *Func) {
	for i := range fn.body.Ops {
		site := Site{fn, &fn.body.Ops[i]}
		var keys []key
		switch op := site.Op; op.Kind {
		case constraint.Call, constraint.Closure:
			keys = append(keys, key{kind: op.Kind, fn: site.named()})
		case constraint.Invoke, constraint.Lookup:
			keys = append(keys, invokeKey(op.Type, symtype.ID(op.Name)))
		case constraint.Field:
			keys = fieldKeys(op.Type.Shape(), int(op.Index), site.dst().access())
		}
		for _, k := range keys {
			if !slices.Contains(ix.mentions[k], fn) {
				panic(fmt.Sprintf("the index lacks op %d of %s: %+v", i, fn.Name, *site.Op))
			}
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
	case op.Kind == constraint.Box, op.Kind == constraint.Assert:
		return site.Type() == k.typ
	case op.Kind == constraint.Global:
		return op.Name == k.name
	case op.Kind == constraint.Field:
		return op.Index == k.field && site.Type().Shape() == k.typ && site.dst().access()&k.access != 0
	default:
		// A variant without a model of its own is the function under a second name.
		return strings.HasPrefix(op.Name, model.Base(k.fn.Name)) && site.named() == k.fn
	}
}
