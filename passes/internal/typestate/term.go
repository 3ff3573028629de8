package typestate

import (
	"go/token"
	"strconv"
	"strings"
)

// A term names a value on one path. Terms are interned, so values that must
// alias have the same term. A value made in a loop has a term per iteration.
type term struct {
	shape
	id    int32
	flags flag
}

type shape struct {
	op   op
	n    int32
	name string
	a, b *term
}

type op uint8

const (
	opZero    op = iota // nil, false, 0 or an empty struct
	opConst             // the non-zero constant name
	opParam             // the n'th parameter or free variable
	opGlobal            // the address of the variable name
	opUnknown           // the n'th value made by step a
	opAlloc             // likewise, a new zeroed variable; name is an array's length
	opMade              // likewise, a new object with unknown contents
	opSmudge            // likewise, the contents of memory that unseen code may have written
	opField             // &a.name
	opIndex             // &a[b]
	opLoad              // *a, on entry or as of the smudge b
	opSelect            // a.name, of a struct or tuple
	opSome              // a key of the map a
	opWith              // a, except that its field name is b
	opBox               // an interface holding a, of the type name
	opClosure           // the function name with the tuple a of free variables
	opAppend            // append(a, b)
	opNot               // a is zero
	opEqual             // a == b
	opLess              // a < b
	opLen               // len(a)
	opArith             // a op b, where n is the token
	opIs                // the interface a holds the type name, or has the methods "#M,N"
	numOps
)

type flag uint8

const (
	isInput    flag = 1 << iota // a caller can tell its value
	isHidden                    // it may reflect state that the path does not track
	isMurky                     // it may follow from an error that the path knows to be nil
	isStateful                  // it depends on memory
	isNonZero
	isFixed       // a variable that no unseen code writes
	isHolder      // its type can hold a resource
	isCancellable // a context that this function can cancel

	inherited = isHidden | isMurky | isStateful
)

// Pseudo-fields record how objects are related. No program can write them.
const (
	overField    = "#over"    // what a wrapper reads or writes through
	withinField  = "#within"  // the resource whose end is also this one's
	holdsField   = "#holds"   // what an opaque object was made from
	presentField = "#present" // whether a map entry exists
)

// terms interns the terms of one function.
type terms struct {
	interned   map[shape]*term
	zero, true *term
}

func newTerms() terms {
	ts := terms{interned: map[shape]*term{}}
	ts.zero = ts.intern(shape{op: opZero})
	ts.true = ts.intern(shape{op: opConst, name: "true"})
	return ts
}

func (ts *terms) intern(s shape) *term {
	t := ts.interned[s]
	if t != nil {
		return t
	}
	t = &term{shape: s, id: int32(len(ts.interned))}
	ts.interned[s] = t
	if t.isFresh() {
		if s.op == opSmudge {
			t.flags = isHidden
		}
		return t
	}
	t.flags = isInput
	for _, part := range [...]*term{s.a, s.b} {
		if part != nil {
			t.flags = t.flags&(part.flags|^isInput) | part.flags&inherited
		}
	}
	switch {
	case s.op == opLoad:
		t.flags |= isStateful
	case s.op == opLen:
		t.flags &^= isStateful
	case s.op == opField && strings.HasPrefix(s.name, "#") && s.name != presentField:
		t.flags |= isFixed
	}
	return t
}

// newStep returns a term that stands for one execution of an instruction.
func (ts *terms) newStep() *term {
	return ts.intern(shape{op: opUnknown, n: int32(len(ts.interned))})
}

// fresh returns the n'th value of its kind made by step. All paths that take a
// step together agree on it, which lets them be merged later.
func (ts *terms) fresh(op op, step *term, n int) *term {
	return ts.intern(shape{op: op, a: step, n: int32(n)})
}

func (ts *terms) constant(text string) *term {
	switch text {
	case "0", "false", `""`:
		return ts.zero
	}
	return ts.intern(shape{op: opConst, name: text})
}

func (ts *terms) integer(n int) *term  { return ts.constant(strconv.Itoa(n)) }
func (ts *terms) boolean(b bool) *term { return ts.constant(strconv.FormatBool(b)) }

func (ts *terms) field(base *term, name string) *term {
	return ts.intern(shape{op: opField, a: base.unboxed(), name: name})
}

func (ts *terms) index(base, key *term) *term {
	return ts.intern(shape{op: opIndex, a: base.unboxed(), b: key})
}

func (ts *terms) with(v *term, name string, field *term) *term {
	return ts.intern(shape{op: opWith, a: v, name: name, b: field})
}

func (ts *terms) tuple(elems ...*term) *term {
	t := ts.zero
	for i, elem := range elems {
		t = ts.with(t, strconv.Itoa(i), elem)
	}
	return t
}

// elements returns the elements of a term made by tuple.
func (t *term) elements() []*term {
	if t.op != opWith {
		return nil
	}
	return append(t.a.elements(), t.b)
}

func (ts *terms) selection(v *term, name string) *term {
	for v = v.unboxed(); v.op == opWith; v = v.a {
		if v.name == name {
			return v.b
		}
	}
	switch v.op {
	case opZero:
		return v
	case opLoad:
		return ts.intern(shape{op: opLoad, a: ts.field(v.a, name), b: v.b})
	}
	return ts.intern(shape{op: opSelect, a: v, name: name})
}

func (ts *terms) not(v *term) *term {
	if v.isConstant() {
		return ts.boolean(v == ts.zero)
	}
	return ts.intern(shape{op: opNot, a: v})
}

func (ts *terms) equal(a, b *term) *term {
	if a.op == opBox && b.op == opBox && a.name != b.name {
		return ts.zero
	}
	if a.isConstant() || !b.isConstant() && a.id > b.id {
		a, b = b, a
	}
	switch {
	case b == ts.zero:
		return ts.not(a)
	case b == ts.true:
		return a
	}
	a, b = a.unboxed(), b.unboxed()
	if a == b || a.isConstant() && b.isConstant() {
		return ts.boolean(a == b)
	}
	return ts.intern(shape{op: opEqual, a: a, b: b})
}

func (ts *terms) less(a, b *term) *term {
	m, aKnown := a.integer()
	n, bKnown := b.integer()
	switch {
	case aKnown && bKnown:
		return ts.boolean(m < n)
	case a == ts.zero && b.op == opLen:
		return b
	case a.op == opLen && bKnown && n == 1:
		return ts.not(a)
	}
	return ts.intern(shape{op: opLess, a: a, b: b})
}

func (ts *terms) length(v *term) *term {
	switch {
	case v == ts.zero:
		return v
	case v.op == opAlloc && v.name != "":
		return ts.constant(v.name)
	case v.op == opAppend:
		if n, ok := ts.length(v.a).integer(); ok {
			return ts.integer(n + 1)
		}
	}
	return ts.intern(shape{op: opLen, a: v})
}

func (ts *terms) arith(tok token.Token, a, b *term) *term {
	m, aKnown := a.integer()
	n, bKnown := b.integer()
	if aKnown && bKnown {
		switch tok {
		case token.ADD:
			return ts.integer(m + n)
		case token.SUB:
			return ts.integer(m - n)
		case token.AND:
			return ts.integer(m & n)
		case token.OR:
			return ts.integer(m | n)
		}
	}
	return ts.intern(shape{op: opArith, n: int32(tok), a: a, b: b})
}

func (t *term) is(f flag) bool   { return t.flags&f != 0 }
func (t *term) isConstant() bool { return t.op == opZero || t.op == opConst }
func (t *term) isFresh() bool    { return opUnknown <= t.op && t.op <= opSmudge }
func (t *term) isLocal() bool    { return t.op == opAlloc || t.op == opMade }
func (t *term) isInterior() bool { return t.op == opField || t.op == opIndex }

// isComposite reports whether t is a value made of its operands.
func (t *term) isComposite() bool { return opWith <= t.op && t.op <= opAppend }

func (t *term) mark(f flag) *term {
	if !t.isConstant() {
		t.flags |= f
	}
	return t
}

func (t *term) integer() (int, bool) {
	if t.op != opConst {
		return 0, t.op == opZero
	}
	n, err := strconv.ParseInt(t.name, 10, 32)
	return int(n), err == nil
}

func (t *term) unboxed() *term {
	for t.op == opBox {
		t = t.a
	}
	return t
}

// parent returns the term from which t is reached in one step, or nil.
func (t *term) parent() *term {
	if opField <= t.op && t.op <= opSome {
		return t.a
	}
	return nil
}

func (t *term) root() *term {
	for t.parent() != nil {
		t = t.a
	}
	return t
}

// isShared reports whether callers can see the memory that t is reached from.
func (t *term) isShared() bool { op := t.root().op; return op == opParam || op == opGlobal }

// under reports whether t is v or is reached from it.
func (t *term) under(v *term) bool {
	for t != nil && t != v {
		t = t.parent()
	}
	return t != nil
}

// inside reports whether the address t is a proper part of the variable at addr.
func (t *term) inside(addr *term) bool {
	for ; t.isInterior(); t = t.a {
		if t.a == addr {
			return true
		}
	}
	return false
}
