package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// gcFloor is the memory that a vet process may use before it first collects.
// Most packages need less, and go vet runs one process per core.
const gcFloor = 128 << 20

// relaxGC puts off garbage collection until the process reaches gcFloor, and
// then restores the usual policy, so that a large package peaks no higher for
// it. GOGC or GOMEMLIMIT in the environment turns this off.
func relaxGC() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	percent := debug.SetGCPercent(-1)
	debug.SetMemoryLimit(gcFloor)

	// The first collection frees this object. It holds a pointer so that the
	// runtime does not batch it with others.
	runtime.AddCleanup(new(*byte), func(percent int) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(math.MaxInt64)
		tightenGC(struct{}{})
	}, percent)
}

// Once largeHeap bytes are live, the heap grows by tightPercent between collections.
const (
	largeHeap    = 300 << 20
	tightPercent = 40
)

// tightenGC looks at the heap after each collection, until it is large.
func tightenGC(struct{}) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	if metrics.Read(live); live[0].Value.Uint64() > largeHeap {
		debug.SetGCPercent(tightPercent)
	} else {
		runtime.AddCleanup(new(*byte), tightenGC, struct{}{})
	}
}
