// A goroutine that sends on a channel of its importer's.
package feed

type Feed struct {
	out        chan<- int
	quit, done chan struct{}
}

func New(out chan<- int) *Feed {
	return &Feed{out, make(chan struct{}), make(chan struct{})}
}

func (f *Feed) Start() { go f.run() }

func (f *Feed) run() {
	defer close(f.done)
	for {
		select {
		case f.out <- 1:
		case <-f.quit:
			return
		}
	}
}

func (f *Feed) Cancel() { close(f.quit) }
func (f *Feed) Join()   { <-f.done }
