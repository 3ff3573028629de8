package solve

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// Besides contexts, a policy may give up distinctions that the solver makes by
// default, by having any of these methods.
type (
	// A fieldMerger gives the same key to the fields that are to be one variable.
	fieldMerger interface {
		fieldKey(o *Object, slot int32) fieldKey
	}

	// A replicator says which variables of a function have a copy in each
	// context. The result is indexed by variable, and nil means all.
	replicator interface {
		replicated(fn *constraint.Func) []bool
	}

	// A callMerger picks the calls that are made once for all the contexts of
	// the caller, with the union of their operands.
	callMerger interface{ merges(site Site) bool }
)

type fieldKey struct {
	object *Object
	typ    *symtype.Type
	index  int32
}

type mergedKey struct {
	inst *Instance
	op   *constraint.Op
}

// coarsening is what the solver needs in order to follow such a policy.
type coarsening struct {
	fieldMerger fieldMerger
	replicator  replicator
	callMerger  callMerger

	mergedFields map[fieldKey]nodeID
	mergedCalls  map[mergedKey]*Call
	summaries    map[*Instance]nodeID // variables that gather those of all frames
}

func (s *Solver) initCoarsening() {
	s.fieldMerger, _ = s.config.Policy.(fieldMerger)
	s.replicator, _ = s.config.Policy.(replicator)
	s.callMerger, _ = s.config.Policy.(callMerger)
	s.mergedFields = make(map[fieldKey]nodeID)
	s.mergedCalls = make(map[mergedKey]*Call)
	s.summaries = make(map[*Instance]nodeID)
}

// mergeField makes the new node of l one with those of the same key.
func (s *Solver) mergeField(l Loc) {
	if slot := s.Slot(l); s.fieldMerger == nil || slot == nil || slot.Up == 0 {
		return
	}
	o, n := s.Object(l), s.locs[l].node
	key := s.fieldMerger.fieldKey(o, int32(l-o.First))
	if first, ok := s.mergedFields[key]; ok {
		s.include(n, first)
		s.include(first, n)
	} else {
		s.mergedFields[key] = n
	}
}

// shareVariables lets a new frame use the first frame's copy of the variables that are not replicated.
func (s *Solver) shareVariables(f *Frame) {
	if s.replicator == nil || len(f.Frames) == 0 {
		return
	}
	for v, own := range s.replicator.replicated(f.Func) {
		if v := constraint.Var(v); v != 0 && !own {
			s.node(f.node(v)).rep = f.Frames[0].node(v)
		}
	}
}

// newCall returns the call at a site, and whether it has yet to be dispatched.
func (s *Solver) newCall(site Site) (c *Call, isNew bool) {
	f, op := site.Frame, site.Op
	if s.callMerger == nil || !s.callMerger.merges(site) {
		return &Call{Site: site, operands: f.base}, true
	}
	if s.summaries[f.Instance] == 0 {
		s.summaries[f.Instance] = s.newNodes(f.Func.NumVars)
	}
	key := mergedKey{f.Instance, op}
	if isNew = s.mergedCalls[key] == nil; isNew {
		s.mergedCalls[key] = &Call{Site: site, operands: s.summaries[f.Instance]}
	}
	c = s.mergedCalls[key]
	s.include(f.node(op.Src), c.node(op.Src))
	for _, v := range op.Args {
		s.include(f.node(v), c.node(v))
	}
	for _, v := range op.Results {
		s.include(c.node(v), f.node(v))
	}
	return c, isNew
}

// FieldBased has one variable for each field of a struct type, whatever the object.
type FieldBased struct{ Insensitive }

func (FieldBased) fieldKey(o *Object, slot int32) fieldKey {
	field := &o.Slots[slot]
	return fieldKey{typ: o.Slots[slot-field.Up].Shape, index: field.Field}
}

// FieldInsensitive has one variable for each object, whatever the field. What is
// read from it is filtered by type, so fields of different types stay apart,
// but for interfaces.
type FieldInsensitive struct{ Insensitive }

func (FieldInsensitive) fieldKey(o *Object, slot int32) fieldKey {
	if shape := o.Slots[slot].Shape; shape.Kind != symtype.Interface {
		return fieldKey{object: o, typ: shape}
	}
	return fieldKey{object: o}
}
