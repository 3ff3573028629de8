// Closes while a sender can still run.
package latesend

import (
	"context"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"time"

	"example.com/app/latesend/feed"
)

type reporter interface{ report(string) }

type probe struct{ alerts chan<- string }

func (p probe) report(text string) {
	p.alerts <- text // want `^send on p.alerts, in the goroutine started at latesend.go:32, may come after the close at latesend.go:35, in Stop$`
}

type Fridge struct {
	alerts chan string
	probe  reporter
}

func NewFridge() *Fridge {
	alerts := make(chan string)
	return &Fridge{alerts, probe{alerts}}
}
func (f *Fridge) Start() { go f.probe.report("too warm") }

// Stop waits for nothing.
func (f *Fridge) Stop() { close(f.alerts) }

type Lift struct{ calls chan int }

func NewLift(top int) *Lift {
	calls := make(chan int)
	go func() {
		defer close(calls)
		for <-calls <= top {
		}
	}()
	return &Lift{calls}
}

func (l *Lift) Call(floor int) {
	l.calls <- floor // want `send on l.calls, in Call, may come after the close at latesend.go:42, in the goroutine started at latesend.go:41`
}

func each(items []int, heard func(int)) {
	for _, item := range items {
		heard(item)
	}
}

func First(ctx context.Context, items []int) int {
	found := make(chan int, 1)
	defer close(found)
	go each(items, func(item int) {
		found <- item // want `send on found, in the goroutine started at latesend.go:62`
	})
	select {
	case item := <-found:
		return item
	case <-ctx.Done():
		return 0
	}
}

func OtherGoroutineAwaited() {
	depths := make(chan int)
	defer close(depths)
	var wg sync.WaitGroup
	wg.Go(func() { <-depths })
	go func() {
		for {
			depths <- 1 // want `send on depths`
		}
	}()
	wg.Wait()
}

func FirstError(jobs []func() error) error {
	errs := make(chan error, len(jobs))
	defer close(errs)
	for _, job := range jobs {
		go func() { errs <- job() }() // want `send on errs`
	}
	for range jobs {
		if err := <-errs; err != nil {
			return err
		}
	}
	return nil
}

type Oven struct{ ding chan bool }

func Bake(d time.Duration) *Oven {
	o := &Oven{make(chan bool, 1)}
	time.AfterFunc(d, func() { o.ding <- true }) // want `send on o.ding, by the timer set at latesend.go:\d+, may come after`
	return o
}

func (o *Oven) Cancel() { close(o.ding) }

// The flag can be set between the test and the send.
type Bell struct {
	silenced atomic.Bool
	rings    chan bool
}

func NewBell() *Bell {
	b := &Bell{rings: make(chan bool)}
	go func() {
		if !b.silenced.Load() {
			b.rings <- true // want `send on b.rings`
		}
	}()
	return b
}

func (b *Bell) Silence() {
	b.silenced.Store(true)
	close(b.rings)
}

func Notified(work func()) {
	reloads := make(chan os.Signal, 1)
	signal.Notify(reloads, os.Interrupt)
	defer close(reloads) // want `^reloads is closed while signal.Notify at latesend.go:\d+ may still send on it$`
	work()
}

func Imported() {
	ticks := make(chan int)
	f := feed.New(ticks)
	f.Start()
	f.Cancel()
	close(ticks) // want `ticks is closed while feed.New at latesend.go:\d+ may still send on it \(by the send at feed.go:\d+, in the goroutine started at feed.go:\d+\)`
}

type stream struct {
	broken chan bool
	writes chan int
}

func (s *stream) write() {
	select {
	case <-s.broken:
	default:
		select {
		case s.writes <- 1: // want `send on s.writes`
		case <-s.broken:
		}
	}
}

func (s *stream) finish() { s.write(); close(s.writes) }

func WriteAfterFinish() {
	s := &stream{make(chan bool), make(chan int)}
	go func() {
		s.finish()
		s.write()
	}()
}

// The flag keeps Close from running twice, and the reader does not look at it.
type Bus struct {
	mu      sync.Mutex
	closed  bool
	signals chan int
}

func Dial(read func() (int, error)) *Bus {
	b := &Bus{signals: make(chan int)}
	go func() {
		for {
			n, err := read()
			if err != nil {
				b.Close()
				return
			}
			b.signals <- n // want `send on b.signals`
		}
	}()
	return b
}

func (b *Bus) Close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.closed {
		b.closed = true
		close(b.signals)
	}
}
