package streams

import "iter"

func first(seq iter.Seq[int]) int {
	next, stop := iter.Pull(seq) // want `stop is not called before the return`
	v, ok := next()
	if !ok {
		stop()
	}
	return v
}

func firstStopped(seq iter.Seq2[int, int]) int {
	next, stop := iter.Pull2(seq)
	defer stop()
	v, _, _ := next()
	return v
}

func sum(seq iter.Seq[int]) (n int) {
	next, _ := iter.Pull(seq)
	for v, ok := next(); ok; v, ok = next() {
		n += v
	}
	return n
}

func exhaust(next func() (int, bool)) {
	for _, ok := next(); ok; _, ok = next() {
	}
}

func exhaustedByHelper(seq iter.Seq[int]) {
	next, _ := iter.Pull(seq)
	exhaust(next)
}

type cursor struct {
	next func() (int, bool)
	stop func()
}

func newCursor(seq iter.Seq[int]) *cursor {
	next, stop := iter.Pull(seq)
	return &cursor{next, stop}
}

func (c *cursor) Next() int { v, _ := c.next(); return v }
func (c *cursor) Close()    { c.stop() }

func peek(seq iter.Seq[int]) int {
	c := newCursor(seq) // want `the iterator in c is never stopped`
	return c.Next()
}

func peekAndClose(seq iter.Seq[int]) int {
	c := newCursor(seq)
	defer c.Close()
	return c.Next()
}
