//go:build pinning

package pin

import "runtime"

func Worker(id int) error { runtime.LockOSThread(); return nil }
func Slot(id int) int     { runtime.LockOSThread(); return id % 8 }
