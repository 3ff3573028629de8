// Package openworld shows what can be proved of a library.
package openworld

type Cache struct {
	Public  any
	private any
}

var Default any = "a"

var fallback any = "a"

func New() *Cache { return &Cache{Public: "a", private: "a"} }

func (c *Cache) Exported() int { return c.Public.(int) + Default.(int) }

func (c *Cache) Field() int { return c.private.(int) } // want `c.private holds string`

func Variable() int { return fallback.(int) } // want `fallback holds string`

func Parameter(v any) int { return v.(int) }

type Box[T any] struct{ v any }

func NewBox[T any](v T) *Box[T] { return &Box[T]{v} }

func (b *Box[T]) Get() T { return b.v.(T) }

type settable struct{ v any }

var shared = &settable{v: "a"}

func Set(v any) { shared.v = v }

func Get() int { return shared.v.(int) }
