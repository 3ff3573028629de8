package effect

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Body answers what single calls in one function do, given their arguments.
type Body struct {
	f       *frame
	escaped map[*object]bool
	reached map[ssa.Value]value
}

// Body analyzes fn. It returns nil if fn is too large.
func (in *Inferrer) Body(fn *ssa.Function) *Body {
	f := newFrame(in, fn, true)
	f.local = true
	var outside value
	for grew := true; grew; grew = f.changed {
		f.solve()
		if f.abandoned() {
			return nil
		}
		// Others may store into what they can reach.
		outside = f.disguised()
		for _, o := range f.objects {
			if o.kind != Fresh {
				outside = append(outside, o.stored...)
			}
		}
		f.expose(outside)
	}
	f.budget *= 4
	b := &Body{f: f, escaped: make(map[*object]bool), reached: make(map[ssa.Value]value)}
	for _, r := range f.reach(outside) {
		b.escaped[r.obj] = true
	}
	return b
}

// disguised returns the pointers that live on where no later instruction shows
// them: in a deferred call, or converted by package unsafe.
func (f *frame) disguised() (v value) {
	for _, b := range f.fn.Blocks {
		for _, instr := range b.Instrs {
			switch instr := instr.(type) {
			case *ssa.Convert:
				if isBasic(instr.Type(), types.UnsafePointer) {
					v = append(v, f.get(instr.X)...)
				}
			case ssa.CallInstruction:
				if _, deferred := instr.(*ssa.Defer); deferred || isBuiltin(instr, "String") {
					for _, operand := range instr.Operands(nil) {
						if *operand != nil {
							v = append(v, f.get(*operand)...)
						}
					}
				}
			}
		}
	}
	return v
}

// An Outcome is what one call does.
type Outcome struct {
	Traits Traits

	// Visible means that the call has an effect, or writes to memory that
	// code outside the function may read.
	Visible bool

	written []loc
}

// Writes reports whether the call changes memory that is private to the function.
func (o Outcome) Writes() bool { return len(o.written) > 0 }

// Call returns what call does.
func (b *Body) Call(call ssa.CallInstruction) Outcome {
	f, whole := b.f, b.f.tally
	defer func() { f.tally = whole }()
	f.tally = &tally{local: true}
	f.instr = call
	f.callInstr(call)

	out := Outcome{Traits: f.traits}
	out.Visible = f.effect != nil || f.exhausted() || f.traits.impurity() != nil ||
		slices.ContainsFunc(f.calls, func(p *pending) bool { return !p.Trusted })
	for _, a := range f.accesses {
		switch {
		case a.mode != Write && (a.mode != Append || !whole.reslices(a.obj)):
		case a.obj.kind != Fresh || b.escaped[a.obj]:
			out.Visible = true
		case a.obj.site != call.Value():
			out.written = append(out.written, a.loc)
		}
	}
	return out
}

// reslices reports whether a slice of o may be made to end elsewhere.
func (t *tally) reslices(o *object) bool {
	return slices.ContainsFunc(t.accesses, func(a access) bool {
		return a.mode == Reslice && (a.obj == o || o.root != nil && a.obj.root == o.root && (a.obj.merged() || o.merged()))
	})
}

// Leads reports whether v leads to something that the call writes.
func (b *Body) Leads(v ssa.Value, o Outcome) bool {
	all, ok := b.reached[v]
	if !ok {
		all = b.f.reach(b.f.values[v])
		b.reached[v] = all
	}
	return slices.ContainsFunc(all, func(r ref) bool { return slices.ContainsFunc(o.written, r.overlaps) })
}

// Overlaps reports whether two calls may write the same variable.
func (o Outcome) Overlaps(p Outcome) bool {
	return slices.ContainsFunc(o.written, func(l loc) bool { return slices.ContainsFunc(p.written, l.overlaps) })
}

// Origins returns the instructions that make what the call writes.
func (o Outcome) Origins() (sites []ssa.Value) {
	for _, l := range o.written {
		if !slices.Contains(sites, l.obj.site) {
			sites = append(sites, l.obj.site)
		}
	}
	return sites
}

// PlainlyVisible reports whether call, to a function that s summarizes, writes
// to or calls something that comes from outside the caller. It is a cheap test, which
// spares most functions the making of a [Body].
func (in *Inferrer) PlainlyVisible(call *ssa.CallCommon, s *Summary) bool {
	args := call.Args
	if call.IsInvoke() {
		args = append([]ssa.Value{call.Value}, args...)
	}
	outside := func(object int) bool {
		o := s.Objects[object]
		for o.Kind == Loaded || o.Kind == Deep {
			o = s.Objects[o.From.Object]
		}
		return o.Kind == Param && o.Param < len(args) && len(args) == s.Params && in.fromOutside(args[o.Param])
	}
	return slices.ContainsFunc(s.Accesses, func(a Access) bool { return a.Mode == Write && outside(a.Loc.Object) }) ||
		slices.ContainsFunc(s.Calls, func(c Call) bool { return !c.Trusted && c.Method != formatMethods && outside(c.Target) })
}

func (in *Inferrer) fromOutside(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Parameter, *ssa.FreeVar, *ssa.Global:
		return true
	case *ssa.Call:
		fn := v.Call.StaticCallee()
		return fn != nil && in.Of(fn).Opaque
	case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.UnOp, *ssa.Slice, *ssa.Lookup, *ssa.Extract, *ssa.TypeAssert, *ssa.ChangeInterface:
		return in.fromOutside(*v.(ssa.Instruction).Operands(nil)[0])
	}
	return false
}
