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
	all     nodeID         // stored under any key of the type
	varying nodeID         // stored under keys that are not constants
	byConst map[Loc]nodeID // stored under one constant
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
		values = &keyValues{all: s.newNodes(1), varying: s.newNodes(1), byConst: make(map[Loc]nodeID)}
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

// useKey applies an attachUse or lookupUse. A key that is a flag is told apart
// by its constant too: u.via is then the key, and l one of its values.
func (s *Solver) useKey(u *use, l Loc) {
	key := l
	if u.via != nil {
		key = u.via.First
	}
	values := s.values(key)
	switch {
	case values == nil && u.kind == attachUse:
		s.include(u.node, s.sink)
	case values == nil:
		s.insert(u.node, Unknown(constraint.Outside))
	case u.via == nil && s.Object(key).Type.Flag():
		s.addUse(s.content(key), &use{kind: u.kind, node: u.node, via: s.Object(key)})
	case u.kind == attachUse:
		s.include(u.node, s.stored(values, l, values.varying))
	default:
		s.include(s.stored(values, l, values.all), u.node)
	}
}

// stored returns the node for the constant l, or wildcard if l is not one.
func (s *Solver) stored(values *keyValues, l Loc, wildcard nodeID) nodeID {
	if l.IsNil() {
		l = firstNil
	} else if l.IsUnknown() || s.Object(l).Kind != Constant {
		return wildcard
	}
	if values.byConst[l] == 0 {
		n := s.newNodes(1)
		values.byConst[l] = n
		s.include(values.varying, n)
		s.include(n, values.all)
	}
	return values.byConst[l]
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
