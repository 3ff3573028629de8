// Channels that stay in a field which is taken to be open unless it is nil.
package leftclosed

type Press struct{ queue chan string }

func (p *Press) Start(ink int) {
	p.queue = make(chan string)
	if ink == 0 {
		close(p.queue) // want `^p.queue is closed but not set to nil, so the close at leftclosed.go:15, in Stop, takes it to be open$`
	}
}

func (p *Press) Stop() {
	if p.queue != nil {
		close(p.queue)
	}
	p.queue = nil
}

func (p *Press) fresh() { p.queue = make(chan string) }

func (p *Press) Restart() {
	if p.queue != nil {
		close(p.queue)
	}
	p.fresh()
}

type Dialer struct{ kick chan bool }

func (d *Dialer) Dial()  { d.kick = make(chan bool) }
func (d *Dialer) Reset() { d.kick = nil }

func (d *Dialer) Hurry() {
	if d.kick != nil {
		close(d.kick) // want `d.kick is closed but not set to nil, so a second call of Hurry closes it again`
	}
}

type Flagged struct {
	out    chan int
	closed bool
}

func (f *Flagged) Open()  { f.out, f.closed = make(chan int), false }
func (f *Flagged) Pause() { f.out = nil }

func (f *Flagged) Close() {
	if !f.closed && f.out != nil {
		f.closed = true
		close(f.out)
	}
}
