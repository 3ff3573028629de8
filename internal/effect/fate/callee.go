package fate

import (
	"go/types"
	"maps"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"github.com/aliasvet/aliasvet/internal/wire"
)

// IsModelled reports whether what c does is written down, rather than found in its code.
func (c *Callee) IsModelled() bool { return c.Protocol != nil || c.Func != nil }

// HasKnownReceiver reports whether c is a method of a type whose protocol is known.
func (c *Callee) HasKnownReceiver() bool { return c.Protocol != nil }

// KeepsToItself reports whether c is taken to touch nothing but its arguments.
func (c *Callee) KeepsToItself() bool {
	return c.Protocol != nil || protocol.IsTransfer(c.Method) || c.Method == "Close"
}

// Refines reports whether c says at least as much as the interface method that it implements.
func (c *Callee) Refines(method *Callee) bool {
	return !method.Func.Mentions(0) && (c.Func != nil || method.Func == nil)
}

// Fork returns an Inferrer that knows what s has found so far, and can be used
// beside it. It finds other packages' summaries with imported.
func (s *Inferrer) Fork(imported func(name string) *Summary) *Inferrer {
	fork := New(s.protocols, s.inferred, imported)
	fork.summaries, fork.holds = maps.Clone(s.summaries), maps.Clone(s.holds)
	return fork
}

// Code writes or reads s.
func (s *Summary) Code(c *wire.Codec) {
	wire.Int(c, &s.Traits)
	wire.Slice(c, &s.Params, func(c *wire.Codec, p *Param) {
		wire.Int(c, &p.Fate)
		wire.Slice(c, &p.Methods, wire.Text)
	})
}

// Borrows reports whether c only shows its i'th argument, in a call with n.
func (c *Callee) Borrows(i, n int) bool { return c != nil && c.Role == stdlib.Prints && i == n-1 }

// InferredFor returns the protocol that was inferred for t or what it points to, or nil.
func (s *Inferrer) InferredFor(t types.Type) *protocol.Protocol { return s.inferred.ForType(t) }
