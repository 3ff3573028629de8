package solve

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// keys holds the values of all contexts (package context's, not the analysis's)
// by key type. Contexts pass through too much unseen code to be followed, but a
// key whose type has not escaped finds only what was stored under that type.
type keys struct {
	byType  map[*symtype.Type]*keyValues
	foreign nodeID // unknown, once a context with a Value method of its own has escaped
}

type keyValues struct {
	all     nodeID            // stored under any key of the type
	varying nodeID            // stored under keys that are not constants
	byConst map[string]nodeID // stored under one constant
}

// values returns what is stored under the key l, or nil if unseen code can make such a key.
func (s *Solver) values(l Loc) *keyValues {
	box := s.Object(l)
	if box == nil || box.Kind != Box {
		return nil
	}
	t := box.Type.Deref()
	if t.Kind != symtype.Named || !s.config.Sealed(t.Pkg) {
		return nil
	}
	return s.valuesOfType(t)
}

func (s *Solver) valuesOfType(t *symtype.Type) *keyValues {
	if s.byType == nil {
		s.byType = make(map[*symtype.Type]*keyValues)
		s.foreign = s.newNodes(1)
		for _, t := range s.escapedTypes {
			s.escapeKey(t)
		}
	}
	values := s.byType[t]
	if values == nil {
		values = &keyValues{all: s.newNodes(1), varying: s.newNodes(1), byConst: make(map[string]nodeID)}
		s.byType[t] = values
		s.include(s.foreign, values.varying)
		s.insert(values.varying, Nil(constraint.Unset))
		s.include(values.varying, values.all)
		if s.known[t] != 0 {
			s.escapeKey(t)
		}
	}
	return values
}

// slot returns the node for the key in box, or else wildcard if it is not a constant.
func (s *Solver) slot(values *keyValues, box *Object, wildcard nodeID) nodeID {
	name := box.Makers[0].Op.Name
	if name == "" {
		return wildcard
	}
	if values.byConst[name] == 0 {
		n := s.newNodes(1)
		values.byConst[name] = n
		s.include(values.varying, n)
		s.include(n, values.all)
	}
	return values.byConst[name]
}

func (s *Solver) attach(key Loc, value nodeID) {
	if values := s.values(key); values != nil {
		s.include(value, s.slot(values, s.Object(key), values.varying))
	} else {
		s.include(value, s.sink)
	}
}

func (s *Solver) lookup(key Loc, dst nodeID) {
	if values := s.values(key); values != nil {
		s.include(s.slot(values, s.Object(key), values.all), dst)
	} else {
		s.insert(dst, Unknown(constraint.Outside))
	}
}

// escapeKey accounts for the escape of the named type t, which may be a key or a context.
func (s *Solver) escapeKey(t *symtype.Type) {
	if values := s.byType[t]; values != nil {
		s.insert(values.varying, Unknown(constraint.Outside))
		s.include(values.all, s.sink)
	}
	if ptr := symtype.PointerTo(t); s.foreign != 0 && constraint.IsContext(ptr) && len(ptr.Method("Value").Path) == 0 {
		s.insert(s.foreign, Unknown(constraint.Outside))
	}
}
