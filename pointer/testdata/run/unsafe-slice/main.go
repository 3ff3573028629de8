// unsafe.Slice runs past the field that it starts at.
package main

import "unsafe"

func first()  {}
func second() {}

type pair struct{ a, b func() }

func main() {
	s := &pair{b: first}
	unsafe.Slice(&s.a, 2)[1] = second
	s.b()
}
