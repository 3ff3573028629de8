package main

import (
	"slices"
	"strings"

	"example.test/lib"
)

func main() {
	var a, b lib.Counter
	a.Peer = &b
	a.Tick()     // want `^modifies a.N$`
	a.TickPeer() // want `^modifies b.N$`

	var t lib.Ticker = &b
	t.Tick() // want `^modifies b.N$`

	lib.Set(&a.Limit, 1) // want `^modifies a.Limit$`

	var list [3]int
	slices.Sort(list[:])   // want `^modifies list$`
	strings.ToUpper("abc") // want `^modifies$`

	var calls int
	lib.Each(&b, func(*lib.Counter) { calls++ }) // want `^modifies .*calls.* and perhaps more$`
}
