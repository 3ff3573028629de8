// Package contain keeps a fault in the analysis from failing the user's run.
package contain

import (
	"fmt"
	"os"
)

// Fatal makes [Do] let panics through. It is the -pointsto.debug flag.
var Fatal bool

// Do calls f and reports whether it returned. If f panics, Do prints one line
// saying that what is treated as unknown, which the caller must then do.
func Do(what string, f func()) (ok bool) {
	if !Fatal {
		defer func() {
			if fault := recover(); fault != nil {
				fmt.Fprintf(os.Stderr, "aliasvet: internal error, so %s counts as unknown: %q\n", what, fmt.Sprint(fault))
			}
		}()
	}
	f()
	return true
}
