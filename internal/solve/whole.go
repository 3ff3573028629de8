package solve

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// In a whole program every type and function that an unknown value can hold is
// one that has escaped, so a call of such a value can be dispatched like any other.
// If the program is closed as well, nothing else calls the methods of an escaped
// type until the program asks reflection for a method.

// candidates pairs the calls of unknown values with what has escaped.
type candidates struct {
	admitted   map[*symtype.Type]bool
	typesWith  map[symtype.ID][]*symtype.Type
	invokes    map[symtype.ID][]*Call
	funcsOf    map[*symtype.Type][]*Object // by signature
	valueCalls map[*symtype.Type][]*Call

	anything   nodeID // holds only an unknown
	reflecting bool
	walkers    map[string]*Context // by package
}

func (s *Solver) initCandidates() {
	s.admitted = make(map[*symtype.Type]bool)
	s.typesWith = make(map[symtype.ID][]*symtype.Type)
	s.invokes = make(map[symtype.ID][]*Call)
	s.funcsOf = make(map[*symtype.Type][]*Object)
	s.valueCalls = make(map[*symtype.Type][]*Call)
	s.walkers = make(map[string]*Context)
	s.anything = s.newNodes(1)
	s.insert(s.anything, Unknown(constraint.Outside))
}

// closed reports whether the only unseen code is assembly, C and the runtime.
func (s *Solver) closed() bool { return s.config.Whole && !s.config.Open }

// methodsOpen reports whether unseen code may call the exported methods of escaped types.
func (s *Solver) methodsOpen() bool { return !s.closed() || s.reflecting }

// openMethodsToReflection roots the exported methods of every type that has escaped or will.
func (s *Solver) openMethodsToReflection() {
	if !s.methodsOpen() {
		s.reflecting = true
		for _, t := range s.escapedTypes {
			s.rootMethods(t, reflected)
		}
	}
}

// admitType lets an unknown interface value hold a t or a pointer to one.
func (s *Solver) admitType(t *symtype.Type) {
	if !s.config.Whole || t.Kind != symtype.Named && t.Kind != symtype.Struct || s.admitted[t] || t.IsInterface() {
		return
	}
	s.admitted[t] = true
	ptr := symtype.PointerTo(t)
	for _, sel := range ptr.Methods() {
		s.typesWith[sel.ID] = append(s.typesWith[sel.ID], ptr)
		for _, c := range s.invokes[sel.ID] {
			s.invokeEscaped(c, ptr)
		}
	}
}

// admitFunc lets an unknown func value be the closure o.
func (s *Solver) admitFunc(o *Object) {
	if s.config.Whole {
		sig := o.Type.Underlying()
		s.funcsOf[sig] = append(s.funcsOf[sig], o)
		for _, c := range s.valueCalls[sig] {
			s.callClosure(c, o)
		}
	}
}

// dispatchUnknown lets c call whatever has escaped or will.
func (s *Solver) dispatchUnknown(c *Call) {
	if c.Op.Kind == constraint.CallValue {
		sig := c.Frame.Bind(c.Op.Type).Underlying()
		s.valueCalls[sig] = append(s.valueCalls[sig], c)
		for _, o := range s.funcsOf[sig] {
			s.callClosure(c, o)
		}
		return
	}
	id := symtype.ID(c.Op.Name)
	s.invokes[id] = append(s.invokes[id], c)
	for _, ptr := range s.typesWith[id] {
		s.invokeEscaped(c, ptr)
	}
}

// CallsUnknown reports whether a whole program calls an unknown func value of the given signature.
func (s *Solver) CallsUnknown(sig *symtype.Type) bool { return len(s.valueCalls[sig]) > 0 }

// invokeEscaped calls a method on an unknown pointer of type ptr, or on what that points to.
func (s *Solver) invokeEscaped(c *Call, ptr *symtype.Type) {
	s.work++
	if !s.Passes(ptr, c.Frame.Bind(c.Op.Type)) && !ptr.Generic() {
		return
	}
	t, id := ptr, symtype.ID(c.Op.Name)
	if ptr.Elem().Method(id) != nil {
		t = ptr.Elem()
	}
	s.enter(c, s.method(t, id), s.anything, nil)
}

// context returns the context of a request. The models of a whole program do not leave it to the policy.
func (s *Solver) context(req Request) *Context {
	if s.config.Whole && req.Op != nil {
		switch {
		case model.IsBody(req.Op.Name), model.IsShared(req.Callee.Func.Name):
			return nil
		case model.IsStep(req.Callee.Func.Name):
			return s.stepContext(req)
		case req.Callee.inlined:
			return s.contexts.Push(Element{Op: req.Op}, req.Caller(), inlineDepth)
		}
	}
	return s.config.Policy.Context(&s.contexts, req)
}

// inlineDepth bounds the context of an inlined model, which may call back.
const inlineDepth = 8

// ownSteps is how many boxes a step of reflection takes in the context of its call.
const ownSteps = 8

// stepContext returns the context of a step of reflection. A call that many types
// reach is part of a walk over data, such as printing or decoding. All such calls
// in a package share their steps, or the cost would be calls times types.
func (s *Solver) stepContext(req Request) *Context {
	if len(req.Call().Out) < ownSteps {
		return req.Caller()
	}
	site := req.InSource()
	if s.walkers[site.Frame.Func.Pkg] == nil {
		s.walkers[site.Frame.Func.Pkg] = s.contexts.Push(Element{Op: site.Op, Loc: firstUnknown}, nil, 1)
	}
	return s.walkers[site.Frame.Func.Pkg]
}
