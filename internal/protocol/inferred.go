package protocol

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/aliasvet/aliasvet/internal/wire"
)

// An inferred protocol has no name that other processes know, so its ID spells it out.
const inferredPrefix = "#"

var inferred sync.Map // from ID to *Protocol

// Infer returns the protocol p whose methods have the given effects. Like
// protocols are the same pointer.
func Infer(p Protocol, effects map[string]Effect) *Protocol {
	p.methods = effects
	return Named(inferredPrefix + string(wire.Encode(p.code)))
}

// IsInferred reports whether p was derived from code.
func (p *Protocol) IsInferred() bool { return p != nil && p.id != p.Name }

// ID returns what [Named] knows p by. That of nil is empty.
func (p *Protocol) ID() string {
	if p == nil {
		return ""
	}
	return p.id
}

// Named returns the protocol with that ID, or nil.
func Named(id string) *Protocol {
	spelling, ok := strings.CutPrefix(id, inferredPrefix)
	if !ok {
		return byName[id]
	}
	known, ok := inferred.Load(id)
	if !ok {
		p := &Protocol{id: id, methods: map[string]Effect{}}
		if wire.Decode([]byte(spelling), p.code) != nil {
			return nil
		}
		known, _ = inferred.LoadOrStore(id, p)
	}
	return known.(*Protocol)
}

// Code writes or reads a protocol, which may be nil.
func Code(c *wire.Codec, p **Protocol) {
	id := (*p).ID()
	if wire.Text(c, &id); id != (*p).ID() {
		*p = Named(id)
	}
}

func (p *Protocol) code(c *wire.Codec) {
	wire.Text(c, &p.Name)
	wire.Text(c, &p.Finish)
	wire.Text(c, &p.Through)
	wire.Int(c, &p.Duty)
	wire.Bools(c, &p.Interruptible, &p.Virtual, &p.Embeds)
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(p.methods)), func(name string) bool { return p.methods[name] == 0 })
	wire.Slice(c, &names, func(c *wire.Codec, name *string) {
		wire.Text(c, name)
		effect := p.methods[*name]
		wire.Int(c, &effect)
		p.methods[*name] = effect
	})
}
