// Package owners shows what fields and containers owe to the resources in them.
package owners

import (
	"net"
	"net/http"
	"os"
)

type Pool struct {
	conns map[string]net.Conn
	busy  map[string]net.Conn // borrows from conns
	spare []net.Conn
}

func NewPool() *Pool { return &Pool{conns: map[string]net.Conn{}, busy: map[string]net.Conn{}} }

func (p *Pool) Add(addr string) error {
	c, err := net.Dial("tcp", addr)
	if err != nil {
		return err
	}
	p.conns[addr], p.busy[addr] = c, c
	return nil
}

func (p *Pool) AddSpare(addr string) {
	if c, err := net.Dial("tcp", addr); err == nil {
		p.spare = append(p.spare, c)
	}
}

func (p *Pool) Close() {
	for _, c := range p.conns {
		c.Close()
	}
	p.closeSpares()
	p.conns, p.spare = nil, nil
}

func (p *Pool) closeSpares() {
	for _, c := range p.spare {
		c.Close()
	}
}

func (p *Pool) Evict(addr string) {
	if _, ok := p.conns[addr]; ok {
		delete(p.conns, addr) // want `an element of conns is deleted without being closed`
	}
}

func (p *Pool) Reset() {
	clear(p.conns) // want `the elements of conns are cleared without being closed`
	p.spare = nil  // want `the elements of spare are dropped without being closed`
}

func (p *Pool) Idle(addr string) { delete(p.busy, addr) }

func (p *Pool) Take(addr string) net.Conn {
	c := p.conns[addr]
	p.forget(addr)
	return c
}

func (p *Pool) forget(addr string) { delete(p.conns, addr) }

// A Server's connections are closed by the goroutines that serve them.
type Server struct{ conns map[int]net.Conn }

func (s *Server) Accept(l net.Listener, id int) {
	if c, err := l.Accept(); err == nil {
		s.conns[id] = c
		go func() {
			defer c.Close()
			c.Write(nil)
		}()
	}
}

func (s *Server) Forget(id int) { delete(s.conns, id) }

func (s *Server) Close() {
	for _, c := range s.conns {
		c.Close()
	}
}

type Log struct {
	file       *os.File
	size, most int
}

func NewLog(name string) (*Log, error) {
	f, err := os.Create(name)
	if err != nil {
		return nil, err
	}
	return &Log{file: f}, nil
}

func (l *Log) Close() error { return l.file.Close() }

func (l *Log) Rotate(name string) (err error) {
	if l.size > l.most {
		l.file, err = os.Create(name) // want `file is replaced without being closed`
	}
	return err
}

func (l *Log) Reopen(name string) error {
	l.Close()
	return l.open(name)
}

func (l *Log) open(name string) (err error) {
	l.file, err = os.Create(name)
	return err
}

// A Tape is opened on demand.
type Tape struct{ file *os.File }

func (t *Tape) Open() (err error) {
	t.file, err = os.Open("tape")
	return err
}

func (t *Tape) Close() error { return t.file.Close() }

func (t *Tape) Eject() {
	t.file = nil // want `file is set to nil without being closed`
}

func (t *Tape) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	t.Open() // want `file is replaced without being closed each time this repeats \(by the assignment at dropped.go:\d+\)`
}

func (t *Tape) ServeLazily(w http.ResponseWriter, r *http.Request) {
	if t.file == nil {
		t.Open()
	}
}
