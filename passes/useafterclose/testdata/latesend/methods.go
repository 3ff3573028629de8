package latesend

import "sync"

// Each of these means Send to be safe beside Close.

type Checked struct {
	mu     sync.Mutex
	closed bool
	out    chan int
}

func (c *Checked) Open() { c.out = make(chan int) }

func (c *Checked) Send(n int) {
	c.mu.Lock()
	closed := c.closed
	c.mu.Unlock()
	if !closed {
		c.out <- n // want `send on c.out, in Send, may come after the close at methods.go:\d+, in Close`
	}
}

func (c *Checked) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	close(c.out)
}

// A select statement picks any case that is ready, and a send on a closed channel is.
type Selecting struct {
	done chan struct{}
	out  chan int
}

func NewSelecting() *Selecting { return &Selecting{make(chan struct{}), make(chan int)} }

func (s *Selecting) Send(n int) {
	select {
	case s.out <- n: // want `send on s.out, in Send`
	case <-s.done:
	}
}

func (s *Selecting) Close() {
	close(s.done)
	close(s.out)
}

type Counting struct {
	mu      sync.Mutex
	closed  bool
	sending sync.WaitGroup
	out     chan int
}

func NewCounting() *Counting { return &Counting{out: make(chan int)} }

func (c *Counting) Send(n int) {
	c.mu.Lock()
	if c.closed {
		c.mu.Unlock()
		return
	}
	c.sending.Add(1)
	c.mu.Unlock()
	defer c.sending.Done()
	c.out <- n
}

func (c *Counting) Close() {
	c.mu.Lock()
	c.closed = true
	c.mu.Unlock()
	c.sending.Wait()
	close(c.out)
}
