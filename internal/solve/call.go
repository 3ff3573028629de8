package solve

import (
	"cmp"
	"slices"

	"github.com/aliasvet/aliasvet/internal/bitset"
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A Call is a call op in a frame.
type Call struct {
	Site
	Out []*Edge

	// Unknown is the unknown location that reaches the callee operand, or 0. The
	// call may then also reach unseen code and any function that has escaped.
	Unknown Loc

	operands nodeID            // the node of variable 1
	seen     Set               // members of the callee operand that have been dispatched
	callees  bitset.Set[int32] // by Frame.id

	// byType holds the callees that do not depend on the receiver, once a call in
	// a whole program has met so many boxes that most are of a type that it knows.
	byType map[*symtype.Type]*Frame
}

func (c *Call) node(v constraint.Var) nodeID {
	if v == 0 {
		return 0
	}
	return c.operands + nodeID(v) - 1
}

// An Edge is a call reaching a frame.
type Edge struct {
	*Call
	Callee *Frame

	// Via is the first box, closure or receiver that selected the callee, if any.
	Via *Object
}

// Call returns the call at a site, or nil if it has not been added.
func (site Site) Call() *Call {
	for _, c := range site.Frame.Calls {
		if c.Op == site.Op {
			return c
		}
	}
	return nil
}

// Targets returns the functions that calls reach, looking through derived ones
// such as wrappers, and an unknown location if there may be others.
func Targets(calls []*Call) (targets []*Instance, unknown Loc) {
	frames, instances := make(map[*Frame]bool), make(map[*Instance]bool)
	for queue := slices.Clip(calls); len(queue) > 0; queue = queue[1:] {
		unknown = cmp.Or(unknown, queue[0].Unknown)
		for _, e := range queue[0].Out {
			if f := e.Callee; f.Func.Origin != constraint.Derived && !instances[f.Instance] {
				instances[f.Instance], targets = true, append(targets, f.Instance)
			} else if f.Func.Origin == constraint.Derived && !frames[f] {
				frames[f], queue = true, append(queue, f.Calls...)
			}
		}
	}
	return targets, unknown
}

type methodKey struct {
	typ *symtype.Type
	id  symtype.ID
}

// method links the method of a dynamic type, or returns nil if there is none.
func (s *Solver) method(t *symtype.Type, id symtype.ID) *Instance {
	inst, ok := s.methods[methodKey{t, id}]
	if !ok {
		if name, typeArgs := model.Method(t, id); name != "" {
			inst = s.instance(name, typeArgs)
		}
		s.methods[methodKey{t, id}] = inst
	}
	return inst
}

func (s *Solver) call(f *Frame, op *constraint.Op) {
	c, isNew := s.newCall(Site{f, op})
	f.Calls = append(f.Calls, c)
	if !isNew {
		return
	}
	if op.Kind != constraint.Call {
		s.addUse(c.node(op.Src), &use{kind: callUse, call: c})
		return
	}
	var first nodeID
	if len(op.Args) > 0 {
		first = c.node(op.Args[0])
	}
	s.enter(c, s.instance(op.Name, symtype.SubstAll(op.Types, f.TypeArgs)), first, nil)
}

// dispatch is the paper's rule for virtual calls: l reaches the callee operand of c.
func (s *Solver) dispatch(c *Call, l Loc) {
	if !c.seen.Add(l) {
		return
	}
	switch o := s.Object(l); {
	case l.IsUnknown():
		s.callUnknown(c, l)
	case c.Op.Kind == constraint.CallValue:
		if o.Kind == Closure {
			s.callClosure(c, o)
		}
	case o.Kind == Box:
		s.invoke(c, o)
	}
}

// manyBoxes is the size, in words, of the set from which a call remembers its callees by type.
const manyBoxes = 8

func (s *Solver) invoke(c *Call, box *Object) {
	if callee := c.byType[box.Type]; callee != nil {
		s.include(s.unbox(box), s.param(callee, 0))
		return
	}
	if c.Op.Kind == constraint.Lookup && !s.config.Whole && box.Type.Deref().Pkg == "context" {
		s.callUnknown(c, Unknown(constraint.Dependency))
		return
	}
	// A walk that calls methods leads to ever more types, and is not worth following.
	if len(c.Out) >= ownSteps && model.OnUnknown(c.Op.Name) == model.OpensMethods {
		s.escape(box.First)
		s.callUnknown(c, Unknown(constraint.Reflection))
		return
	}
	inst := s.method(box.Type, symtype.ID(c.Op.Name))
	if inst == nil {
		if box.Type.Deref().Opaque() {
			s.escape(box.First)
			s.callUnknown(c, Unknown(constraint.Dependency))
		}
		return
	}
	if len(inst.Func.Ops) == 0 && model.IsStep(c.Op.Name) {
		if model.Keeps(inst.Func) {
			s.insert(c.node(c.Op.Results[0]), box.First)
		}
		return
	}
	if callee := s.enter(c, inst, s.unbox(box), box); callee != nil && s.config.Whole && c.seen.Words() >= manyBoxes {
		if c.byType == nil {
			c.byType = make(map[*symtype.Type]*Frame)
		}
		c.byType[box.Type] = callee
	}
}

// unbox returns the node for the value in a box, as a receiver.
func (s *Solver) unbox(box *Object) nodeID {
	slot := &box.Slots[0]
	if slot.Leaf() {
		return s.content(box.First)
	}
	if slot.Tracked && box.self == 0 {
		box.self = s.newNodes(1)
		s.insert(box.self, box.First)
	}
	return box.self
}

// enter calls inst with first as its first argument, which may be a receiver. It
// returns the frame that it calls, or nil if each receiver selects one.
func (s *Solver) enter(c *Call, inst *Instance, first nodeID, via *Object) *Frame {
	recv := inst.Bind(inst.Func.Recv)
	if first != 0 && recv != nil && recv.Tracked() && !recv.Flag() && !inst.inlined && s.config.Policy.ByReceiver(inst) {
		s.addUse(first, &use{kind: receiverUse, call: c, callee: inst, via: via})
		return nil
	}
	callee := s.frame(Request{Site: c.Site, Callee: inst})
	s.include(first, s.param(callee, 0))
	s.connect(c, callee, via)
	return callee
}

// receive calls a method in the context of one receiver.
func (s *Solver) receive(u *use, l Loc) {
	if u.node != 0 {
		s.insert(u.node, l)
		return
	}
	var callee *Frame
	if s.config.Whole && !s.config.Policy.ByReceiver(u.callee) {
		// The method has no contexts left to give, so all further receivers share one.
		callee = s.frame(Request{Site: u.call.Site, Callee: u.callee})
		u.node = s.param(callee, 0)
	} else {
		callee = s.frame(s.request(u.call.Site, u.callee, l))
	}
	s.insert(s.param(callee, 0), l)
	via := u.via
	if via == nil {
		via = s.Object(l)
	}
	s.connect(u.call, callee, via)
}

func (s *Solver) callClosure(c *Call, o *Object) {
	if len(c.Op.Args) > 0 && len(o.Func.Func.Free) == 0 {
		s.enter(c, o.Func, c.node(c.Op.Args[0]), o)
		return
	}
	callee := s.closureFrame(c.Site, o)
	if len(c.Op.Args) > 0 {
		s.include(c.node(c.Op.Args[0]), s.param(callee, 0))
	}
	s.connect(c, callee, o)
}

// closureFrame returns the frame in which a closure runs. One that captures
// something is its own receiver.
func (s *Solver) closureFrame(site Site, o *Object) *Frame {
	req := Request{Site: site, Callee: o.Func}
	if len(o.Func.Func.Free) > 0 && s.config.Policy.ByReceiver(o.Func) {
		req = s.request(site, o.Func, o.First)
	}
	f := s.frame(req)
	for i, v := range f.Func.Free {
		s.include(s.content(o.First+Loc(i)), f.node(v))
	}
	return f
}

// request returns the request for a call on the receiver l.
func (s *Solver) request(site Site, inst *Instance, l Loc) Request {
	req := Request{Site: site, Callee: inst, Receiver: s.Object(l), Element: Element{Loc: l}}
	switch o := req.Receiver; {
	case l.IsNil():
		req.Element.Loc = firstNil
	case l.IsUnknown():
		if l != withheld {
			req.Element.Loc = firstUnknown
		}
	case len(o.Makers) > 0:
		req.Element = Element{Op: o.Makers[0].Op, Loc: l - o.First + 1}
	}
	return req
}

// param returns the node of a parameter. A function that is missing lets its arguments escape.
func (s *Solver) param(f *Frame, i int) nodeID {
	switch {
	case f.Func.Origin == constraint.Missing:
		return s.sink
	case i < len(f.Func.Params):
		return f.node(f.Func.Params[i])
	}
	return 0 // a model has probed for a method by name alone
}

// connect binds the results and all but the first argument of a call.
func (s *Solver) connect(c *Call, callee *Frame, via *Object) {
	if !c.callees.Add(callee.id) {
		return
	}
	s.numCalls++
	edge := &Edge{Call: c, Callee: callee, Via: via}
	c.Out, callee.In = append(c.Out, edge), append(callee.In, edge)
	s.work += 4

	args := c.Op.Args
	if c.Op.Kind == constraint.Call || c.Op.Kind == constraint.CallValue {
		args = args[min(1, len(args)):]
	}
	for i, v := range args {
		s.include(c.node(v), s.param(callee, i+1))
	}
	for i, v := range c.Op.Results {
		if i < len(callee.Func.Results) {
			s.include(callee.node(callee.Func.Results[i]), c.node(v))
		} else {
			s.insert(c.node(v), Unknown(constraint.Dependency))
		}
	}
}

// callUnknown calls what may be unseen code or any escaped function. The latter
// have been called with unknown arguments already, but for unexported methods.
func (s *Solver) callUnknown(c *Call, l Loc) {
	if c.Unknown != 0 && c.Unknown != withheld {
		return
	}
	switch model.OnUnknown(c.Op.Name) {
	case model.Nothing:
		return
	case model.OpensMethods:
		s.openMethodsToReflection()
	case model.Unseals:
		s.unseal()
	}
	c.Unknown = l
	if s.config.Whole {
		s.dispatchUnknown(c)
	} else if c.Op.Kind == constraint.Lookup {
		return // the result follows from the key
	}
	if !s.leavesProgram(c) {
		return
	}
	for _, v := range c.Op.Args {
		s.include(c.node(v), s.sink)
	}
	for _, v := range c.Op.Results {
		s.insert(c.node(v), l)
	}
	if id := symtype.ID(c.Op.Name); c.Op.Kind == constraint.Invoke && !id.Exported() && !s.config.Whole {
		s.openMethod(id)
	}
}

// leavesProgram reports whether c may run unseen code if its operand is unknown.
// In a closed program only reflection makes functions, and nothing makes methods.
func (s *Solver) leavesProgram(c *Call) bool {
	return !s.closed() || c.Op.Kind == constraint.CallValue || model.IsDerived(c.Op.Name)
}
