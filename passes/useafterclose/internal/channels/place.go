package channels

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/bitset"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

// A place is something through which goroutines can learn of each other. Just
// one of its first four fields is set.
type place struct {
	field  *types.Var     // of every object
	value  ssa.Value      // a variable, or a value that points-to does not know
	object pointer.Object // of points-to
	name   string         // of a function of another package, or of a kind of thing
	aspect aspect
}

// An aspect is what about a place is meant.
type aspect uint8

const (
	itself   aspect = iota // the value of the variable
	contents               // the state of the object that it holds; of a channel, whether it can be received from
	elements               // what a map or slice has in it
	room                   // whether a channel can be sent on
)

// These name places that each stand for all of their kind.
const (
	contexts      = "context"
	timers        = "time"
	notifications = "os/signal"
)

// places is a set of places, by number.
type places = bitset.Set[int32]

func (p *program) set(members ...place) (set places) {
	for _, member := range members {
		n, ok := p.numbers[member]
		if !ok {
			n = int32(len(p.numbers))
			p.numbers[member], p.places = n, append(p.places, member)
		}
		set.Add(n)
	}
	return set
}

func overlap(s, t places) bool {
	for n := range s.All() {
		if t.Has(n) {
			return true
		}
	}
	return false
}

func without(s, t places) (rest places) {
	rest.Difference(s, t)
	return rest
}

func union(sets ...places) (all places) {
	for _, set := range sets {
		all.Union(set)
	}
	return all
}

// at returns the variable at addr. A container stands for its elements.
func (p *program) at(addr ssa.Value, a aspect) places {
	switch addr := p.source(addr).(type) {
	case *ssa.FieldAddr:
		return p.set(place{field: gotypes.Field(addr.X.Type(), addr.Field), aspect: a})
	case *ssa.Global, *ssa.Alloc:
		return p.set(place{value: addr, aspect: a})
	case *ssa.IndexAddr:
		if a == itself {
			a = elements
		}
		return p.holder(addr.X, a)
	}
	return p.objects(addr, a)
}

// holder returns the variable from which v is read, or else v itself.
func (p *program) holder(v ssa.Value, a aspect) places {
	v = p.source(v)
	switch v := v.(type) {
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return p.at(v.X, a)
		}
	case *ssa.FieldAddr:
		return p.at(v, a)
	case *ssa.Field:
		return p.set(place{field: gotypes.Field(v.X.Type(), v.Field), aspect: a})
	case *ssa.Call:
		if roleOf(v) == stdlib.GivesDone {
			return p.set(place{name: contexts, aspect: a})
		}
	}
	if container := containerOf(v); container != nil {
		return p.holder(container, a)
	}
	return p.set(place{value: v, aspect: a})
}

func (p *program) objects(v ssa.Value, a aspect) (set places) {
	for _, o := range p.Pointer.PointsTo(v).Objects {
		set.Union(p.set(place{object: o, aspect: a}))
	}
	return set
}

// names returns all that the object v is known by. Two values may be the same
// object if they share a name.
func (p *program) names(v ssa.Value, a aspect) places { return union(p.holder(v, a), p.objects(v, a)) }

// channelsOf returns the channels that o may work on. Those that callers
// supply are known only by the variable that holds them.
func (p *program) channelsOf(o *occurrence) places {
	v := o.origin.value
	if p.Pointer.PointsTo(v).Complete {
		return p.objects(v, itself)
	}
	return p.names(v, itself)
}

// holdsChannel reports whether a value of type t has a channel within the given number of steps.
func holdsChannel(t types.Type, depth int) bool {
	var seen []types.Type // a pointer type may point to itself
	for ; gotypes.Deref(t.Underlying()) != t.Underlying() && !slices.Contains(seen, t); t = gotypes.Deref(t.Underlying()) {
		seen = append(seen, t)
	}
	switch t := t.Underlying().(type) {
	case *types.Chan:
		return true
	case *types.Struct:
		for field := range t.Fields() {
			if depth > 0 && holdsChannel(field.Type(), depth-1) {
				return true
			}
		}
	}
	return false
}
