// Package forgotten has constructors that drop a parameter.
package forgotten

import "strings"

type Queue struct {
	transient bool
	depth     int
	onEmpty   func()
	trace     func(string)
}

func NewQueue(name string, onEmpty func(), trace func(string)) *Queue {
	return &Queue{transient: strings.HasPrefix(name, "#")}
}

func (q *Queue) Pop() {
	if q.depth--; q.transient && q.depth == 0 {
		q.onEmpty() // want `field onEmpty of .*Queue .*is never set`
	}
	if q.trace != nil {
		q.trace("pop")
	}
}

type Batch struct {
	limit int
	spill func(int)
}

// Nothing here is meant for spill, so the limit may well keep it from being called.
func NewBatch(done func(), _ func(int)) *Batch {
	done()
	return &Batch{}
}

func (b *Batch) Add(n int) {
	if b.limit > 0 {
		b.spill(n)
	}
}
