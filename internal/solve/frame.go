package solve

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// An Instance is a function with its type arguments bound.
type Instance struct {
	Func     *constraint.Func
	TypeArgs []*symtype.Type
	Frames   []*Frame

	contexts *Contexts

	byContext   map[*Context]*Frame
	derivedFrom *symtype.Type
	inlined     bool
	class       class // for the Selective policy
}

// A Frame is an instance in one context.
type Frame struct {
	*Instance
	Context *Context

	In    []*Edge
	Calls []*Call

	// Entry is set if code outside the analysis is meant to call the frame,
	// provided that the object EntryVia, if any, is made. Frames that only
	// reflection might call are not entries.
	Entry    bool
	EntryVia *Object

	id     int32
	base   nodeID
	rooted bool
}

// Bind returns t with the instance's type arguments in place.
func (inst *Instance) Bind(t *symtype.Type) *symtype.Type { return t.Subst(inst.TypeArgs) }

// Rooted reports whether code outside the analysis may call the frame.
func (f *Frame) Rooted() bool { return f.rooted }

func (f *Frame) node(v constraint.Var) nodeID {
	if v == 0 {
		return 0
	}
	return f.base + nodeID(v) - 1
}

type linkKey struct{ name, typeArgs string }

type instanceKey struct {
	fn       *constraint.Func
	typeArgs string
}

// instance links a function.
func (s *Solver) instance(name string, typeArgs []*symtype.Type) *Instance {
	link := linkKey{name, symtype.Key(typeArgs)}
	if inst := s.linked[link]; inst != nil {
		return inst
	}
	var fn *constraint.Func
	var from *symtype.Type
	if model.IsDerived(name) {
		fn, from = model.Derive(name, typeArgs[0]), typeArgs[0]
	} else if fn = s.config.Linker.Func(name, typeArgs); fn == nil {
		fn = &constraint.Func{Name: name, Pkg: constraint.PkgOf(name), Origin: constraint.Missing}
	}
	if fn.Origin == constraint.Coarse || fn.Origin == constraint.Missing {
		for _, t := range typeArgs {
			s.escapeType(t, reflected)
		}
	}
	// A derived function has its type built in, even if that mentions a type parameter.
	if model.IsDerived(name) || !fn.Generic() {
		typeArgs = nil
	}
	key := instanceKey{fn, symtype.Key(typeArgs)}
	inst := s.instances[key]
	if inst == nil {
		inst = &Instance{Func: fn, TypeArgs: typeArgs, derivedFrom: from, inlined: s.config.Whole && model.IsInlined(fn), byContext: make(map[*Context]*Frame)}
		inst.contexts = &s.contexts
		s.instances[key] = inst
		s.ofFunc[fn] = append(s.ofFunc[fn], inst)
	}
	s.linked[link] = inst
	return inst
}

// frame returns the frame that the policy picks for a request.
func (s *Solver) frame(req Request) *Frame {
	inst, context := req.Callee, s.context(req)
	f := inst.byContext[context]
	if f == nil {
		f = &Frame{Instance: inst, Context: context, id: int32(len(s.frames)), base: s.newNodes(inst.Func.NumVars)}
		s.shareVariables(f)
		inst.byContext[context] = f
		inst.Frames = append(inst.Frames, f)
		if len(inst.Frames) > 1 {
			s.contexts.cloned += len(inst.Func.Ops)
		}
		s.frames = append(s.frames, f)
	}
	return f
}

// start adds the constraints of a new frame.
func (s *Solver) start(f *Frame) {
	s.work += int64(len(f.Func.Ops))
	for i := range f.Func.Ops {
		if op := &f.Func.Ops[i]; (f.Func.Test || op.Mode&constraint.InTest != 0) && !s.inTests {
			s.parked = append(s.parked, Site{f, op})
		} else {
			s.add(f, op)
		}
	}
}

// add adds one constraint.
func (s *Solver) add(f *Frame, op *constraint.Op) {
	dst, src, t := f.node(op.Dst), f.node(op.Src), f.Bind(op.Type)
	switch op.Kind {
	case constraint.Nil:
		if t.Tracked() {
			s.insert(dst, s.zero(t, constraint.Zero(op.Index)))
		}
	case constraint.Unknown:
		s.insert(dst, Unknown(constraint.Reason(op.Index)))
	case constraint.Const:
		o, _ := s.object(objectKey{kind: Constant, name: op.Name})
		s.insert(dst, o.First)
	case constraint.Copy:
		s.include(src, dst)
	case constraint.Excuse:
		s.addUse(src, &use{kind: excuseUse, node: dst})
	case constraint.Alloc:
		s.insert(dst, s.allocate(f, op, objectKey{kind: Variable, typ: t}, true).First)
	case constraint.Clear:
		s.addUse(src, &use{kind: clearUse, op: op})
	case constraint.Global:
		s.insert(dst, s.global(op.Name, t))
	case constraint.Field:
		s.addUse(src, &use{kind: fieldUse, node: dst, typ: t, op: op})
	case constraint.Load:
		s.load(dst, src, t)
	case constraint.Store:
		s.store(dst, src, t)
	case constraint.Box:
		s.box(f, op, t)
	case constraint.Assert:
		s.assert(dst, src, t, op)
	case constraint.Closure:
		s.closure(f, op, t)
	case constraint.Call, constraint.CallValue, constraint.Invoke:
		s.call(f, op)
	case constraint.Escape:
		s.include(src, s.sink)
		s.escapeType(t, reflected)
	case constraint.Expose:
		s.addUse(src, &use{kind: exposeUse, typ: t, op: op})
		if constraint.Reach(op.Index) == constraint.Reachable {
			s.exposeType(t)
		}
	case constraint.Unseal:
		s.unseal()
	case constraint.Panic:
		s.include(src, s.panics)
		if !s.closed() {
			s.include(src, s.sink)
		}
	case constraint.Recover:
		s.include(s.panics, dst)
		if !s.closed() {
			s.insert(dst, Unknown(constraint.Thrown))
		}
		s.insert(dst, Nil(constraint.Excused))
	case constraint.Attach:
		s.addUse(f.node(op.Args[0]), &use{kind: attachUse, node: src})
	case constraint.Lookup:
		s.call(f, op)
		if len(op.Results) > 0 && !s.config.Whole {
			s.addUse(f.node(op.Args[0]), &use{kind: lookupUse, node: f.node(op.Results[0])})
		}
	}
}

func (s *Solver) load(dst, addr nodeID, t *symtype.Type) {
	switch {
	case !t.Tracked():
	case t.Aggregate():
		s.addUse(addr, &use{kind: nonNilUse, node: dst})
	default:
		s.addUse(addr, &use{kind: loadUse, node: dst})
	}
}

func (s *Solver) store(addr, src nodeID, t *symtype.Type) {
	switch {
	case !t.Tracked():
	case t.Aggregate():
		s.addUse(addr, &use{kind: writeUse, node: s.readStruct(src, t), typ: t})
	default:
		s.addUse(addr, &use{kind: storeUse, node: src})
	}
}

// readStruct returns the first of a run of nodes, one for each leaf of t, that
// gather the fields of the struct values in src. Going through them makes a copy
// cost the sum of its sources and targets, not the product.
func (s *Solver) readStruct(src nodeID, t *symtype.Type) nodeID {
	first := s.newNodes(leaves(t))
	s.addUse(src, &use{kind: readUse, node: first, typ: t})
	return first
}

func leaves(t *symtype.Type) (n int32) {
	for _, slot := range t.Layout() {
		if slot.Leaf() {
			n++
		}
	}
	return n
}

func (s *Solver) box(f *Frame, op *constraint.Op, t *symtype.Type) {
	dst, src := f.node(op.Dst), f.node(op.Src)
	switch {
	case t.IsInterface(): // by way of a type parameter
		s.include(src, dst)
	case t.Generic() || t.Opaque():
		s.include(src, s.sink)
		s.escapeType(t, reflected)
		s.insert(dst, Unknown(constraint.Outside))
	default:
		o := s.allocate(f, op, objectKey{kind: Box, typ: t}, t.Tracked())
		s.insert(dst, o.First)
		if t.Tracked() && t.Aggregate() {
			s.apply(&use{kind: writeUse, node: s.readStruct(src, t), typ: t}, o.First)
		} else if t.Tracked() {
			s.include(src, s.content(o.First))
		}
	}
}

func (s *Solver) assert(dst, src nodeID, t *symtype.Type, op *constraint.Op) {
	if t.Generic() || t.Opaque() {
		s.include(src, s.sink)
		s.insert(dst, Unknown(constraint.Outside))
	} else if t.Tracked() {
		s.addUse(src, &use{kind: assertUse, node: dst, typ: t, op: op})
	}
}

func (s *Solver) closure(f *Frame, op *constraint.Op, t *symtype.Type) {
	inst := s.instance(op.Name, symtype.SubstAll(op.Types, f.TypeArgs))
	o := s.allocate(f, op, objectKey{kind: Closure, typ: t, fn: inst}, len(op.Args) > 0)
	s.insert(f.node(op.Dst), o.First)
	for i, v := range op.Args {
		if i < len(inst.Func.Free) {
			s.include(f.node(v), s.content(o.First+Loc(i)))
		} else {
			s.include(f.node(v), s.sink)
		}
	}
}
