// An address that reflection hands out is cast in another function.
package main

import (
	"reflect"
	"unsafe"
)

func first()  {}
func second() {}

type secret struct{ f func() }

func poke(p unsafe.Pointer) { *(*func())(p) = second }

func main() {
	s := &secret{first}
	poke(reflect.ValueOf(struct{ s *secret }{s}).Field(0).UnsafePointer())
	s.f()
}
