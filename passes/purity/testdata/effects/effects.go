// Package effects drops the results of calls that do something. None is reported.
package effects

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"math/rand"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"unsafe"
)

type state struct {
	mu    sync.Mutex
	n     int
	hits  atomic.Int64
	ptr   *int
	table map[string]int
	list  []int
	next  *state
	ch    chan int
	once  sync.Once
}

var total int

func global() int                 { total++; return total }
func (s *state) field() int       { s.n++; return s.n }
func (s state) pointee() state    { *s.ptr = 1; return s }
func (s state) entry() state      { s.table["a"] = 1; return s }
func (s state) element() state    { s.list[0] = 1; return s }
func (s state) deleted() state    { delete(s.table, "a"); return s }
func (s *state) locked() int      { s.mu.Lock(); defer s.mu.Unlock(); return s.n }
func (s *state) counted() int64   { return s.hits.Add(1) }
func (s *state) received() int    { return <-s.ch }
func (s *state) sent() int        { s.ch <- 1; return s.n }
func (s *state) spawned() int     { go func() {}(); return s.n }
func (s *state) lazy() int        { s.once.Do(func() { s.n = 1 }); return s.n }
func (s *state) deferred() int    { defer func() { s.n = 0 }(); return s.n }
func (s *state) shallow() *state  { c := *s; c.table["a"] = 1; return &c }
func (s *state) sorted() []int    { l := s.list; slices.Sort(l); return l }
func (s *state) compacted() []int { return append(s.list[:0], 1) }
func (s *state) punned() int      { *(*uint)(unsafe.Pointer(&s.n)) = 1; return s.n }
func (s *state) reflected() int   { reflect.ValueOf(s.ptr).Elem().SetInt(1); return s.n }
func (s *state) bound() int       { f := s.field; return f() }
func (s *state) printed() int     { fmt.Println(s.n); return s.n }

func (s *state) maybeCloned(clone bool) *state {
	c := *s
	if clone {
		c.table = map[string]int{}
	}
	c.table["a"] = 1
	return &c
}

func (s *state) writtenBeforeClone() *state {
	c := *s
	c.table["a"] = 1
	c.table = map[string]int{}
	return &c
}

func (s *state) last() *state {
	for s.next != nil {
		s = s.next
	}
	s.n = 0
	return s
}

func (s *state) deep(n int) int {
	if n == 0 {
		return s.other(n)
	}
	return s.next.deep(n - 1)
}

func (s *state) other(n int) int {
	if n > 5 {
		return s.deep(n)
	}
	return s.field()
}

func viaFresh(p *int) int {
	holder := struct{ ps []*int }{}
	holder.ps = append(holder.ps, p)
	m := map[string]any{"k": holder}
	for _, v := range m {
		if h, ok := v.(struct{ ps []*int }); ok {
			*h.ps[0] = 1
		}
	}
	return len(m)
}

func link(a, b *state, p *int) { a.ptr = p; *b.ptr = 1 }

func viaAliasedArguments(p *int) int {
	s := &state{ptr: new(int)}
	link(s, s, p)
	return s.n + 1
}

func viaCallbackResult(get func() *int) int { *get() = 1; return total + 1 }

func viaCallbackArgument(fill func(*state)) int {
	s := new(state)
	fill(s)
	*s.ptr = 1
	return s.n
}

func viaIterator(seq iter.Seq[*state]) int {
	var found *state
	for s := range seq {
		found = s
	}
	found.n = 1
	return found.n
}

func first[T any](xs []T) T { return xs[0] }

func viaGeneric(ss []state) int { *first(ss).ptr = 1; return len(ss) + 1 }

func viaBoxedGeneric[T any](x T) int {
	if s, ok := any(x).(*state); ok {
		s.n++
	}
	return total + 1
}

type noisy struct{ calls *int }

func (n noisy) String() string { *n.calls++; return "noisy" }

func label(x any) string { return fmt.Sprint("<", x, ">") }

func calls(s *state, p *int, w io.Writer, buf *bytes.Buffer, x fmt.Stringer, f func() int) {
	global()
	s.field()
	s.pointee()
	s.entry()
	s.element()
	s.deleted()
	s.locked()
	s.counted()
	s.received()
	s.sent()
	s.spawned()
	s.lazy()
	s.deferred()
	s.shallow()
	s.sorted()
	s.compacted()
	s.punned()
	s.reflected()
	s.bound()
	s.printed()
	s.maybeCloned(false)
	s.writtenBeforeClone()
	s.last()
	s.deep(3)
	viaFresh(p)
	viaAliasedArguments(p)
	viaCallbackResult(func() *int { return p })
	viaCallbackArgument(func(s *state) { s.ptr = p })
	viaIterator(slices.Values([]*state{s}))
	viaGeneric([]state{{ptr: p}})
	viaBoxedGeneric(s)
	label(noisy{p})
	label([]noisy{{p}})
	label(x)
	f()
	strings.Map(func(r rune) rune { *p++; return r }, "abc")
	fmt.Fprintf(w, "%d", 1)
	fmt.Fprintf(buf, "%d", 1)
	buf.Next(1)
	rand.Intn(6)
	os.Remove("x")
}

func Entry(x fmt.Stringer, f func() int, w io.Writer, s *state, p *int) { calls(s, p, w, nil, x, f) }

func intoSpareCapacity(out *[8]byte, xs []byte) []byte {
	binary.BigEndian.AppendUint32(out[:0], 1)
	strconv.AppendInt(xs[:1], 1, 10)
	buf := make([]byte, 0, 8)
	strconv.AppendInt(buf, 7, 10)
	return buf[:1]
}

func countsLocally(s string) int {
	n := 0
	strings.IndexFunc(s, func(rune) bool { n++; return false })
	return n
}

var pool = sync.Pool{New: func() any { return new(state) }}

func release(s *state) { pool.Put(s) }

func warmPool() {
	pool.Get()
	release(new(state))
}
