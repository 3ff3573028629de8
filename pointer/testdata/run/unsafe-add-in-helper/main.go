// The arithmetic is in another function than the conversion.
package main

import "unsafe"

func first()  {}
func second() {}

type pair struct{ a, b func() }

func next(p unsafe.Pointer) *func() { return (*func())(unsafe.Add(p, unsafe.Sizeof(p))) }

func main() {
	s := &pair{b: first}
	*next(unsafe.Pointer(&s.a)) = second
	s.b()
}
