package base

import "testing"

func TestNow(t *testing.T) {
	clock = func() int { return 1 }
	Now()
}

func TestTable(t *testing.T) {
	table := NewTable()
	table.Put("a", 1)
	_ = table.Get("a").(string) // want typeassert
}
