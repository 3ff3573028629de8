package main

import (
	"io"
	"os"
)

type index struct{ items map[string]any }

func newIndex() *index               { return &index{items: map[string]any{}} }
func (x *index) put(k string, v any) { x.items[k] = v }
func (x *index) get(k string) any    { return x.items[k] }

func main() {
	numbers, mixed := newIndex(), newIndex()
	numbers.put("a", 1)
	mixed.put("a", 1)
	mixed.put("b", "x")
	_ = numbers.get("a").(int)
	_ = mixed.get("a").(int)   // want `may panic: mixed.get\("a"\) may hold string`
	_ = io.Discard.(io.Closer) // want `io.Discard is unknown, as it comes from or is shared with code outside`

	var maybe any
	if len(os.Args) > 1 {
		maybe = 1
	} else if len(os.Args[0]) > 1 {
		maybe = 2
	}
	_ = maybe.(int) // want `maybe may be nil`

	v := mixed.get("b")
	if _, ok := v.(int); ok {
		_ = v.(int)
	}
}
