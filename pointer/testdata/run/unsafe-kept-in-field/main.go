// The unsafe.Pointer of a number is stored, and later leads to the struct around it.
package main

import "unsafe"

func first()  {}
func second() {}

type node struct {
	link int
	f    func()
}

var kept struct{ p unsafe.Pointer }

func main() {
	n := &node{f: first}
	kept.p = unsafe.Pointer(&n.link)
	*(*func())(unsafe.Pointer(uintptr(kept.p) + unsafe.Offsetof(n.f))) = second
	n.f()
}
