package promises

import (
	"fmt"
	"strings"

	"example.test/promises/shapes"
	"example.test/promises/store"
)

//aliasvet:pure
func kept(words []string, err error) string {
	if len(words) == 0 {
		panic("no words")
	}
	return fmt.Sprintf("%s: %v", strings.Join(words, " "), err)
}

// Total may rely on the promise of Area.
//
//aliasvet:pure
func Total(all []shapes.Shape) (sum int) {
	for _, s := range all {
		sum += s.Area()
	}
	return sum
}

//aliasvet:pure
func lookup(key string) int { // want `lookup is marked //aliasvet:pure, but it calls fetch \(promises.go:31\), which calls store.Get \(promises.go:34\), which calls store.count \(store.go:6\), which writes reads \(store.go:9\)$`
	return fetch(key)
}

func fetch(key string) int { return store.Get(key) }

//aliasvet:pure
func zero(xs []int) { xs[0] = 0 } // want `but it writes xs\[…\] \(promises.go:37\)$`

//aliasvet:pure
func greet() { fmt.Println("hello") } // want `but it calls fmt.Println \(promises.go:40\), which may have side effects$`

//aliasvet:pure
func Apply(f func() int) int { return f() } // want `but it calls f, whose target is unknown`

//aliasvet:pure
func signal(ch chan int) { ch <- 1 } // want `but it sends on a channel`

type square struct{ side int }

func (s square) Area() int { return s.side * s.side }
func (s square) Draw()     { fmt.Println("□") }

type cached struct{ area int }

func (c *cached) Area() int { // want `cached.Area implements shapes.Shape.Area, which is marked //aliasvet:pure, but it writes c.area`
	c.area = 4
	return c.area
}
func (c *cached) Draw() {}

func Plot() shapes.Shape {
	return new(store.Plot) // want `store.Plot.Area implements shapes.Shape.Area, .* writes p.measured \(store.go:15\)`
}

func Measure(s shapes.Shape) {
	s.Area() // want `does nothing: .* \(it is marked //aliasvet:pure\)`
}

//aliasvet:pure // want `must be in the comment of a function or an interface method`
var misplaced int
