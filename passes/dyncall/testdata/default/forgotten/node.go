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
