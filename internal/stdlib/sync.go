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
	cast("(*sync.Mutex)", "TryLock", TriesLock)
	cast("(*sync.RWMutex)", "TryLock TryRLock", TriesLock)
	cast("(sync.Locker)", "Lock", Locks)
	cast("(sync.Locker)", "Unlock", Unlocks)
	cast("sync", "OnceFunc OnceValue OnceValues", WrapsOnce)
	cast("context", "AfterFunc", SetsTimer)
	cast("(*sync.Pool)", "Get", Reuses)
	cast("(*sync.Pool)", "Put", Recycles)
}

// IsAtomic reports whether the named function belongs to package atomic.
func IsAtomic(name string) bool { return strings.Contains(name, "sync/atomic.") }

// IsForReading reports whether the named method of a mutex is about a lock that readers share.
func IsForReading(name string) bool {
	return strings.HasSuffix(name, "RLock") || strings.HasSuffix(name, "RUnlock")
}

// OnlyReads reports whether the named function is one that looks at an atomic
// variable or a sync.Map, and leaves it as it is.
func OnlyReads(name string) bool {
	return IsAtomic(name) && strings.Contains(name, ".Load") || name == "(*sync.Map).Load" || name == "(*sync.Map).Range"
}
