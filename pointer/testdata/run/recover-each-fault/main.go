// Each kind of panic that the runtime makes.
package main

import "runtime"

func try(f func()) {
	defer func() { _, _ = recover().(runtime.Error) }()
	f()
}

func main() {
	var (
		zero    int
		pointer *int
		slice   []int
		table   map[any]int
		channel chan int
		boxed   any = slice
	)
	try(func() { _ = 1 / zero })
	try(func() { _ = *pointer })
	try(func() { _ = slice[zero] })
	try(func() { _ = [1]int(slice) })
	try(func() { _ = make([]int, zero-1) })
	try(func() { table[0] = 0 })
	try(func() { _ = table[boxed] })
	try(func() { map[any]int{0: 0}[boxed]++ })
	try(func() { close(channel) })
	try(func() { _ = boxed.(int) })
	try(func() { _ = boxed == boxed })
	try(func() { panic(nil) })
	try(func() {
		for range func(yield func() bool) { yield(); yield() } {
			break
		}
	})
}
