// Sends on closed channels, and second closes.
package channels

import "sync"

func send(ch chan int) {
	close(ch)
	<-ch
	ch <- 1 // want `^send on ch after it was closed \(by close at channels.go:7\)$`
}

func twice(ch chan int) {
	defer close(ch) // want `ch is closed again after it was closed`
	close(ch)
}

func produce(ch chan<- int) {
	defer close(ch)
	ch <- 1
}

func twoProducers() {
	ch := make(chan int, 2)
	produce(ch)
	produce(ch) // want `ch is used after it was closed|send on ch`
}

type worker struct {
	once    sync.Once
	quit    chan struct{}
	stopped bool
}

func (w *worker) stop()     { close(w.quit) }
func (w *worker) stopOnce() { w.once.Do(w.stop) }

func (w *worker) stopByFlag() {
	if !w.stopped {
		w.stopped = true
		close(w.quit)
	}
}

func (w *worker) stopBySelect() {
	select {
	case <-w.quit:
	default:
		close(w.quit)
	}
}

func (w *worker) stopRecovering() {
	defer func() { recover() }()
	close(w.quit)
}

func (w *worker) broadcast() {
	close(w.quit)
	w.quit = make(chan struct{})
}

func stopTwice(w *worker) {
	defer w.stop() // want `w is used after its channel was closed`
	w.stop()
}

func idempotent(a, b, c, d, e *worker) {
	for range 2 {
		a.stopOnce()
		b.stopByFlag()
		c.stopBySelect()
		d.stopRecovering()
		e.broadcast()
	}
}

func onceFunc(ch chan int) {
	stop := sync.OnceFunc(func() { close(ch) })
	defer stop()
	stop()
}

func eachWorkerCloses(jobs []int) {
	out := make(chan int)
	for range jobs {
		go func() {
			defer close(out) // want `out is closed again`
			out <- 1
		}()
	}
}

func bothEndsClose() {
	ch := make(chan int)
	go produce(ch)
	for range ch {
	}
	close(ch) // want `ch is closed again`
}

func eitherEndCloses() {
	var once sync.Once
	done := make(chan struct{})
	go once.Do(func() { close(done) })
	go func() { once.Do(func() { close(done) }) }()
	once.Do(func() { close(done) })
}

func stoppedFromBothSides() {
	w := &worker{quit: make(chan struct{})}
	go w.stopOnce()
	w.stopOnce()
}
