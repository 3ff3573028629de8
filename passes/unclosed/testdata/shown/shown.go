package shown

type Worker struct {
	quit    chan int
	stopped bool
}

type stopped struct{}

func (stopped) Error() string { return "stopped" }

func NewWorker() *Worker { // want `^example.com/shown.NewWorker opens a shown.Worker that needs Stop: it holds a goroutine \(shown.go:14\), and Stop closes quit \(shown.go:20\)$`
	w := &Worker{quit: make(chan int)}
	go func() { <-w.quit }()
	return w
}

func (w *Worker) Stop() { // want `Stop closes its shown.Worker$`
	w.stopped = true
	close(w.quit)
}

func (w *Worker) Work() error { // want `Work fails after the close of its shown.Worker$`
	if w.stopped {
		return stopped{}
	}
	return nil
}

func (w *Worker) Name() string { return "" } // want `Name is legal in any state of its shown.Worker$`

var workers = map[int]*Worker{}

func Register(id int) *Worker { // want `Register leaves nothing to close: it is kept \(shown.go:36\)$`
	w := NewWorker()
	workers[id] = w
	return w
}

func Idle() *Worker { return new(Worker) } // want `Idle leaves nothing to close: Stop closes quit \(shown.go:20\), but nothing is acquired for that$`

type Sketch struct{ points []int }

func (s *Sketch) Close() { s.points = nil }

func NewSketch() *Sketch { return new(Sketch) } // want `NewSketch leaves nothing to close: closing its result frees only memory$`

//aliasvet:keeps result
func Declared() *Worker { return NewWorker() } // want `Declared has a protocol that is declared or built in$`

func unselected() *Worker { return NewWorker() }
