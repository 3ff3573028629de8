// Package stdlib holds all that is written down about the standard library,
// with one file for each package or family of packages. It knows nothing of the
// analyses that read it.
//
// An entry belongs here if the code hides its meaning, if inference is to start
// from it, or if the checks would be of little use without it under a driver
// that does not analyze the standard library. The tests hold the entries against
// the library's API and against its behavior.
//
// Functions are named as in package protocol.
package stdlib

import (
	"iter"
	"maps"
	"strings"

	"github.com/aliasvet/aliasvet/internal/protocol"
)

var funcs = map[string]*protocol.Func{}

// Func returns what the named function does to resources, or nil.
func Func(name string) *protocol.Func { return funcs[name] }

// Funcs yields all that [Func] knows.
func Funcs() iter.Seq2[string, *protocol.Func] { return maps.All(funcs) }

var sentinels = map[string]*protocol.Protocol{}

// EndedBy returns the protocol of the resources that are closed already when a
// call has returned the named error variable, or nil.
func EndedBy(sentinel string) *protocol.Protocol { return sentinels[sentinel] }

// The tables use these names.
type (
	kind    = protocol.Protocol
	methods = protocol.Methods
	opening = protocol.Opening
	call    = protocol.Call
	copyOf  = protocol.Copy
)

const (
	uses        = protocol.Uses
	closes      = protocol.Closes
	keeps       = protocol.Keeps
	flushes     = protocol.Flushes
	resets      = protocol.Resets
	endsIfFalse = protocol.EndsIfFalse
	endsIfError = protocol.EndsIfError

	release  = protocol.Release
	complete = protocol.Complete
)

// describe gives f to each of names, which share a package or a receiver.
func describe(owner, names string, f protocol.Func) {
	for name := range strings.FieldsSeq(names) {
		funcs[owner+"."+name] = &f
	}
}

// opens describes a function whose first result is a new p.
func opens(p *kind) protocol.Func { return protocol.Func{Opens: []opening{{Protocol: p}}} }

// opensPair describes a function that returns both ends of a pipe.
func opensPair(p *kind, free bool) protocol.Func {
	return protocol.Func{Opens: []opening{{Protocol: p, Free: free}, {Result: 1, Protocol: p, Free: free}}}
}

// wraps describes a function that returns a p which reads or writes through an argument.
func wraps(p *kind, arg int) protocol.Func {
	return protocol.Func{Opens: []opening{{Protocol: p, Tie: protocol.Over, Arg: arg}}}
}

// buffers is wraps for a p that takes a bufio.Writer as its own buffer.
func buffers(p *kind) protocol.Func {
	return protocol.Func{Opens: []opening{{Protocol: p, Tie: protocol.Buffered}}}
}

// advances describes a method that ends the last p that it has returned, and returns the next.
func advances(p *kind) protocol.Func {
	return protocol.Func{Opens: []opening{{Protocol: p, Tie: protocol.Latest}}}
}

// yields describes a method that returns a p which ends with the receiver.
func yields(p *kind) protocol.Func {
	return protocol.Func{Opens: []opening{{Protocol: p, Tie: protocol.Within}}}
}

// calls describes a function that calls methods of its arguments and keeps none.
func calls(c ...call) protocol.Func { return protocol.Func{Calls: c} }

func reads(arg int) call  { return call{Arg: arg, Method: "Read"} }
func writes(arg int) call { return call{Arg: arg, Method: "Write"} }
func takes(arg int) call  { return call{Arg: arg, Method: protocol.Keep} }
