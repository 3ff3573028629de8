package doubleclose

// No other package can call Finish, though its name is exported.
type task struct{ finished chan struct{} }

func (t *task) Finish() { close(t.finished) }

func StartTask() <-chan struct{} {
	t := &task{make(chan struct{})}
	go func() { t.Finish() }()
	return t.finished
}

type loop *loop

type ring struct {
	next loop
	done chan struct{}
}

func Spin(l loop, all map[loop]bool, r *ring) {
	r.next, all[l] = l, true
	go func() { r.done <- struct{}{} }()
	<-r.done
	close(r.done)
}
