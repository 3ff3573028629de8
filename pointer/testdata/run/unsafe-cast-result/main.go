// A cast makes a struct with unexported fields out of one without.
package main

import "unsafe"

func first()  {}
func second() {}

type secret struct{ f func() }
type mirror struct{ F func() }

func main() {
	(*secret)(unsafe.Pointer(&mirror{second})).f()

	var m *mirror
	s := &secret{first}
	*(**secret)(unsafe.Pointer(&m)) = s
	m.F = second
	s.f()
}
