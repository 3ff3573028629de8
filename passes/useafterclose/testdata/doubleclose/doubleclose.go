// Two closes of one channel, and the ways to pick one of them.
package doubleclose

import (
	"context"
	"io"
	"sync"
	"sync/atomic"
)

type ride struct{ over chan struct{} }

type Depot struct{ rides sync.Map }

func (d *Depot) Hire(ctx context.Context, bike string) {
	r := &ride{make(chan struct{})}
	d.rides.Store(bike, r)
	defer d.rides.Delete(bike)
	select {
	case <-ctx.Done():
		close(r.over)
	case <-r.over:
	}
}

func (d *Depot) Shut() {
	d.rides.Range(func(_, v any) bool {
		close(v.(*ride).over) // want `^v.\(\*ride\).over may be closed twice: here, in Shut, and at doubleclose.go:21, in Hire$`
		return true
	})
}

type Auction struct{ bidders []chan int }

func (a *Auction) Follow() { a.bidders = append(a.bidders, make(chan int)) }

func (a *Auction) Sell() {
	for _, ch := range a.bidders {
		close(ch)
	}
}

func (a *Auction) Archive() {
	for _, ch := range a.bidders {
		close(ch) // want `ch may be closed twice: here, in Archive, and at .* in Sell`
	}
}

type Conn struct{ done chan struct{} }

func Open(r io.Reader) *Conn {
	c := &Conn{make(chan struct{})}
	go func() {
		io.Copy(io.Discard, r)
		c.Close()
	}()
	return c
}

func (c *Conn) Close() {
	close(c.done) // want `c.done may be closed twice`
}

type trip struct{ over chan struct{} }

type Claimed struct{ trips sync.Map }

func (c *Claimed) Hire(ctx context.Context, bike string) {
	t := &trip{make(chan struct{})}
	c.trips.Store(bike, t)
	<-ctx.Done()
	if _, mine := c.trips.LoadAndDelete(bike); mine {
		close(t.over)
	}
}

func (c *Claimed) Shut(bike string) {
	if v, mine := c.trips.LoadAndDelete(bike); mine {
		close(v.(*trip).over)
	}
}

type Guarded struct {
	once       sync.Once
	swapped    atomic.Bool
	mu         sync.Mutex
	flag       bool
	a, b, c, d chan struct{}
}

func NewGuarded(ctx context.Context) *Guarded {
	g := &Guarded{a: make(chan struct{}), b: make(chan struct{}), c: make(chan struct{}), d: make(chan struct{})}
	context.AfterFunc(ctx, func() { g.Close() })
	return g
}

func (g *Guarded) Close() {
	g.once.Do(func() { close(g.a) })
	if g.swapped.CompareAndSwap(false, true) {
		close(g.b)
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if !g.flag {
		close(g.c)
		g.flag = true
	}
	select {
	case <-g.d:
	default:
		close(g.d)
	}
}

func EitherPlace(work func()) <-chan struct{} {
	done := make(chan struct{})
	if work == nil {
		close(done)
	} else {
		go func() { work(); close(done) }()
	}
	return done
}

// Its user calls one method or the other.
type Promise struct{ settled chan struct{} }

func NewPromise() *Promise  { return &Promise{make(chan struct{})} }
func (p *Promise) Resolve() { close(p.settled) }
func (p *Promise) Reject()  { close(p.settled) }

// Its user calls Run, or has Start do so.
type Job struct{ quit, done chan struct{} }

func NewJob() *Job    { return &Job{make(chan struct{}), make(chan struct{})} }
func (j *Job) Start() { go j.Run() }
func (j *Job) Run()   { <-j.quit; close(j.done) }

type Session struct{ onError func() }

func Serve(onError func()) *Session {
	s := &Session{onError}
	go func() { s.onError() }()
	return s
}

func (s *Session) Write() { s.onError() }
