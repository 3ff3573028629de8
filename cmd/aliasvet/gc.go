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
//
// Until then the process also keeps to one core, unless GOMAXPROCS is set. It has
// little to do in parallel, and idle threads would spin on its siblings' cores.
func relaxGC() {
	runtime.MemProfileRate = 0 // the driver links the profiler, but offers it only when standalone
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	procs := runtime.GOMAXPROCS(0)
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(1)
	}
	percent := debug.SetGCPercent(-1)
	useHugePages(gcFloor * 3 / 4)
	debug.SetMemoryLimit(gcFloor)

	// The first collection frees this object. It holds a pointer so that the
	// runtime does not batch it with others.
	runtime.AddCleanup(new(*byte), func(percent int) {
		runtime.GOMAXPROCS(procs)
		tightenGC(percent)
		debug.SetMemoryLimit(math.MaxInt64)
	}, percent)
}

// A heap grows by at most maxGarbage bytes between collections, or by minPercent if that is more.
const (
	maxGarbage = 128 << 20
	minPercent = 15
)

// tightenGC sets the pace of the next collection from the heap that is live, and
// runs again after that.
func tightenGC(percent int) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(min(percent, max(minPercent, int(100*maxGarbage/(live[0].Value.Uint64()+1)))))
	runtime.AddCleanup(new(*byte), tightenGC, percent)
}
