package lib

type Job struct {
	run  func()
	Done func()
}

func work() {}

func New(done func()) *Job { return &Job{work, done} }

func (j *Job) Run() {
	j.run()  // want `calls \[example.com/overbudget/lib.work\]`
	j.Done() // want `calls something unknown`
}

type Shape interface{ Area() int }

type Square struct{}

func (Square) Area() int { return 1 }

func NewShape() Shape { return Square{} }
