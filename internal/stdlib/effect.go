package stdlib

import (
	"iter"
	"maps"
	"strings"
)

// An Effect is what a function does to memory, where its body does not tell.
type Effect uint8

const (
	Computes          Effect = iota + 1 // reads its arguments
	Identity                            // returns its argument
	Allocates                           // returns new memory
	Clones                              // returns a shallow copy of its argument
	Fills                               // writes through its first argument
	FillsSecond                         // writes through its second argument
	KeepsAlive                          // does nothing, on purpose
	Polls                               // reads a clock
	Caches                              // fills a private cache
	ReadsEnv                            // reads the environment
	Interns                             // returns the canonical copy of its argument
	ComparesSecrets                     // is called for the time that it takes
	LoadsAtomically                     // reads a variable that others may change
	UpdatesAtomically                   // writes one
	TakesFromPool                       // returns an object that no one else holds
	PutsInPool                          // gives its argument away
	Formats                             // reads its operands and calls their formatting methods
	FormatsError                        // and returns an error that holds them
	FormatsOnto                         // and appends to its first argument
	FormatsTo                           // and writes to its first argument
	Sorts                               // permutes a slice, and calls a function
	Matches                             // runs a regular expression
	Compiles                            // compiles one
	Derives                             // reads its arguments, with which its result may share memory
	Localizes                           // likewise, and may load the local time zone
	Builds                              // reads its arguments, and returns only new memory
	Parses                              // likewise, and may load a setting
	Accumulates                         // appends to a buffer in its receiver
	Updates                             // changes what its first argument leads to, and keeps no other
	Shrinks                             // likewise, and returns that slice with another length
)

var effects = map[string]Effect{}

// behave gives e to each of names, which share a package or a receiver. A name
// that ends in * is a prefix, and applies to functions without a body.
func behave(owner, names string, e Effect) {
	for name := range strings.FieldsSeq(names) {
		effects[owner+"."+name] = e
	}
}

// EffectOf returns the effect of the named function, or zero.
func EffectOf(name string, hasBody bool) Effect {
	for end := len(name); !hasBody && end > 0 && name[end-1] != '.'; end-- {
		if e := effects[name[:end]+"*"]; e != 0 {
			return e
		}
	}
	return effects[name]
}

// Effects yields all that [EffectOf] knows, prefixes as they are written.
func Effects() iter.Seq2[string, Effect] { return maps.All(effects) }

// StaysInMemory reports whether the package at path is one that closers call
// only to guard, reset or describe memory.
func StaysInMemory(path string) bool {
	switch path {
	case "bufio", "bytes", "errors", "fmt", "maps", "runtime", "slices", "strconv", "strings", "sync", "sync/atomic", "time":
		return true
	}
	return false
}
