// Package store stands for a library that declares nothing.
package store

import (
	"context"
	"errors"
	"io"
	"os"
	"sync"
	"syscall"
)

// A Pin holds a descriptor.
type Pin struct{ fd int }

func Claim(name string) (*Pin, error) {
	fd, err := syscall.Open(name, syscall.O_RDONLY, 0)
	if err != nil {
		return nil, err
	}
	return &Pin{fd}, nil
}

func (p *Pin) Set() error   { _, err := syscall.Write(p.fd, nil); return err }
func (p *Pin) Close() error { return syscall.Close(p.fd) }

// A Board keeps the pins that it hands out.
type Board struct{ pins []*Pin }

func (b *Board) Pin(name string) (*Pin, error) {
	p, err := Claim(name)
	if err != nil {
		return nil, err
	}
	b.pins = append(b.pins, p)
	return p, nil
}

// A Janitor holds a goroutine.
type Janitor struct{ quit, work chan int }

func NewJanitor() *Janitor {
	j := &Janitor{make(chan int), make(chan int)}
	go j.loop()
	return j
}

func NewJanitorUntil(ctx context.Context) *Janitor {
	j := &Janitor{make(chan int), make(chan int)}
	go func() {
		select {
		case <-ctx.Done():
		case <-j.quit:
		}
	}()
	return j
}

func (j *Janitor) loop() {
	for {
		select {
		case <-j.quit:
			return
		case <-j.work:
		}
	}
}

func (j *Janitor) Sweep() { j.work <- 1 }
func (j *Janitor) Stop()  { close(j.quit) }

// Named returns its receiver.
func (j *Janitor) Named(string) *Janitor { return j }

// A Crew stops the janitor that it is made from.
type Crew struct{ j *Janitor }

func (j *Janitor) Crew() Crew { return Crew{j} }
func (c Crew) Stop()          { c.j.Stop() }

// A Tx holds a lock.
type Tx struct{ db *DB }

type DB struct {
	mu     sync.Mutex
	writer *Tx
}

var ErrDone = errors.New("done")

func (db *DB) Begin() (*Tx, error) {
	db.mu.Lock()
	tx := &Tx{db}
	db.writer = tx
	return tx, nil
}

func (tx *Tx) Put() error {
	if tx.db == nil {
		return ErrDone
	}
	return nil
}

func (tx *Tx) Commit() error { return tx.Rollback() }

func (tx *Tx) Rollback() error {
	if tx.db != nil {
		tx.db.mu.Unlock()
		tx.db = nil
	}
	return nil
}

// A Padder holds back output.
type Padder struct {
	w       io.Writer
	pending []byte
}

func NewPadder(w io.Writer) *Padder { return &Padder{w: w} }

func (p *Padder) Write(b []byte) (int, error) {
	p.pending = append(p.pending, b...)
	return len(b), nil
}

func (p *Padder) Close() error { _, err := p.w.Write(p.pending); return err }

// A Sketch is only memory.
type Sketch struct{ points []int }

// NewSketch returns a sketch, which must be closed.
func NewSketch() *Sketch { return &Sketch{} }

func (s *Sketch) Close() { s.points = nil }

// A Log closes the file that it is given, which its maker may do instead.
type Log struct{ f *os.File }

func NewLog(f *os.File) *Log { return &Log{f} }
func (l *Log) Close() error  { return l.f.Close() }

// Nothing in the code of these shows what the server holds for them.
type (
	Server interface{ Send(string) error }
	Lease  struct{ server Server }
	Cursor struct{ server Server }
	Span   interface{ End() }

	Tracer interface {
		// Start begins a span. Every span must be ended.
		Start() Span

		// Current returns the span that is under way, which should not be ended.
		Current() Span
	}
)

// Rent returns a lease. Be sure to call Release on it.
func Rent(s Server) *Lease { return &Lease{s} }

func (l *Lease) Release() { l.server.Send("release") }

func Seek(s Server) *Cursor { return &Cursor{s} }

func (c *Cursor) Close() { c.server.Send("close") }

func (c *Cursor) Next() bool {
	if c.server.Send("next") != nil {
		c.Close()
		return false
	}
	return true
}

func IsEmpty(s Server) bool {
	c := Seek(s)
	defer c.Close()
	return !c.Next()
}

//aliasvet:keeps result
func Shared() *Janitor { return NewJanitor() }
