package protocol

import "slices"

// A Func is what a function does beyond its effect on a receiver.
type Func struct {
	Opens  []Opening
	Calls  []Call
	Copies []Copy
}

// These stand in for the number of an argument or a result.
const (
	Receiver = -1 // as a result: the receiver is opened
	Global   = -2 // the field names a variable of the library
)

// Pseudo-fields relate objects in ways that no field does.
const (
	Origin  = "#origin"  // the object that a value was read out of
	Owner   = "#owner"   // the transaction that a statement ends with, if any
	Context = "#context" // what cancels a context, a request or a query
)

// An Opening is a resource among a function's results. If the function also
// returns an error, the resource exists only when that is nil.
type Opening struct {
	Result   int
	Field    string // of the result, if the resource lies there
	Embedded bool   // Field is, so the result has the resource's methods
	Protocol *Protocol
	Free     bool // the caller need not close it

	// ByTarget is for an interface method, some of whose implementations leave no
	// duty. The caller has one only if the call is seen to reach another.
	ByTarget bool

	// Closer, if set, names a function that closes the resource. The result is
	// that function, with the resource as its last argument.
	Closer string

	Tie  Tie
	Arg  int    // what it is tied to
	From string // the pseudo-field of Arg that it is tied to, if not to Arg itself

	Kept bool   // its maker has, or had, a reference to it too, but leaves it to the caller
	Why  string // what it was inferred from
}

// A Tie is how a new resource depends on an argument.
type Tie uint8

const (
	Untied   Tie = iota
	Over         // it reads or writes through the argument
	Buffered     // likewise, but it takes a bufio.Writer as its own buffer
	Within       // it ends when the argument is closed
	Latest       // likewise, or when the argument makes the next one
)

// Wraps reports whether the resource reads or writes through the argument.
func (t Tie) Wraps() bool { return t == Over || t == Buffered }

// A Call is a method that a function calls on an argument, or on its field. Of
// several global variables, separated by spaces, the first that is set counts.
type Call struct {
	Arg    int
	Field  string
	Method string
	If     int // a boolean argument that must be true, unless zero
}

// A Copy puts an argument, or its field, in a field of the first result.
type Copy struct {
	Field  string
	Global bool // Field names a variable of the library instead
	Arg    int
	From   string
}

// Mentions reports whether f accounts for all that happens to an argument.
func (f *Func) Mentions(arg int) bool {
	return f != nil && (slices.ContainsFunc(f.Opens, func(o Opening) bool { return o.Tie != Untied && o.Arg == arg }) ||
		slices.ContainsFunc(f.Calls, func(c Call) bool { return c.Arg == arg }) ||
		slices.ContainsFunc(f.Copies, func(c Copy) bool { return c.Arg == arg }))
}

// IsEventful reports whether f may start or end the life of a resource, or put
// one in a new object.
func (f *Func) IsEventful() bool {
	return f != nil && (len(f.Opens) > 0 ||
		slices.ContainsFunc(f.Calls, func(c Call) bool { return !IsTransfer(c.Method) }) ||
		slices.ContainsFunc(f.Copies, func(c Copy) bool { return !c.Global && c.Field != Context }))
}
