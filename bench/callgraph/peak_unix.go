//go:build unix

package main

import (
	"os"
	"syscall"
)

// peakMemory returns the most that a process had resident, in the system's unit.
func peakMemory(state *os.ProcessState) int64 {
	return int64(state.SysUsage().(*syscall.Rusage).Maxrss)
}
