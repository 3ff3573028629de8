// Package shop is the library of the example program.
package shop

import (
	"log"
	"os"
)

// An Index maps names to values.
type Index struct{ items map[string]any }

func NewIndex() *Index { return &Index{items: make(map[string]any)} }

func (x *Index) Put(name string, v any) { x.items[name] = v }

func (x *Index) Get(name string) any { return x.items[name] }

// A Till rings up sales.
type Till struct{ OnSale func(item string) }

func (t *Till) Ring(item string) { t.OnSale(item) }

// OpenJournal returns a logger that writes to the named file.
func OpenJournal(name string) (*log.Logger, error) {
	f, err := os.Create(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return log.New(f, "", 0), nil
}
