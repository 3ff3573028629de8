package main

import (
	"example.com/kit"

	"layers/base"
	"layers/middle"
)

func main() {
	middle.Start()
	base.Notify()
	_ = base.Shared.(int)

	names, sizes := middle.New(), middle.New()
	names.Put("a", "b")
	sizes.Put("a", 1)
	_, _ = names.Get("a").(string), sizes.Get("a").(int)

	var got any = "none"
	kit.Register(func(v any) { got = v })
	kit.Fire()
	_ = got.(int)
}
