package main

import (
	"runtime"
	"syscall"
)

// useHugePages asks for huge pages for the first size bytes of the heap. Most of
// a short run's system time is otherwise spent faulting in small ones. The
// runtime keeps the mapping, and so the advice, when it frees the block.
func useHugePages(size int) {
	syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) // only advice
	runtime.GC()
}
