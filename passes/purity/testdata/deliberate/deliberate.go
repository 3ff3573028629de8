// Package deliberate makes calls that change nothing, on purpose.
package deliberate

import (
	"errors"
	"io"
	"net/netip"
	"strings"
	"testing"
	"time"

	"example.test/deliberate/pin"
)

type nop struct{ err error }

func (nop) Started(int)                 {}
func (nop) Sync() error                 { return errors.New("not supported") }
func (nop) Write(p []byte) (int, error) { return len(p), nil }
func (n *nop) With(string) *nop         { return n }
func (n *nop) Flush() error             { return n.err }

func (n *nop) Close() error {
	if n.err != nil {
		return io.ErrClosedPipe
	}
	return nil
}

const debug = false

func trace(s string) int {
	if debug {
		println(s)
	}
	return len(s) + 1
}

func spin(n int) {
	for n > 0 {
		n--
	}
}

func depth(n int) int {
	if n == 0 {
		return 0
	}
	return depth(n-1) + 1
}

func pinned(id int) int { pin.Worker(id); return id + 1 }

func noOps(n *nop) {
	n.Started(1)
	n.Sync()
	n.Write(nil)
	n.With("a")
	n.Flush()
	n.Close()
	trace("a")
	spin(1000)
	depth(10000)
	pin.Worker(1)
	pin.Slot(1)
	pinned(1)
	pin.Twice(1) // want `does nothing`
}

func port(n int) int {
	if n > 65535 {
		panic("port out of range")
	}
	return n
}

func ports(n int) [2]int  { return [2]int{port(n), port(n + 1)} }
func asText(v any) string { return v.(string) }

func forPanic(v any, s string) {
	ports(80)
	asText(v)
	netip.MustParseAddr(s)
	strings.Repeat(s, 2) // want `does nothing`
}

func at(xs []int, i int) int { return xs[i] }

func inRange(xs []int, i int) (ok bool) {
	defer func() { ok = recover() == nil }()
	at(xs, i)
	return
}

func try(f func()) {
	defer func() { _ = recover() }()
	f()
}

func probes(xs []int) {
	try(func() { at(xs, 1) })
	testing.AllocsPerRun(1, func() { at(xs, 1) })
}

func probe(xs []int, s string) {
	at(xs, 3)
	strings.ToUpper(s) // want `does nothing`
}

func probesFromAfar(xs []int) { try(func() { probe(xs, "a") }) }

func timeOf(f func()) time.Duration {
	start := time.Now()
	f()
	return time.Since(start)
}

func timing(s string) (time.Duration, time.Duration) {
	start := time.Now()
	for range 1000 {
		strings.ToUpper(s)
	}
	return time.Since(start), timeOf(func() { strings.ToUpper(s) })
}

func waitUntil(t time.Time) (rounds int) {
	for time.Now().Before(t) {
		rounds++
	}
	return rounds
}

func (nop) WriteString(s string) (int, error) {
	if s == "" {
		return 0, nil
	}
	return len(s), nil
}

func waiting(t time.Time, n nop) {
	waitUntil(t)
	n.WriteString("a")
}
