// The data word of an interface leads to unexported fields.
package main

import "unsafe"

func first()  {}
func second() {}

type secret struct{ f func() }

func data(x any) unsafe.Pointer { return (*[2]unsafe.Pointer)(unsafe.Pointer(&x))[1] }

func main() {
	s := &secret{first}
	*(*func())(data(s)) = second
	s.f()
}
