package engine

import (
	"math"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
)

// memoryLimit returns how large the live heap may get: GOMEMLIMIT if that is
// set, and otherwise what the garbage collector can double within the memory
// that is free. The budget comes first unless the machine is small.
func memoryLimit() uint64 {
	if limit := debug.SetMemoryLimit(-1); limit < math.MaxInt64 {
		return uint64(limit)
	}
	free := uint64(8 << 30) // where the system does not say
	if kb, ok := readNumber("/proc/meminfo", `MemAvailable:\s*(\d+) kB`); ok {
		free = kb<<10 + metric("/memory/classes/total:bytes") - metric("/memory/classes/heap/released:bytes")
	}
	for _, file := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		if bytes, ok := readNumber(file, `^(\d+)`); ok {
			free = min(free, bytes)
		}
	}
	return free / 5 * 2
}

func readNumber(file, pattern string) (uint64, bool) {
	text, _ := os.ReadFile(file) // a missing file has no number
	match := regexp.MustCompile(pattern).FindSubmatch(text)
	if match == nil {
		return 0, false
	}
	n, err := strconv.ParseUint(string(match[1]), 10, 64)
	return n, err == nil
}

// overMemory reports whether the live heap is larger than limit.
func overMemory(limit uint64) bool {
	if LiveHeap() <= limit {
		return false
	}
	runtime.GC() // the figure is from the last collection
	return LiveHeap() > limit
}

// LiveHeap returns the bytes that the last garbage collection found in use.
func LiveHeap() uint64 { return metric("/gc/heap/live:bytes") }

func metric(name string) uint64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
