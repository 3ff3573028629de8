// Values keep their types through containers, and containers stay apart.
package main

import (
	"container/heap"
	"container/list"
	"container/ring"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
)

type job struct{ id int }

type stack struct{ items []any }

func newStack() *stack      { return &stack{} }
func (s *stack) push(v any) { s.items = append(s.items, v) }
func (s *stack) pop() any   { return s.items[len(s.items)-1] }

type queue struct{ in *stack }

func newQueue() *queue     { return &queue{in: newStack()} }
func (q *queue) put(v any) { q.in.push(v) }
func (q *queue) get() any  { return q.in.pop() }

func nested() {
	names, jobs := newQueue(), newQueue()
	names.put("a")
	jobs.put(&job{})
	_ = names.get().(string)
	_ = jobs.get().(*job)
	_ = jobs.get().(job) // want `always panics: jobs.get\(\) holds \*job \(stored at main.go:\d+\), never job`
}

func lists() {
	a, b := list.New(), list.New()
	a.PushBack(1)
	b.PushBack("x")
	for e := a.Front(); e != nil; e = e.Next() {
		_ = e.Value.(int)
	}
	for e := b.Front(); e != nil; e = e.Next() {
		_ = e.Value.(int) // want `e.Value holds string`
	}
	_ = b.Remove(b.Back()).(int) // want `holds string`

	r := ring.New(3)
	r.Value = 1.5
	r.Do(func(v any) {
		if v != nil {
			_ = v.(int) // want `v holds float64`
		}
	})
}

type jobHeap []*job

func (h jobHeap) Len() int           { return len(h) }
func (h jobHeap) Less(i, j int) bool { return h[i].id < h[j].id }
func (h jobHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *jobHeap) Push(v any)        { *h = append(*h, v.(*job)) }
func (h *jobHeap) Pop() any          { return (*h)[0] }

type valueHeap struct{ jobHeap }

func (h *valueHeap) Push(v any) { h.jobHeap = append(h.jobHeap, v.(*job)) } // want `v holds job`

func heaps() {
	h := &jobHeap{}
	heap.Push(h, &job{})
	_ = heap.Pop(h).(job) // want `holds \*job`
	heap.Push(&valueHeap{}, job{})
}

type server struct {
	sessions, counts sync.Map
	config           atomic.Value
}

func synchronized() {
	s := new(server)
	s.sessions.Store("a", &job{})
	s.counts.Store(1, 2)
	if v, ok := s.sessions.Load("a"); ok {
		_ = v.(*job)
	}
	if v, ok := s.counts.Load(1); ok {
		_ = v.(int64) // want `v holds int`
	}
	s.sessions.Range(func(k, v any) bool {
		return k.(int) > 0 // want `k holds string`
	})
	old, _ := s.counts.LoadOrStore(2, 3)
	_ = old.(int)
	s.config.Store(job{})
	_ = s.config.Load().(*job) // want `holds job`
}

var buffers = sync.Pool{New: func() any { return new(job) }}

func pooled() {
	buffers.Put(buffers.Get().(*job))
}

func channels() {
	events := make(chan any, 1)
	go func() { events <- job{} }()
	select {
	case e := <-events:
		_ = e.(*job) // want `e holds job`
	default:
	}
}

func generic() {
	values := slices.Clone([]any{1, 2})
	for v := range slices.Values(values) {
		_ = v.(string) // want `v holds int`
	}
	byName := map[string]any{"a": 1.5}
	for _, v := range slices.Collect(maps.Values(byName)) {
		_ = v.(int) // want `v holds float64`
	}
}

type setting struct{ value any }

func (s *setting) Int() int       { return s.value.(int) }
func (s *setting) String() string { return s.value.(string) }

// Each receiver is right for the key that it is looked up by.
func keyed() {
	settings := map[string]*setting{"port": {80}, "host": {"a"}}
	_, _ = settings["port"].Int(), settings["host"].String()
}

func main() {
	for _, f := range []func(){nested, lists, heaps, synchronized, pooled, channels, generic, keyed} {
		f()
	}
}
