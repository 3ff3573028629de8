// A cast of a pointer variable gets at the unexported fields of its target.
package main

import "unsafe"

func first()  {}
func second() {}

type secret struct{ f func() }
type mirror struct{ F func() }

func cast[To, From any](x From) To { return *(*To)(unsafe.Pointer(&x)) }

func main() {
	s := &secret{first}
	cast[*mirror](s).F = second
	s.f()
}
