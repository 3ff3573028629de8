// These are apart from the other cases, as they unseal every struct that has escaped.
package main

import "unsafe"

func a() {}

func unseen(any)

type raw struct{ bare func() }

func exposedStruct() {
	x := &raw{a}
	unseen(unsafe.Pointer(x))
	x.bare() // calls ? | ? | ?
}

type neighbour struct {
	n int8
	f func()
}

func step(p *int8) uintptr { return uintptr(unsafe.Pointer(p)) + 8 }

func exposedFromWithin() {
	x := &neighbour{f: a}
	step(&x.n)
	x.f() // calls ? | ? | ?
}

func main() {
	exposedStruct()
	exposedFromWithin()
}
