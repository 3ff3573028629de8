package effect

import "slices"

// maxFresh bounds the fresh objects in a summary; the rest are merged into one.
const maxFresh = 12

// A summarizer turns a solved frame into a summary. It keeps the objects that
// a caller can come to know about.
type summarizer struct {
	f      *frame
	s      *Summary
	index  map[*object]int
	queue  []*object
	fresh  int
	merged int // the index of the object that stands for the rest, or 0
}

func (f *frame) summary() *Summary {
	s := &Summary{Name: shortName(f.fn), Params: len(f.params) - 1, Effect: f.effect, Traits: f.traits}
	if f.abandoned() {
		if s.Opaque = true; s.Effect == nil {
			s.Effect = &Cause{What: "is too large to analyze"}
		}
		return s
	}
	if f.in.Thorough {
		s.Traits |= Reading
	}
	z := &summarizer{f: f, s: s, index: make(map[*object]int)}
	s.Result = z.refs(nil, f.result)
	for _, a := range f.accesses {
		if a.obj.kind == Global && a.mode != Reslice {
			s.Accesses = append(s.Accesses, Access{a.mode, Loc{z.global(a.obj), a.path}, a.cause})
		} else {
			s.Accesses = append(s.Accesses, Access{a.mode, z.loc(a.loc), a.cause})
		}
	}
	for _, p := range f.calls {
		c := Call{Callee: p.Callee, Target: z.object(p.target), Result: z.object(f.resultOf(p.Callee, p.target)), Cause: p.cause}
		for _, a := range p.args {
			c.Args = append(c.Args, z.refs(nil, a))
		}
		s.Calls = append(s.Calls, c)
	}
	for _, o := range f.objects {
		if o.root != nil && len(o.stored) > 0 {
			z.object(o)
		}
	}
	for i := 0; i < len(z.queue); i++ {
		o := z.queue[i]
		refs := z.refs(s.Objects[z.index[o]].Stored, o.stored)
		s.Objects[z.index[o]].Stored = refs
	}
	z.escapes()
	return s
}

// escapes records which of the summary's objects the world leads to.
func (z *summarizer) escapes() {
	var escaped value
	for _, r := range z.f.reach(z.f.shared()) {
		if _, known := z.index[r.obj]; known && r.obj.kind == Fresh || r.obj.root != nil {
			escaped = append(escaped, r)
		}
	}
	if len(escaped) > 0 {
		refs := z.refs(nil, escaped)
		world := z.object(z.f.world)
		z.s.Objects[world].Stored = refs
	}
}

// shared returns what the function has stored in global memory.
func (f *frame) shared() (v value) {
	for _, o := range f.objects {
		if o.kind == World || o.kind == Global {
			v = append(v, o.stored...)
		}
	}
	return v
}

func (z *summarizer) refs(out []Ref, v value) []Ref {
	for _, r := range v {
		if r := (Ref{r.at, z.loc(r.loc)}); !slices.Contains(out, r) {
			out = append(out, r)
		}
	}
	return out
}

func (z *summarizer) loc(l loc) Loc {
	if l.obj.kind == Global {
		l = loc{obj: z.f.world}
	}
	return Loc{z.object(l.obj), l.path}
}

func (z *summarizer) global(o *object) int {
	if _, ok := z.index[o]; !ok {
		z.index[o] = len(z.s.Objects)
		z.s.Objects = append(z.s.Objects, Object{Kind: Global, Name: o.name})
	}
	return z.index[o]
}

func (z *summarizer) object(o *object) int {
	if o.kind == World {
		o = z.f.world
	}
	if i, ok := z.index[o]; ok {
		return i
	}
	out := Object{Kind: o.kind, Param: o.param, Name: o.name, Grown: o.grown, tag: o.tag}
	switch o.kind {
	case Loaded, Deep:
		out.From = z.loc(o.from)
	case Fresh:
		if z.fresh++; z.fresh > maxFresh {
			out = Object{}
		}
	}
	i := len(z.s.Objects)
	if o.kind == Fresh && z.fresh > maxFresh+1 {
		i = z.merged
	} else {
		z.s.Objects = append(z.s.Objects, out)
		if o.kind == Fresh {
			z.merged = i
		}
	}
	z.index[o] = i
	if o.kind != World {
		z.queue = append(z.queue, o)
	}
	return i
}
