package effect

import (
	"encoding/binary"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// A Table holds encoded summaries by name. Tables can be concatenated.
// A summary is decoded only when it is needed.
type Table []byte

const (
	version    = 1
	maxClosure = 2  // closures within closures that a table describes
	maxSteps   = 12 // in a cause
)

// ErrDamaged is the error for a table that this version did not write.
var ErrDamaged = errors.New("effect summaries are damaged or from another version of aliasvet")

// Export adds the summary of fn to t, unless it tells an importer nothing.
func (in *Inferrer) Export(t Table, fn *ssa.Function) Table {
	s := *in.Of(fn)
	if in.Library {
		if s.Opaque {
			return t
		}
		s.Traits = in.libraryTraits(fn, &s)
	}
	e := encoder{in: in, fset: fn.Prog.Fset}
	e.summary(&s, 0)
	return t.with(Key(fn.Object().(*types.Func)), e.buf)
}

// Key returns the name of fn in a table: its full name without type parameters.
func Key(fn *types.Func) string {
	name := fn.FullName()
	if start := strings.IndexByte(name, '['); start >= 0 {
		return name[:start] + name[strings.LastIndexByte(name, ']')+1:]
	}
	return name
}

// Promise adds to t that an interface method is promised to be pure.
func (t Table) Promise(method *types.Func) Table {
	var e encoder
	e.summary(&Summary{Traits: Promised}, 0)
	return t.with(Key(method), e.buf)
}

func (t Table) with(name string, summary []byte) Table {
	e := encoder{buf: t}
	e.int(version)
	e.string(name)
	e.string(string(summary))
	return e.buf
}

// An Entry is an encoded summary.
type Entry []byte

// Index adds the entries of t to index.
func (t Table) Index(index map[string]Entry) error {
	d := decoder{buf: t}
	for len(d.buf) > 0 {
		d.check(d.int() == version)
		if name, entry := d.bytes(), d.bytes(); d.err == nil {
			index[string(name)] = entry
		}
	}
	return d.err
}

// Decode returns the summary in e.
func (e Entry) Decode() (*Summary, error) {
	d := decoder{buf: e}
	s := d.summary(0)
	if d.check(len(d.buf) == 0); d.err != nil {
		return nil, d.err
	}
	return s, nil
}

type encoder struct {
	in   *Inferrer
	fset *token.FileSet
	buf  []byte
}

func (e *encoder) int(n int)       { e.buf = binary.AppendUvarint(e.buf, uint64(n)) }
func (e *encoder) string(s string) { e.int(len(s)); e.buf = append(e.buf, s...) }
func (e *encoder) loc(l Loc)       { e.int(l.Object); e.string(string(l.Path)) }

func (e *encoder) bool(b bool) bool {
	if b {
		e.int(1)
	} else {
		e.int(0)
	}
	return b
}

func (e *encoder) refs(refs []Ref) {
	e.int(len(refs))
	for _, r := range refs {
		e.string(string(r.At))
		e.loc(r.To)
	}
}

func (e *encoder) summary(s *Summary, depth int) {
	e.string(s.Name)
	e.int(s.Params)
	e.int(int(s.Traits))
	e.cause(s.Effect)
	e.bool(s.Opaque)
	e.int(len(s.Objects))
	for _, o := range s.Objects {
		e.object(o, depth)
	}
	e.refs(s.Result)
	e.int(len(s.Accesses))
	for _, a := range s.Accesses {
		e.int(int(a.Mode))
		e.loc(a.Loc)
		e.cause(a.Cause)
	}
	e.int(len(s.Calls))
	for _, c := range s.Calls {
		e.string(c.Method)
		e.bool(c.Trusted)
		e.int(c.Target)
		e.int(c.Result)
		e.cause(c.Cause)
		e.int(len(c.Args))
		for _, a := range c.Args {
			e.refs(a)
		}
	}
}

func (e *encoder) object(o Object, depth int) {
	e.int(int(o.Kind))
	e.refs(o.Stored)
	switch o.Kind {
	case Param:
		e.int(o.Param)
	case Loaded, Deep:
		e.loc(o.From)
	case Global:
		e.string(o.Name)
	case Fresh:
		e.bool(o.Grown)
		if o.typ != nil {
			o.Name = typeName(o.typ)
		}
		e.string(o.Name)
		if o.fn != nil && depth < maxClosure {
			o.summary = e.in.Of(o.fn)
		}
		if e.bool(o.summary != nil && !o.summary.Opaque && depth < maxClosure) {
			e.summary(o.summary, depth+1)
		}
	}
}

// typeName returns the name that t has in those of its methods, or "".
func typeName(t types.Type) string {
	star := ""
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		star, t = "*", ptr.Elem()
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() == nil || named.Obj().Parent() != named.Obj().Pkg().Scope() {
		return ""
	}
	return star + named.Obj().Pkg().Path() + "." + named.Obj().Name()
}

// cause writes the steps of c. Of a library's, users need none.
func (e *encoder) cause(c *Cause) {
	if !e.bool(c != nil) {
		return
	}
	e.bool(c.Dynamic)
	for n := 0; c != nil && !e.in.Library; c, n = c.Next, n+1 {
		if n < maxSteps || c.Next == nil {
			e.bool(true)
			e.string(c.What)
			e.string(c.Where(e.fset))
		}
	}
	e.bool(false)
}

// Where returns the place of c as "file.go:12", or "" if it has none.
func (c *Cause) Where(fset *token.FileSet) string {
	if !c.Pos.IsValid() {
		return c.Line
	}
	posn := fset.Position(c.Pos)
	return fmt.Sprintf("%s:%d", filepath.Base(posn.Filename), posn.Line)
}

// A decoder reads zeros after its first error.
type decoder struct {
	buf     []byte
	err     error
	objects int // in the summary being read
}

func (d *decoder) check(ok bool) {
	if !ok {
		d.buf, d.err = nil, ErrDamaged
	}
}

func (d *decoder) int() int {
	n, size := binary.Uvarint(d.buf)
	if d.check(size > 0 && n < 1<<30); d.err != nil {
		return 0
	}
	d.buf = d.buf[size:]
	return int(n)
}

func (d *decoder) below(limit int) int {
	n := d.int()
	if d.check(n < limit); d.err != nil {
		return 0
	}
	return n
}

func (d *decoder) count() int { return d.below(len(d.buf)) }
func (d *decoder) bool() bool { return d.below(2) == 1 }

func (d *decoder) bytes() []byte {
	n := d.int()
	if d.check(n <= len(d.buf)); d.err != nil {
		return nil
	}
	b := d.buf[:n:n]
	d.buf = d.buf[n:]
	return b
}

func (d *decoder) string() string    { return string(d.bytes()) }
func (d *decoder) loc(limit int) Loc { return Loc{d.below(limit), Path(d.string())} }

func (d *decoder) refs() (refs []Ref) {
	for range d.count() {
		refs = append(refs, Ref{Path(d.string()), d.loc(d.objects)})
	}
	return refs
}

func (d *decoder) summary(depth int) *Summary {
	s := &Summary{Name: d.string(), Params: d.int(), Traits: Traits(d.int()), Effect: d.cause("may have side effects"), Opaque: d.bool()}
	d.check(depth <= maxClosure && (s.Effect != nil || !s.Opaque))
	objects := d.count()
	for i := range objects {
		d.objects = objects
		s.Objects = append(s.Objects, d.object(i, depth))
	}
	d.objects = objects
	s.Result = d.refs()
	for range d.count() {
		a := Access{Mode(d.below(int(Read) + 1)), d.loc(objects), d.cause("changes its argument")}
		d.check(a.Cause != nil || a.Mode > Append)
		s.Accesses = append(s.Accesses, a)
	}
	for range d.count() {
		c := Call{Callee: Callee{d.string(), d.bool()}, Target: d.below(objects), Result: d.below(objects), Cause: d.cause("makes a call whose target is unknown")}
		d.check(c.Cause != nil)
		for range d.count() {
			c.Args = append(c.Args, d.refs())
		}
		s.Calls = append(s.Calls, c)
	}
	return s
}

func (d *decoder) object(index, depth int) Object {
	o := Object{Kind: Kind(d.below(int(World) + 1)), Stored: d.refs()}
	switch o.Kind {
	case Param:
		o.Param = d.int()
	case Loaded, Deep:
		o.From = d.loc(index)
	case Global:
		o.Name = d.string()
	case Fresh:
		if o.Grown, o.Name = d.bool(), d.string(); d.bool() {
			o.summary = d.summary(depth + 1)
		}
	}
	return o
}

// cause reads a cause, which is just what if it has no steps.
func (d *decoder) cause(what string) *Cause {
	if !d.bool() {
		return nil
	}
	dynamic := d.bool()
	var first *Cause
	for next := &first; d.bool(); next = &(*next).Next {
		*next = &Cause{What: d.string(), Line: d.string(), Dynamic: dynamic}
	}
	if first == nil {
		return &Cause{What: what, Dynamic: dynamic}
	}
	return first
}
