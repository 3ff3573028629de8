// Package lazy puts off work that would slow the start of every vet process.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp returns a function that compiles pattern when first called.
func Regexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
