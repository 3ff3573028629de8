// Calls that only nil reaches.
package main

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"sort"
	"sync"
	"sync/atomic"
)

type store interface{ Get(key string) string }

type memory struct{}

func (memory) Get(string) string { return "" }

type service struct {
	primary, backup store
	log             func(string)
}

func newService(primary, backup store) *service { return &service{primary: primary} }

func (s *service) read(key string) string {
	if s.primary == nil {
		return ""
	}
	if v := s.primary.Get(key); v != "" {
		return v
	}
	return s.backup.Get(key) // want `call of s.backup.Get always panics: field backup of the service made at main.go:\d+ is never set`
}

func (s *service) check(name string) {
	if _, err := os.Stat(name); err != nil {
		s.log(err.Error()) // want `field log of the service`
	}
}

type handler struct{ store store }

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method != "GET" || r.Header.Get("Token") == "" {
		return
	}
	io.WriteString(w, h.store.Get(r.URL.Path)) // want `field store of handler is never set`
}

type worker struct{ done func() }

func rangeCopy() {
	workers := []worker{{}, {}}
	for _, w := range workers {
		w.done = func() {}
	}
	for i := range workers {
		workers[i].done() // want `field done of the worker`
	}
}

type client struct {
	verbose bool
	trace   func()
	retry   func()
}

type option func(client)

func (c *client) do() {
	if c.verbose {
		c.trace() // want `field trace of the client`
	}
}

func (c *client) wrongField() {
	if c.verbose && c.retry == nil {
		defer c.retry() // want `field retry of the client`
	}
}

func apply(f func(int) int) int { return f(1) } // want `f is never set to anything but the nil at main.go:\d+`

func forgotten() {
	var less func(a, b int) bool
	var done func()
	defer done() // want `always panics: done is never set$`
	xs := []int{2, 1}
	sort.Slice(xs, func(i, j int) bool { return less(xs[i], xs[j]) }) // want `variable less is never set`
}

var (
	once   sync.Once
	lazy   store
	active atomic.Pointer[worker]
)

func shadowedOnce() {
	once.Do(func() {
		lazy := store(memory{})
		lazy.Get("")
	})
	lazy.Get("") // want `variable lazy is never set`
}

func behindAtomic() {
	active.Store(&worker{})
	go active.Load().done() // want `field done of the worker`
}

func pick(name string) (store, error) {
	if name == "" {
		return nil, errors.New("no name")
	}
	return nil, nil
}

func nilWithoutError() {
	if s, err := pick(os.Args[0]); err == nil {
		s.Get("") // want `s is never set to anything but the nil at`
	}
}

type generic[T any] struct{ compare func(a, b T) int }

func (g *generic[T]) min(a, b T) bool { return g.compare(a, b) < 0 } // want `field compare of the generic\[int\]`

var drivers = map[string]func(){}

func open(name string) { drivers[name]() } // want `variable drivers is a map whose elements are never set`

type printer struct{ out io.Writer }

func (p printer) print() { fmt.Fprintln(p.out, "a") } // want `call of fmt.Fprintln always panics: field out of the printer`

type batch struct {
	n, size int
	flush   func()
}

func (b *batch) add() {
	if b.n++; b.n >= b.size {
		b.flush() // want `field flush of the batch`
	}
}

type partial struct{ store }

func lookUp(s store) string { return s.Get("") } // want `when reached from main.go:\d+: the method comes from an embedded interface`

func main() {
	s := newService(memory{}, memory{})
	s.read("a")
	s.check("a")
	http.Handle("/", &handler{})
	rangeCopy()
	c := &client{verbose: true}
	c.do()
	c.wrongField()
	apply(nil)
	forgotten()
	shadowedOnce()
	behindAtomic()
	nilWithoutError()
	fmt.Println(new(generic[int]).min(1, 2))
	open("mem")
	printer{}.print()
	new(batch).add()
	lookUp(memory{})
	lookUp(partial{})
}
