//go:build !pinning

package pin

func Worker(id int) error { return nil }
func Slot(id int) int     { return id % 8 }
func Twice(id int) int    { return id * 2 }
