// Package kit is a dependency, so its importers see summaries of it.
package kit

type Cell struct{ v any }

func NewCell(v any) *Cell { return &Cell{v} }

func (c *Cell) Get() any { return c.v }

var registered []func(any)

func Register(f func(any)) { registered = append(registered, f) }

func Fire() {
	for _, f := range registered {
		f(1)
	}
}
