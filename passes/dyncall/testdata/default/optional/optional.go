// Package optional tests for nil at one call, and not at another.
package optional

import (
	"errors"
	"io"
	"os"
)

type Gate struct {
	Fare    int
	Journal io.Writer
	Bell    func()
	Alarm   func()
	Counter func()
	Ringing bool
	jammed  bool
	onJam   func()
}

func (g *Gate) OnJam(f func()) { g.onJam = f }

func NewGate() *Gate { return &Gate{onJam: nil} }

func (g *Gate) Jam() {
	if g.jammed = true; g.onJam != nil {
		g.onJam()
	}
}

func (g *Gate) Handler() func() {
	return func() {
		if g.jammed {
			g.onJam() // want `call of g.onJam lacks a nil test`
		}
	}
}

func (g *Gate) Open() {
	if g.Journal != nil {
		g.Journal.Write(nil)
	}
	if g.Bell != nil {
		g.Bell()
	}
	if g.Counter != nil {
		g.Counter()
		g.count()
	}
}

func (g *Gate) count() { g.Counter() }

func (g *Gate) Admit(paid int) {
	if paid < g.Fare {
		g.complain()
	}
	if g.Ringing {
		g.Bell()
	}
}

func (g *Gate) complain() {
	g.Journal.Write(nil) // want `call of g.Journal.Write lacks a nil test: field Journal is tested before the call at optional.go:\d+, and has no default`
}

func (g *Gate) Force() {
	if g.Bell != nil {
		g.Alarm() // want `call of g.Alarm is under the wrong nil test: the test at optional.go:\d+ is of Bell`
	}
}

// The package sees to each of these fields.
type Link struct {
	Log      io.Writer
	Dial     func() io.Closer
	conn     io.Closer
	on, undo func()
}

func (l *Link) Init() error {
	if l.Log == nil {
		l.Log = os.Stderr
	}
	if l.Dial == nil {
		return errors.New("no dialer")
	}
	l.conn = l.Dial()
	return nil
}

func (l *Link) Watch(on, undo func()) { l.on, l.undo = on, undo }

func New() *Link { return &Link{} }

func (l *Link) Reset() {
	l.Log.Write(nil)
	l.conn.Close()
	l.Dial()
}

func (l *Link) Close() {
	if l.Log != nil {
		l.Log.Write(nil)
	}
	if l.conn != nil {
		l.conn.Close()
	}
	if l.on != nil {
		l.undo()
	}
}

type Chore func()

func Idle() Chore { return nil }

func Once(c Chore) {
	if c != nil {
		c()
	}
}

func Maybe(c Chore) {
	if c == nil {
		return
	}
	c()
}

func InOrder(chores ...Chore) {
	for _, c := range chores {
		c() // want `call of c lacks a nil test: a Chore may be nil \(as at optional.go:\d+\)`
	}
}

func Sifted(chores ...Chore) {
	var real []Chore
	for _, c := range chores {
		if c != nil {
			real = append(real, c)
		}
	}
	for _, c := range real {
		c()
	}
}

// A Writer has a buffer of its own unless it has a pool.
type Writer struct {
	pool func([]byte) []byte
	buf  []byte
}

func NewWriter(pool func([]byte) []byte, buf []byte) *Writer { return &Writer{pool: pool, buf: buf} }

func Plain() *Writer { return &Writer{buf: make([]byte, 64)} }

func (w *Writer) Begin() {
	if w.buf == nil {
		w.buf = w.pool(nil)
	}
}

func (w *Writer) End() {
	if w.pool != nil {
		w.buf = w.pool(w.buf)
	}
}

// The only Note without a Text is there to name its type.
type Note struct{ Text io.Reader }

var Types = []any{&Note{}}

func NewNote(text io.Reader) *Note { return &Note{Text: text} }

func (n *Note) Skim() {
	if n.Text != nil {
		n.Text.Read(nil)
	}
}

func (n *Note) Study() { n.Text.Read(nil) }

type Sized interface{ Size() int }

// A Node has a Child once it is built.
type Node struct{ Child Sized }

func (n *Node) Size() int {
	if n.Child != nil {
		return n.Child.Size()
	}
	return 0
}

func (n *Node) Double() int { return 2 * n.Child.Size() }
