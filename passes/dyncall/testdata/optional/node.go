// Package optional has a missing nil test that only -dyncall.optional reports.
package optional

type Sized interface{ Size() int }

// A Node has a Child once it is built.
type Node struct{ Child Sized }

func (n *Node) Size() int {
	if n.Child != nil {
		return n.Child.Size()
	}
	return 0
}

func (n *Node) Double() int { return 2 * n.Child.Size() } // want `call of n.Child.Size lacks a nil test`
