package effect

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// Limits on the detail kept for one function. Past them locations are merged,
// which can only add effects.
const (
	maxPath    = 6   // fields within fields
	maxDepth   = 5   // loads from an argument
	maxObjects = 200 // before new loads are merged with their argument
	maxGrown   = 32  // objects before the arrays that append makes are merged
	maxRefs    = 24  // in one value
)

// An object is the working form of an [Object].
type object struct {
	kind  Kind
	param int
	from  loc
	root  *object // the Param or Returned that a Loaded or Deep object hangs from
	depth int
	name  string
	tag

	site     ssa.Value // the instruction that makes a fresh object
	isError  bool      // it was seen as a value of type error
	grown    bool
	stored   value
	results  map[Callee]*object // of the postponed calls on it
	children []*object          // those loaded from it
	visit    int                // for heap.reach
}

type loc struct {
	obj  *object
	path Path
}

// A ref says that the part at of a value may point to a location. A ref to the
// whole of a Loaded object also stands for a copy of the struct at its origin,
// so that copying a struct costs the same whatever its fields.
type ref struct {
	at Path
	loc
}

// A value is a set of refs. Values are shared, and never changed in place.
type value []ref

// A heap holds the objects of one function.
type heap struct {
	objects []*object
	world   *object
	changed bool // some set has grown
	work    int
	visit   int
}

func step(field int) Path { return Path([]byte{byte(min(field, 255))}) }

func (p Path) join(q Path) Path {
	p += q
	return p[:min(len(p), maxPath)]
}

func (p Path) within(q Path) bool { return strings.HasPrefix(string(p), string(q)) }

// overlaps reports whether a write to one location can change the other.
func (l loc) overlaps(m loc) bool {
	return l.obj == m.obj && (l.path.within(m.path) || m.path.within(l.path))
}

// merged reports whether o stands for objects of many types, so that paths mean nothing in it.
func (o *object) merged() bool { return o.kind == Deep || o.kind == World }

func (o *object) pointer() value { return value{{loc: loc{obj: o}}} }

func (h *heap) add(o *object) *object {
	h.objects = append(h.objects, o)
	return o
}

// child returns the Loaded or Deep object for what l held before the call.
func (h *heap) child(l loc, kind Kind) *object {
	switch l.obj.kind {
	case Global, World:
		return h.world
	case Deep:
		return l.obj
	}
	if l.obj.depth >= maxDepth || repeats(l) {
		kind = Deep
	}
	for _, c := range l.obj.children {
		if c.from.path == l.path && c.kind == kind {
			return c
		}
	}
	if root := (loc{obj: l.obj.root}); len(h.objects) > maxObjects && l != root {
		return h.child(root, Deep)
	}
	c := h.add(&object{kind: kind, from: l, root: l.obj.root, depth: l.obj.depth + 1})
	l.obj.children = append(l.obj.children, c)
	return c
}

// repeats reports whether the way to l has taken its field twice already,
// as the walk of a list or a tree does.
func repeats(l loc) bool {
	n := 0
	for o := l.obj; o.kind == Loaded && l.path != ""; o = o.from.obj {
		if o.from.path == l.path {
			n++
		}
	}
	return n >= 2
}

// union returns v with the refs of w.
func (h *heap) union(v, w value) value {
	if len(v) == 0 && len(w) <= 1 {
		return w
	}
	v = slices.Clip(v)
	for _, r := range w {
		h.work += 1 + len(v)/8
		if len(v) >= maxRefs && !slices.Contains(v, r) {
			r = h.widen(r)
		}
		if !slices.Contains(v, r) {
			v = append(v, r)
		}
	}
	return v
}

// widen returns a ref that covers r and many like it.
func (h *heap) widen(r ref) ref {
	if r.obj.root != nil {
		r.loc = loc{obj: h.child(loc{obj: r.obj.root}, Deep)}
	}
	r.at = r.at[:min(len(r.at), 1)]
	return r
}

// grow adds w to *v and notes whether that changed it.
func (h *heap) grow(v *value, w value) {
	if u := h.union(*v, w); len(u) > len(*v) {
		*v, h.changed = u, true
	}
}

// part returns the part p of the value v.
func (h *heap) part(v value, p Path) (out value) {
	if p == "" {
		return v
	}
	h.work += len(v)
	for _, r := range v {
		switch {
		case r.at.within(p):
			r.at = r.at[len(p):]
		case !p.within(r.at):
			continue
		case r.obj.kind == Loaded && r.path == "":
			from := r.obj.from
			r = ref{loc: loc{obj: h.child(loc{from.obj, from.path.join(p[len(r.at):])}, Loaded)}}
		default:
			r.at = ""
		}
		out = append(out, r)
	}
	if len(p) == maxPath {
		return out.flat()
	}
	return out
}

// under returns a value that has v as its part p.
func (v value) under(p Path) value {
	if p == "" {
		return v
	}
	out := make(value, len(v))
	for i, r := range v {
		out[i] = ref{p.join(r.at), r.loc}
	}
	return out
}

// flat returns a value any part of which may point where some part of v does.
func (v value) flat() value { return v.field("") }

// field returns the addresses of the part p of what v points to.
func (v value) field(p Path) value {
	out := make(value, len(v))
	for i, r := range v {
		out[i].loc = r.loc
		if !r.obj.merged() {
			out[i].path = r.path.join(p)
		}
	}
	return out
}

// load returns what the locations that addr points to may hold. An object
// from before the call yields only its Loaded child, which the caller will
// take to include whatever this function stores there.
func (h *heap) load(addr value) (out value) {
	for _, r := range addr {
		if r.obj.kind == Fresh {
			out = h.union(out, h.part(r.obj.stored, r.path))
		} else {
			out = h.union(out, h.child(r.loc, Loaded).pointer())
		}
	}
	return out
}

// store puts v in the locations that addr points to.
func (h *heap) store(addr, v value) {
	if len(v) == 0 {
		return
	}
	for _, r := range addr {
		if r.obj.merged() {
			h.grow(&r.obj.stored, v.flat())
		} else {
			h.grow(&r.obj.stored, v.under(r.path))
		}
	}
}

// reach returns the locations that v points to and all that they lead to.
func (h *heap) reach(v value) (out value) {
	h.visit++
	var walk func(value)
	walk = func(v value) {
		h.work += len(v)
		for _, r := range v {
			o := r.obj
			if o.kind == Loaded && r.path == "" {
				o = h.child(o.from, Deep)
			} else if o.kind != Fresh && !o.merged() {
				out = append(out, ref{loc: r.loc})
				o = h.child(r.loc, Deep)
			}
			if o.visit != h.visit {
				o.visit = h.visit
				out = append(out, ref{loc: loc{obj: o}})
				if o.kind == Fresh {
					walk(o.stored)
				}
			}
		}
	}
	walk(v)
	return out
}

// escape lets unseen code keep v.
func (h *heap) escape(v value) {
	for _, r := range v {
		if r.obj.kind != World && r.obj.kind != Global {
			h.grow(&h.world.stored, value{{loc: r.loc}})
		}
	}
}

// expose lets unseen code store pointers in the fresh objects that v leads to.
func (h *heap) expose(v value) {
	for _, r := range h.reach(v) {
		if o := r.obj; o.kind == Fresh && !o.callable() { // closures and interface values never change
			h.grow(&o.stored, h.world.pointer())
		}
	}
}

func (o *object) callable() bool { return o.tag != tag{} || o.name != "" }
