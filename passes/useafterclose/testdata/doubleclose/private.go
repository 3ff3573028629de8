package doubleclose

// No other package can call Finish, though its name is exported.
type task struct{ finished chan struct{} }

func (t *task) Finish() { close(t.finished) }

func StartTask() <-chan struct{} {
	t := &task{make(chan struct{})}
	go func() { t.Finish() }()
	return t.finished
}
