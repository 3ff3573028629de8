package left

import "layers/base"

type Store struct{ *base.Table }

func New() Store { return Store{base.NewTable()} }

func Wrap(v any) interface{ Get() any } { return base.Wrap(v) }

func Notify() { base.Notify() }

func Broken() { base.Broken() }

func Count(v any) int { return v.(int) }

func Misuse() int {
	table := base.NewTable()
	table.Put("a", "b")
	return table.Get("a").(int) // want typeassert
}
