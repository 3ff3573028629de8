package solve

import "github.com/aliasvet/aliasvet/internal/constraint"

// A Policy decides which calls of a function are analyzed apart, and which of
// the objects made at one place. Any choice is sound.
type Policy interface {
	// ByReceiver reports whether Context is to be asked about each receiver of a
	// method or closure in turn, rather than once for the call.
	ByReceiver(callee *Instance) bool

	// Context returns the context in which a callee runs.
	Context(cs *Contexts, req Request) *Context

	// Heap returns the context of the object made at a site.
	Heap(cs *Contexts, site Site) *Context
}

// A Request describes a call to a [Policy].
type Request struct {
	Site   // zero if the caller is unseen code
	Callee *Instance

	// Element stands for the receiver, if the call is split by receiver.
	// Receiver is its object, unless it is nil or unknown.
	Element  Element
	Receiver *Object
}

// Caller returns the context of the caller.
func (req *Request) Caller() *Context {
	if req.Frame == nil {
		return nil
	}
	return req.Frame.Context
}

// An Element is a call site, which has only an Op, or a receiver, which has a
// Loc: counted from 1 within what Op makes, or absolute if there is no Op.
type Element struct {
	Op  *constraint.Op
	Loc Loc
}

// A Context is a string of elements, the most recent first. The empty one is
// nil, and equal ones are equal pointers.
type Context struct {
	Head Element
	Tail *Context
}

// Has reports whether e occurs in c.
func (c *Context) Has(e Element) bool {
	for ; c != nil; c = c.Tail {
		if c.Head == e {
			return true
		}
	}
	return false
}

// Contexts interns contexts.
type Contexts struct {
	all    map[Context]*Context
	cloned int // ops in all frames but the first of each instance
}

// Push returns the first k elements of head followed by tail.
func (cs *Contexts) Push(head Element, tail *Context, k int) *Context {
	if k <= 0 {
		return nil
	}
	key := Context{head, cs.Limit(tail, k-1)}
	c := cs.all[key]
	if c == nil {
		if cs.all == nil {
			cs.all = make(map[Context]*Context)
		}
		c = new(key)
		cs.all[key] = c
	}
	return c
}

// Limit returns the first k elements of c.
func (cs *Contexts) Limit(c *Context, k int) *Context {
	rest := c
	for i := 0; i < k && rest != nil; i++ {
		rest = rest.Tail
	}
	if rest == nil {
		return c
	}
	return cs.Push(c.Head, c.Tail, k)
}

// Insensitive is the policy without contexts.
type Insensitive struct{}

func (Insensitive) ByReceiver(*Instance) bool           { return false }
func (Insensitive) Context(*Contexts, Request) *Context { return nil }
func (Insensitive) Heap(*Contexts, Site) *Context       { return nil }
