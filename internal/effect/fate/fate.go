// Package fate computes a cheap, flow-insensitive account of what a function
// may do with its parameters. The typestate engine uses it wherever following
// a function's paths would cost too much, which is for most of a program's
// dependencies.
//
// A summary follows each parameter forward through the instructions that refer
// to it, and does not tell the parameter from what it holds. It relies on one
// convention: an unknown function that is given a plain reader or writer does
// not close it.
package fate

import (
	"cmp"
	"go/types"
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/protocol/infer"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// A Summary is what a function may do.
type Summary struct {
	Params []Param // the receiver, the parameters, then the free variables
	Traits Trait
}

// A Trait is a set of properties of a function and what it calls.
type Trait uint8

const (
	WritesShared Trait = 1 << iota // it may write memory that it was not given
	NeverNil                       // its last result is an error that is never nil
	Polls                          // its results depend on atomic variables or channels
)

// A Param is what may happen to a parameter, or to something that it holds.
type Param struct {
	Fate    Set
	Methods []string // called on the parameter itself; sorted
}

// A Set is a set of things that may happen to a parameter.
type Set uint8

const (
	Kept     Set = 1 << iota // stored where it outlives the call, or given to unknown code
	Closed                   // closed
	Written                  // written through
	Returned                 // held by a result
	Used                     // something in it is read, written or sent on, as a resource would be
	Invoked                  // something in it has an unknown method or function called
	Owned                    // it is seen to be stored or closed, rather than just given to unknown code
	Adopted                  // it is Kept only in what the first parameter points to

	Anything = Kept | Closed | Written | Invoked
)

// Param returns the i'th parameter. A nil summary allows anything.
func (s *Summary) Param(i int) Param {
	switch {
	case s == nil:
		return Param{Fate: Anything | Owned}
	case i < len(s.Params):
		return s.Params[i]
	}
	return Param{}
}

// Has reports whether the function is known to have the trait.
func (s *Summary) Has(t Trait) bool { return s != nil && s.Traits&t != 0 }

// A Callee is what is known of the target of a call.
type Callee struct {
	Name     string
	Protocol *protocol.Protocol // of the receiver
	Method   string
	Func     *protocol.Func
	Role     stdlib.Role

	// What has been inferred counts only if nothing is declared or written down.
	Opens    []protocol.Opening
	Inferred *protocol.Protocol // of the receiver

	Body     *ssa.Function // nil unless it can be analyzed here
	Imported *Summary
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

// An Inferrer makes the summaries of one package.
type Inferrer struct {
	protocols *protocol.Set
	inferred  infer.Tables
	imported  func(name string) *Summary
	callees   map[*ssa.Function]*Callee
	methods   map[*types.Func]*Callee
	summaries map[*ssa.Function]*Summary // nil while under way
	holds     map[*types.Named]bool
}

// New returns an Inferrer that finds other packages' summaries with imported.
func New(protocols *protocol.Set, inferred infer.Tables, imported func(name string) *Summary) *Inferrer {
	return &Inferrer{
		protocols: protocols,
		inferred:  inferred,
		imported:  imported,
		callees:   map[*ssa.Function]*Callee{},
		methods:   map[*types.Func]*Callee{},
		summaries: map[*ssa.Function]*Summary{},
		holds:     map[*types.Named]bool{},
	}
}

// Named describes a function of which only the name, and perhaps the signature, is known.
func (s *Inferrer) Named(name string, sig *types.Signature) *Callee {
	c := &Callee{Name: name, Func: cmp.Or(s.protocols.Func(name, sig), stdlib.Func(name)), Imported: s.imported(name)}
	if !strings.Contains(name, "$") { // a literal, method value or method expression
		c.Protocol, c.Method = protocol.ForMethod(name)
	}
	if c.Role = stdlib.RoleOf(name); !c.IsModelled() {
		c.Opens, c.Inferred = s.inferred.Openings(name), s.inferred.Receiver(name)
	}
	return c
}

// Static describes fn.
func (s *Inferrer) Static(fn *ssa.Function) *Callee {
	if origin := fn.Origin(); origin != nil {
		fn = origin
	}
	c := s.callees[fn]
	if c == nil {
		c = s.Named(gotypes.WithoutTypeArgs(fn.String()), fn.Signature)
		if len(fn.Blocks) > 0 {
			c.Body = fn
		}
		s.callees[fn] = c
	}
	return c
}

// Abstract describes an interface method.
func (s *Inferrer) Abstract(method *types.Func) *Callee {
	c := s.methods[method]
	if c == nil {
		c = s.Named(protocol.FuncName(method), method.Signature())
		c.Method = method.Name()
		if c.Func == nil {
			c.Func = stdlib.ForInterface(method)
		}
		s.methods[method] = c
	}
	return c
}

// Callee describes the target of call, or returns nil for that of a function value.
func (s *Inferrer) Callee(call *ssa.CallCommon) *Callee {
	if call.IsInvoke() {
		return s.Abstract(call.Method)
	}
	if fn := call.StaticCallee(); fn != nil {
		return s.Static(fn)
	}
	return nil
}

// Of returns the summary of c, or nil if there is none.
func (s *Inferrer) Of(c *Callee) *Summary {
	if c.Body == nil {
		return c.Imported
	}
	sum, ok := s.summaries[c.Body]
	if !ok {
		s.summaries[c.Body] = nil
		sum = s.infer(c.Body)
		s.summaries[c.Body] = sum
	}
	return sum
}

func (s *Inferrer) infer(fn *ssa.Function) *Summary {
	sum := &Summary{Traits: s.traits(fn)}
	for i, v := range Inputs(fn) {
		var p Param
		if isPointer(v.Type()) || s.CanHold(v.Type()) {
			t := tracer{Inferrer: s, fn: fn, index: i, origin: v}
			t.follow(v, itself)
			p = t.conclude()
		}
		if c := s.Static(fn); i == 0 && c.Inferred != nil {
			p.Fate |= fateOf(c.Inferred.Effect(c.Method))
		}
		sum.Params = append(sum.Params, p)
	}
	for n := len(sum.Params); n > 0 && sum.Params[n-1].Fate == 0 && sum.Params[n-1].Methods == nil; n-- {
		sum.Params = sum.Params[:n-1]
	}
	return sum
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
