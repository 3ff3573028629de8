package owners

import (
	"net"
	"os"
)

type Walker struct{ file *os.File }

func (w *Walker) ClosesEach(names []string) (err error) {
	for _, name := range names {
		if w.file, err = os.Open(name); err != nil {
			return err
		}
		w.file.Close()
	}
	return nil
}

func (w *Walker) ClosesNone(names []string) (err error) {
	for _, name := range names {
		if w.file, err = os.Open(name); err != nil { // want `w.file is not closed before the next iteration`
			return err
		}
	}
	return nil
}

func (w *Walker) OpensUnseen(open func() *os.File) {
	for {
		w.file = open() // want `file is replaced without being closed each time this repeats`
	}
}

func (w *Walker) Retries() (err error) {
	for {
		if w.file, err = os.Open("a"); !os.IsTimeout(err) {
			return err
		}
	}
}

func (w *Walker) Clone() *Walker {
	clone := *w
	clone.file = nil
	return &clone
}

var count int

func note() { count++ }

func (w *Walker) Forget() {
	note()
	w.file = nil // want `file is set to nil without being closed`
}

// A Runner closes its connection where it opens it.
type Runner struct {
	conn net.Conn
	done chan struct{}
}

func (r *Runner) Close() { close(r.done) }

func (r *Runner) Run() {
	r.conn, _ = net.Dial("tcp", "")
	defer r.conn.Close()
	<-r.done
}

// An Editor's current file is one of all that it has.
type Editor struct {
	all     []*os.File
	current *os.File
}

func (e *Editor) Select(i int)  { e.current = e.all[i] }
func (e *Editor) Deselect()     { e.current = nil }
func (e *Editor) CloseCurrent() { e.current.Close() }

type codec struct{ conn net.Conn }

func (c *codec) Close() error { return c.conn.Close() }

// A Client's connection is closed through its codec.
type Client struct {
	conn  net.Conn
	codec *codec
}

func (c *Client) Dial() (err error) {
	if c.conn, err = net.Dial("tcp", ""); err != nil {
		return err
	}
	if _, err := c.conn.Write(nil); err != nil {
		c.conn.Close()
		return err
	}
	c.codec = &codec{c.conn}
	return nil
}

func (c *Client) Close() {
	c.codec.Close()
	c.conn = nil
}

type Batch struct{ files []*os.File }

func (b *Batch) Add(name string) {
	if f, err := os.Open(name); err == nil {
		b.files = append(b.files, f)
	}
}

func (b *Batch) Discard() {
	b.files = b.files[:0] // want `the elements of files are dropped`
}

func (b *Batch) Close() {
	for _, f := range b.files {
		f.Close()
	}
}

type Session struct{ conn net.Conn }

var sessions []*Session

func (s *Session) dial() (err error) {
	s.conn, err = net.Dial("tcp", "")
	return err
}

// The error that dial returns is not what holds the connection.
func Serve() {
	for {
		s := new(Session)
		sessions = append(sessions, s)
		if err := s.dial(); err == nil {
			go func() { s.conn.Close() }()
		}
	}
}
