// Only a path that can happen counts.
package paths

import (
	"io"
	"os"
	"sync"
	"sync/atomic"
)

func missingReturn(f *os.File, check func() error) {
	if err := check(); err != nil {
		f.Close()
	}
	f.Sync() // want `f is used after it was closed`
}

func sameError(f *os.File, check func() error) {
	err := check()
	if err != nil {
		f.Close()
	}
	if err == nil {
		f.Sync()
	}
}

func flag(f *os.File, n int) {
	closed := false
	if n > 3 {
		f.Close()
		closed = true
	}
	if !closed {
		f.Sync()
	}
}

func arithmetic(f *os.File, n int) {
	if n > 3 {
		f.Close()
	}
	if n < 2 {
		f.Sync()
	}
}

func lastIteration(f *os.File, lines []string) {
	for i, line := range lines {
		f.WriteString(line)
		if i == len(lines)-1 {
			f.Close()
		}
	}
}

func rotation(name string, lines []string) {
	f, _ := os.Create(name)
	for _, line := range lines {
		if line == "" {
			f.Close()
			f, _ = os.Create(name)
		}
		f.WriteString(line)
	}
}

func nilled(f *os.File, done bool) {
	if done {
		f.Close()
		f = nil
	}
	if f != nil {
		f.Sync()
	}
}

type guarded struct {
	mu      sync.Mutex
	f       *os.File
	closed  bool
	stopped atomic.Bool
	done    chan struct{}
	refs    int
}

func (g *guarded) close() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.closed = true
	g.stopped.Store(true)
	close(g.done)
	g.f.Close()
}

func (g *guarded) byFlag() {
	g.mu.Lock()
	defer g.mu.Unlock()
	if !g.closed {
		g.f.Sync()
	}
}

func (g *guarded) byAtomic() {
	if !g.stopped.Load() {
		g.f.Sync()
	}
}

func (g *guarded) err() error {
	select {
	case <-g.done:
		return os.ErrClosed
	default:
		return nil
	}
}

func (g *guarded) byChannel() {
	if g.err() == nil {
		g.f.Sync()
	}
}

func (g *guarded) unguarded() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.f.Sync()
}

func guards(g *guarded) {
	g.close()
	g.byFlag()
	g.byAtomic()
	g.byChannel()
}

func noGuard(g *guarded) {
	g.close()
	g.unguarded() // want `g is used after its file was closed \(by Close at paths.go:\d+, from close at paths.go:\d+\): the call leads to Sync at`
}

func (g *guarded) release() {
	if g.refs--; g.refs == 0 {
		g.f.Close()
	}
}

func counted(f *os.File) {
	g := &guarded{f: f, refs: 2}
	g.release()
	f.Sync()
	g.release()
	f.Sync() // want `f is used after it was closed`
}

func countUnknown(g *guarded) {
	g.release()
	g.f.Sync()
}

func closeAtEOF(f *os.File) error {
	_, err := f.Read(nil)
	if err == io.EOF {
		f.Close()
	}
	return err
}

func untilEOF(f *os.File) {
	for closeAtEOF(f) == nil {
	}
}

type client struct {
	f      *os.File
	redial func()
	hits   int
}

func (c *client) reopen() { c.f, _ = os.Open("a") }

func replacedByHelper(c *client) {
	c.f.Close()
	c.reopen()
	c.f.Sync()
}

func replacedByCallback(c *client) {
	c.f.Close()
	c.redial()
	c.f.Sync()
}

func replacedThroughAlias(c *client, find func() *client, g *os.File) {
	d := find()
	c.f.Close()
	d.f = g
	c.f.Sync()
}

func replacedThroughParameter(c, d *client, g *os.File) {
	c.f.Close()
	d.f = g
	c.f.Sync()
}

var total int

func tally(n int) {
	for range n {
		total++
	}
}

func notReplaced(c *client) {
	c.f.Close()
	tally(c.hits)
	c.f.Sync() // want `c.f is used after it was closed`
}
