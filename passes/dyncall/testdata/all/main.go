package main

import "io"

type shape interface{ area() int }

type (
	square struct{}
	circle struct{}
	framed struct{ square }
)

func (square) area() int  { return 1 }
func (*circle) area() int { return 3 }

func main() {
	for _, s := range []shape{square{}, &circle{}} {
		s.area() // want `call of s.area is not resolved: it has 2 targets, \(\*circle\).area and \(square\).area`
	}
	for _, s := range []shape{square{}, &framed{}} {
		s.area()
	}
	io.Discard.Write(nil) // want `io.Discard is unknown, as it comes from or is shared with code outside`

	var hooks []func()
	for _, hook := range hooks {
		hook() // want `it has no target`
	}
}
