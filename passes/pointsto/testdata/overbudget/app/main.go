package main

import "example.com/overbudget/lib"

func first()  {}
func second() {}

type holder struct{ p *int }

func alias(a, b *int) {}

func main() {
	a, b := lib.New(first), lib.New(second)
	a.Done()              // want `calls \[example.com/overbudget/app.first example.com/overbudget/app.second\]`
	lib.NewShape().Area() // want `calls \[\(example.com/overbudget/lib.Square\).Area\]`
	_ = b

	x, y := &holder{new(int)}, &holder{new(int)}
	alias(x.p, y.p) // want `false: \[new int\] at line 18`
	alias(x.p, x.p) // want `true: \[new int\] at line 18`
}
