package main

import "layers/middle"

func main() {
	middle.Notify() // want dyncall
	middle.Broken()

	names, sizes := middle.New(), middle.New()
	names.Put("a", "b")
	sizes.Put("a", 1)
	_ = names.Get("a").(int)          // want typeassert
	_ = middle.Wrap(1).Get().(string) // want typeassert
	_ = middle.Shared().(bool)        // want typeassert
}
