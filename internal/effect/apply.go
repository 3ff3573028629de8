package effect

import "golang.org/x/tools/go/ssa"

// A binding gives, for each object of a summary, what it is in a caller.
type binding struct {
	f       *frame
	callee  *Summary
	settled bool
	objects []value
}

// apply interprets a call of the function that s summarizes and returns its
// result. The summary is not settled while the callee's recursion is solved.
func (f *frame) apply(s *Summary, settled bool, args []value) value {
	return f.applyMasked(s, settled, args, inherited)
}

// applyMasked is like apply, but takes only the given traits from the callee.
func (f *frame) applyMasked(s *Summary, settled bool, args []value, mask Traits) value {
	f.stack = append(f.stack, s)
	defer func() { f.stack = f.stack[:len(f.stack)-1] }()

	f.note(s.Traits & mask)
	if s.Traits&Polls != 0 && len(f.stack) == 1 && f.instr != nil && IsLoopHead(f.instr.Block()) && !f.local {
		f.affect("waits for a clock or another goroutine")
	}
	if s.Opaque {
		return f.unknown(s.Effect, args)
	}
	if s.Effect != nil && (f.effect == nil || f.effect.Dynamic) {
		f.blame(f.via(s.Effect))
	}
	if f.abandoned() {
		return nil
	}
	b := f.bind(s, settled, args)
	for i, o := range s.Objects {
		if len(o.Stored) > 0 {
			f.store(b.objects[i], b.value(o.Stored))
		}
	}
	for _, a := range s.Accesses {
		f.touchFor(a.Cause, a.Mode, b.objects[a.Loc.Object].field(a.Loc.Path))
	}
	if f.in.Thorough && s.Traits&Reading == 0 {
		for _, a := range args {
			f.touch(Read, f.reach(a))
		}
	}
	for _, c := range s.Calls {
		b.resume(c)
	}
	return b.value(s.Result)
}

func (f *frame) bind(s *Summary, settled bool, args []value) binding {
	b := binding{f, s, settled, make([]value, len(s.Objects))}
	f.work += len(s.Objects)
	for i, o := range s.Objects {
		switch o.Kind {
		case Param:
			if o.Param < len(args) {
				b.objects[i] = args[o.Param]
			}
		case Returned:
			b.objects[i] = f.returned[b.origin(i)]
		case Loaded, Deep:
			from := b.objects[o.From.Object]
			if kind := s.Objects[o.From.Object].Kind; kind == Param || kind == Returned {
				b.objects[i] = f.part(from, o.From.Path)
			} else {
				b.objects[i] = f.load(from.field(o.From.Path))
			}
			if o.Kind == Deep {
				b.objects[i] = f.reach(b.objects[i])
			}
		case Global:
			b.objects[i] = f.global(o.Name).pointer()
		case World:
			b.objects[i] = f.world.pointer()
		case Fresh:
			b.objects[i] = b.clone(i).pointer()
		}
	}
	return b
}

// clone returns the caller's object for one that the callee makes.
func (b binding) clone(index int) *object {
	from := b.callee.Objects[index]
	switch {
	case !b.settled:
		return b.f.fresh(b.origin(index))
	case from.Grown:
		return b.f.grown(b.origin(index))
	}
	o := b.f.fresh(b.origin(index))
	o.tag, o.name = from.tag, from.Name
	return o
}

// origin identifies an object of the callee at the current call. Recursion
// would make ever more of them, so there they are all one.
func (b binding) origin(index int) origin {
	site, _ := b.f.instr.(ssa.Value)
	if !b.settled {
		return origin{site: site, index: ofRecursion}
	}
	return origin{site: site, callee: b.callee, index: index}
}

func (b binding) value(refs []Ref) (out value) {
	for _, r := range refs {
		v := b.objects[r.To.Object]
		if r.To.Path != "" {
			v = v.field(r.To.Path)
		}
		out = b.f.union(out, v.under(r.At))
	}
	return out
}

// resume makes a call that the callee left to its callers.
func (b binding) resume(c Call) {
	args := make([]value, len(c.Args))
	for i, a := range c.Args {
		args[i] = b.value(a)
	}
	target := b.objects[c.Target]
	if len(target) == 0 && b.f.local && c.Method != formatMethods && !c.Trusted {
		b.f.note(Stub) // a hook that is not set
	}
	// The next round over the frame carries the result on.
	result := b.f.returned[b.origin(c.Result)]
	b.f.grow(&result, b.f.dispatch(c.Callee, target, args, c.Cause))
	b.f.returned[b.origin(c.Result)] = result
}
