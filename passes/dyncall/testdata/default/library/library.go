// Package library shows what can be proved while the importers are unknown.
package library

import "os"

type Client struct {
	OnRetry func()
	encode  func() string
	decode  func() string
	clock   func() int
}

type Option func(*Client)

func WithClock(f func() int) Option { return func(c *Client) { c.clock = f } }

func New(options ...Option) *Client {
	c := &Client{encode: func() string { return "" }}
	for _, option := range options {
		option(c)
	}
	return c
}

func (c *Client) Do() string {
	c.OnRetry()
	c.clock()
	return c.encode() + c.decode() // want `field decode of Client is never set`
}

type Plain struct{ notify func() }

func (p *Plain) Run() { p.notify() } // want `field notify of Plain is never set`

// Job is exported, but only the package makes one.
type Job struct{ step func() }

func (j *Job) Run() { j.step() }

func RunJob() { (&Job{step: func() {}}).Run() }

var Exported, unexported func()

func Call() {
	Exported()
	unexported() // want `variable unexported is never set`
}

func divide(n int, onZero func()) {
	if n%2 == 0 {
		onZero()
	}
}

func must(f func()) { f() }

func save(name string, done func()) error {
	if _, err := os.Stat(name); err != nil {
		return err
	}
	done()
	return nil
}

func watch(events chan int, handle func(int)) {
	go func() {
		for {
			handle(<-events)
		}
	}()
}
