package latesend

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync"
	"time"

	"example.com/app/latesend/feed"
)

func Group(items []int) <-chan int {
	out := make(chan int)
	var wg sync.WaitGroup
	for _, item := range items {
		wg.Add(1)
		go func() {
			defer wg.Done()
			out <- item
		}()
	}
	go func() {
		wg.Wait()
		close(out)
	}()
	return out
}

func Relayed() {
	grams := make(chan int)
	defer close(grams)
	var wg sync.WaitGroup
	wg.Go(func() { <-grams })
	go func() { grams <- 250 }()
	wg.Wait()
}

func Counted(items []int) (sum int) {
	out := make(chan int)
	defer close(out)
	for _, item := range items {
		go func() { out <- item }()
	}
	for range items {
		sum += <-out
	}
	return sum
}

func Semaphore(items []int) {
	out, slots := make(chan int, len(items)), make(chan bool, 2)
	for _, item := range items {
		slots <- true
		go func() {
			out <- item
			<-slots
		}()
	}
	for range cap(slots) {
		slots <- true
	}
	close(out)
}

func SenderCloses(ctx context.Context, items []int) int {
	found := make(chan int, 1)
	go func() {
		defer close(found)
		each(items, func(item int) { found <- item })
	}()
	select {
	case item := <-found:
		return item
	case <-ctx.Done():
		return 0
	}
}

func start(out chan<- int, broken bool) error {
	if broken {
		return errors.New("broken")
	}
	go func() { out <- 1 }()
	return nil
}

func NeverStarted(broken bool) <-chan int {
	out := make(chan int)
	if err := start(out, broken); err != nil {
		close(out)
	}
	return out
}

type Locked struct {
	mu      sync.Mutex
	stopped bool
	out     chan int
}

func NewLocked() *Locked {
	l := &Locked{out: make(chan int, 1)}
	go func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		if !l.stopped {
			l.out <- 1
		}
	}()
	return l
}

func (l *Locked) Stop() {
	l.mu.Lock()
	l.stopped = true
	l.mu.Unlock()
	close(l.out)
}

// Whoever takes a channel out of the map has it to itself.
type Calls struct {
	mu      sync.Mutex
	pending map[int]chan int
}

func NewCalls(replies <-chan int) *Calls {
	c := &Calls{pending: map[int]chan int{0: make(chan int)}}
	go func() {
		for id := range replies {
			c.mu.Lock()
			ch := c.pending[id]
			delete(c.pending, id)
			c.mu.Unlock()
			ch <- id
		}
	}()
	return c
}

func (c *Calls) Abort() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for id, ch := range c.pending {
		close(ch)
		delete(c.pending, id)
	}
}

type Worker struct {
	out        chan int
	quit, done chan struct{}
}

// spawn serves many goroutines, and each is told from the others.
func spawn(f func()) { go func() { f() }() }

func NewWorker() *Worker {
	w := &Worker{make(chan int), make(chan struct{}), make(chan struct{})}
	spawn(w.run)
	return w
}

func (w *Worker) run() {
	defer close(w.done)
	for {
		select {
		case w.out <- 1:
		case <-w.quit:
			return
		}
	}
}

func (w *Worker) Stop() {
	close(w.quit)
	<-w.done
	close(w.out)
}

type Careless struct{ out chan int }

func NewCareless() *Careless {
	c := &Careless{make(chan int)}
	go func() {
		defer func() { recover() }()
		c.out <- 1
	}()
	return c
}

func (c *Careless) Stop() { close(c.out) }

// To submit after Close is the caller's mistake, and the package cannot see one.
type Queue struct{ jobs chan int }

func NewQueue() *Queue          { return &Queue{make(chan int)} }
func (q *Queue) Submit(job int) { q.jobs <- job }
func (q *Queue) Close()         { close(q.jobs) }

type Alarm struct {
	timer *time.Timer
	ring  chan bool
}

func SetAlarm(d time.Duration) *Alarm {
	a := &Alarm{ring: make(chan bool, 1)}
	a.timer = time.AfterFunc(d, func() { a.ring <- true })
	return a
}

func (a *Alarm) Cancel() {
	if a.timer.Stop() {
		close(a.ring)
	}
}

func Unsubscribed(work func()) {
	reloads := make(chan os.Signal, 1)
	defer close(reloads)
	signal.Notify(reloads, os.Interrupt)
	defer signal.Stop(reloads)
	work()
}

func ImportedAndJoined() {
	ticks := make(chan int)
	f := feed.New(ticks)
	f.Start()
	f.Cancel()
	f.Join()
	close(ticks)
}

func Deadline(ctx context.Context, work func()) {
	expired := make(chan bool, 1)
	stop := context.AfterFunc(ctx, func() { expired <- true })
	work()
	if stop() {
		close(expired)
	}
}
