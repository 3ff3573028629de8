package forgotten

import "io"

type node struct {
	io.Reader
	release func()
}

func Open(r io.Reader, release func()) io.Reader { return &node{Reader: r} }

// Close is called only by those who probe for it.
func (n *node) Close() error {
	n.release() // want `field release of .*node .*is never set`
	return nil
}

type counter struct {
	io.Writer
	n int
}

func Count(w io.Writer) io.Writer { return &counter{} }

func (c *counter) Write(b []byte) (int, error) {
	c.n += len(b)
	return c.Writer.Write(b) // want `field Writer of the counter made at node.go:\d+ is never set`
}

type tee struct{ io.Writer }

func Tee(w io.Writer) io.Writer { return &tee{} }

func (t *tee) Write(b []byte) (int, error) {
	if t.Writer == nil {
		return len(b), nil
	}
	return t.Writer.Write(b)
}
