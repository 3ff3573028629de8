// Methods that panic if they are called twice, or in the wrong order.
package anyorder

type Queue struct{ jobs chan int }

func NewQueue() *Queue { return &Queue{make(chan int)} }

func (q *Queue) Submit(job int) {
	q.jobs <- job // want `send on q.jobs, in Submit, may come after the close at anyorder.go:12, in Close`
}

func (q *Queue) Close() { close(q.jobs) }

type Server struct {
	quit, done chan struct{}
	stopped    bool
}

func NewServer() *Server { return &Server{quit: make(chan struct{}), done: make(chan struct{})} }

func (s *Server) Quit() {
	close(s.quit) // want `^s.quit is closed again by a second call of Quit$`
}

func (s *Server) Stop() {
	if !s.stopped {
		close(s.done)
		s.stopped = true
	}
}
