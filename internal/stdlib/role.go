package stdlib

import (
	"iter"
	"maps"
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
)

// A Role is the part that a function plays on a path, beyond what protocols say.
type Role uint8

const (
	RunsOnce        Role = iota + 1 // calls its argument unless its receiver has done so
	Spawns                          // calls its argument in a new goroutine
	Waits                           // lets other goroutines get on
	Locks                           // its receiver
	TriesLock                       // locks its receiver if it returns true
	Unlocks                         // its receiver
	WrapsOnce                       // returns a function that calls its argument the first time only
	SetsTimer                       // calls its last argument in a new goroutine, unless it is stopped in time
	StopsTimer                      // its receiver
	Notifies                        // has a goroutine send on its first argument from now on
	StopsNotifying                  // ends that
	ReadsAll                        // reads its argument to the end, and fails only if that does
	Inert                           // does nothing that a path can see
	MakesError                      // returns an error that is not nil, and keeps no resource
	ComparesError                   // is like == for an error and a target
	ExtractsError                   // is false of a nil error, and writes its second argument
	ClassifiesError                 // is false of a nil error
	FailsTest                       // marks a test as failed, and returns
	Prints                          // only shows its variadic operands
	Recycles                        // puts its argument in a pool
	Reuses                          // takes an object out of a pool, for its caller alone
	Snapshots                       // returns what has been written to its receiver so far
	GivesDone                       // returns the channel that is closed when its receiver, a context, is done
	ShowsDone                       // returns an error once that is so
	MakesRoot                       // returns a context that is never done
	ShakesHands                     // does nothing to a connection that package tls has dialled
	Limits                          // returns its second argument in another guise
)

var roles = map[string]Role{}

// cast gives r to each of names, which share a package or a receiver.
func cast(owner, names string, r Role) {
	for name := range strings.FieldsSeq(names) {
		roles[owner+"."+name] = r
	}
}

// RoleOf returns the role of the named function, or zero.
func RoleOf(name string) Role { return roles[name] }

// Roles yields all that [RoleOf] knows.
func Roles() iter.Seq2[string, Role] { return maps.All(roles) }

// IsPrompt reports whether the named function is known not to wait for another goroutine.
func IsPrompt(name string) bool {
	switch gotypes.PackageOf(name) {
	case "fmt":
		return strings.Contains(name, "rint") || name == "fmt.Errorf"
	case "context":
		return strings.HasSuffix(name, ").Err") || strings.HasSuffix(name, ").Done")
	case "time":
		return name != "time.Sleep"
	case "log", "log/slog", "errors", "strings", "strconv":
		return true
	}
	return false
}
