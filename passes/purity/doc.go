// Package purity defines an Analyzer that reports calls that do nothing, and
// checks promises that a function has no side effects.
//
// # Analyzer purity
//
// purity: report calls that do nothing, and broken //aliasvet:pure promises
//
// A call does nothing if the callee has no side effects and its result is
// dropped, or if all it changes is a copy or a new value that is then lost:
//
//	l.due.Add(24 * time.Hour)
//	u.Query().Set("page", "2")
//
// Corrected:
//
//	l.due = l.due.Add(24 * time.Hour)
//	q := u.Query()
//	q.Set("page", "2")
//	u.RawQuery = q.Encode()
//
// Side effects are inferred, for libraries too. Writing to memory that the
// function allocated is not one. I/O, channel operations, starting a goroutine,
// locking and anything unknown are. A call through an interface is reported if
// every method that it may reach qualifies.
//
// A dropped result is also reported if it is the new length of a slice that is
// used later, as that of slices.Delete is.
//
// So is a setter with a value receiver, which fills in and validates only its own
// copy and returns no more than an error.
//
// The check passes over results assigned to _, deliberate no-ops, functions
// that depend on build tags, calls that may be made for their panic,
// benchmarks, allocation tests and tests that expect a panic.
//
// The comment //aliasvet:pure above a function or an interface method promises
// that it has no side effects. A broken promise is reported with the calls
// that lead to the effect.
//
// With -purity.list, every side-effect-free function is reported.
package purity
