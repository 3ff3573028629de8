// Package sketch computes a cheap, flow-insensitive account of what a function
// may do with its parameters. The typestate engine uses it wherever following
// a function's paths would cost too much, which is for most of a program's
// dependencies.
//
// A sketch follows each parameter forward through the instructions that refer
// to it, and does not tell the parameter from what it holds. It relies on one
// convention: an unknown function that is given a plain reader or writer does
// not close it.
package sketch

import (
	"go/types"
	"strings"

	"github.com/aliasvet/aliasvet/passes/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// A Sketch is what a function may do.
type Sketch struct {
	Params []Param // the receiver, the parameters, then the free variables
	Traits Trait
}

// A Trait is a set of properties of a function and what it calls.
type Trait uint8

const (
	Active    Trait = 1 << iota // it opens or closes a resource
	Meddles                     // it may write memory that it was not given
	NeverNil                    // its last result is an error that is never nil
	StatusBit                   // its results depend on atomic variables or channels
)

// A Param is what may happen to a parameter, or to something that it holds.
type Param struct {
	Fate    Fate
	Methods []string // called on the parameter itself; sorted
}

// A Fate is a set of things that may happen to a parameter.
type Fate uint8

const (
	Kept     Fate = 1 << iota // stored where it outlives the call, or given to unknown code
	Closed                    // closed
	Written                   // written through
	Returned                  // held by a result
	Used                      // something in it is read, written or sent on, as a resource would be
	Invoked                   // something in it has an unknown method or function called
	Owned                     // it is seen to be stored or closed, rather than just given to unknown code
	Adopted                   // it is Kept only in what the first parameter points to

	Anything = Kept | Closed | Written | Invoked
)

// Param returns the i'th parameter. A nil sketch allows anything.
func (s *Sketch) Param(i int) Param {
	switch {
	case s == nil:
		return Param{Fate: Anything | Owned}
	case i < len(s.Params):
		return s.Params[i]
	}
	return Param{}
}

// Has reports whether the function is known to have the trait.
func (s *Sketch) Has(t Trait) bool { return s != nil && s.Traits&t != 0 }

// A Callee is what is known of the target of a call.
type Callee struct {
	Name     string
	Protocol *protocol.Protocol // of the receiver
	Method   string
	Func     *protocol.Func
	Body     *ssa.Function // nil unless it can be analyzed here
	Imported *Sketch
}

// EndsPath reports whether c, with the given results, is a logger's or a test's
// way of not returning. These are often beyond the no-return analysis, behind an
// interface or a configurable hook, and so is a deferred os.Exit. What such a
// function does on its way out, such as closing a log, matters to no caller.
func (c *Callee) EndsPath(results *types.Tuple) bool {
	if c == nil {
		return false
	}
	switch c.Name[strings.LastIndexByte(c.Name, '.')+1:] {
	case "Fatal", "Fatalf", "Fatalln", "Fatalw", "Panic", "Panicf", "Panicln", "FailNow":
		return results.Len() == 0 || !protocol.IsError(results.At(0).Type())
	case "Skip", "Skipf", "SkipNow":
		return c.IsTesting()
	case "Exit":
		return c.Name == "os.Exit"
	}
	return false
}

// IsTesting reports whether c is a method of a test or benchmark.
func (c *Callee) IsTesting() bool {
	return strings.HasPrefix(c.Name, "(*testing.common).") || strings.HasPrefix(c.Name, "(testing.TB).")
}

// A Sketcher makes the sketches of one package.
type Sketcher struct {
	protocols *protocol.Set
	imported  func(name string) *Sketch
	callees   map[*ssa.Function]*Callee
	methods   map[*types.Func]*Callee
	sketches  map[*ssa.Function]*Sketch // nil while under way
	holds     map[*types.Named]bool
}

// New returns a Sketcher that finds other packages' sketches with imported.
func New(protocols *protocol.Set, imported func(name string) *Sketch) *Sketcher {
	return &Sketcher{
		protocols: protocols,
		imported:  imported,
		callees:   map[*ssa.Function]*Callee{},
		methods:   map[*types.Func]*Callee{},
		sketches:  map[*ssa.Function]*Sketch{},
		holds:     map[*types.Named]bool{},
	}
}

// Named describes a function of which only the name, and perhaps the signature, is known.
func (s *Sketcher) Named(name string, sig *types.Signature) *Callee {
	c := &Callee{Name: name, Func: s.protocols.Func(name, sig), Imported: s.imported(name)}
	if !strings.Contains(name, "$") { // a literal, method value or method expression
		c.Protocol, c.Method = protocol.ForMethod(name)
	}
	return c
}

// Static describes fn.
func (s *Sketcher) Static(fn *ssa.Function) *Callee {
	if origin := fn.Origin(); origin != nil {
		fn = origin
	}
	c := s.callees[fn]
	if c == nil {
		c = s.Named(protocol.WithoutTypeArgs(fn.String()), fn.Signature)
		if len(fn.Blocks) > 0 {
			c.Body = fn
		}
		s.callees[fn] = c
	}
	return c
}

// Abstract describes an interface method.
func (s *Sketcher) Abstract(method *types.Func) *Callee {
	c := s.methods[method]
	if c == nil {
		c = s.Named(protocol.FuncName(method), method.Signature())
		c.Method = method.Name()
		if c.Func == nil {
			c.Func = protocol.ForInterface(method)
		}
		s.methods[method] = c
	}
	return c
}

// Callee describes the target of call, or returns nil for that of a function value.
func (s *Sketcher) Callee(call *ssa.CallCommon) *Callee {
	if call.IsInvoke() {
		return s.Abstract(call.Method)
	}
	if fn := call.StaticCallee(); fn != nil {
		return s.Static(fn)
	}
	return nil
}

// Of returns the sketch of c, or nil if there is none.
func (s *Sketcher) Of(c *Callee) *Sketch {
	if c.Body == nil {
		return c.Imported
	}
	sk, ok := s.sketches[c.Body]
	if !ok {
		s.sketches[c.Body] = nil
		sk = s.draw(c.Body)
		s.sketches[c.Body] = sk
	}
	return sk
}

func (s *Sketcher) draw(fn *ssa.Function) *Sketch {
	sk := &Sketch{Traits: s.traits(fn)}
	for i, v := range Inputs(fn) {
		var p Param
		if isPointer(v.Type()) || s.CanHold(v.Type()) {
			t := tracer{Sketcher: s, fn: fn, index: i, origin: v}
			t.follow(v, itself)
			p = t.conclude()
		}
		sk.Params = append(sk.Params, p)
	}
	for n := len(sk.Params); n > 0 && sk.Params[n-1].Fate == 0 && sk.Params[n-1].Methods == nil; n-- {
		sk.Params = sk.Params[:n-1]
	}
	return sk
}

// Inputs returns the parameters of fn followed by its free variables.
func Inputs(fn *ssa.Function) []ssa.Value {
	inputs := make([]ssa.Value, 0, len(fn.Params)+len(fn.FreeVars))
	for _, p := range fn.Params {
		inputs = append(inputs, p)
	}
	for _, v := range fn.FreeVars {
		inputs = append(inputs, v)
	}
	return inputs
}

// Args returns the arguments of call, the receiver first.
func Args(call *ssa.CallCommon) []ssa.Value {
	if call.IsInvoke() {
		return append([]ssa.Value{call.Value}, call.Args...)
	}
	return call.Args
}
