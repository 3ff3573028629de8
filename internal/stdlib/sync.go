package stdlib

import "strings"

func init() {
	behave("(*sync.Pool)", "Get", TakesFromPool)
	behave("(*sync.Pool)", "Put", PutsInPool)

	behave("sync/atomic", "Load*", LoadsAtomically)
	behave("(*sync/atomic.Value)", "Load", LoadsAtomically)
	behave("sync/atomic", "Store* Swap* CompareAndSwap* Add* And* Or*", UpdatesAtomically)

	cast("(*sync.Once)", "Do", RunsOnce)
	cast("(*sync.WaitGroup)", "Add", Inert)
	cast("(*sync.WaitGroup)", "Go", Spawns)
	cast("(*sync.WaitGroup)", "Wait", Waits)
	cast("(*sync.Cond)", "Wait", Waits)
	cast("(*sync.Mutex)", "Lock", Locks)
	cast("(*sync.Mutex)", "Unlock", Unlocks)
	cast("(*sync.RWMutex)", "Lock RLock", Locks)
	cast("(*sync.RWMutex)", "Unlock RUnlock", Unlocks)
	cast("(*sync.Pool)", "Get", Reuses)
	cast("(*sync.Pool)", "Put", Recycles)
}

// IsAtomic reports whether the named function belongs to package atomic.
func IsAtomic(name string) bool { return strings.Contains(name, "sync/atomic.") }
