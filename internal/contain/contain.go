// Package contain keeps a fault in the analysis from failing the user's run.
package contain

import (
	"errors"
	"fmt"
	"os"
)

// Fatal lets panics through, except with a [Limit]. It is the -pointsto.debug flag.
var Fatal bool

// A Limit is the value of a panic that abandons an input which is too large. It says why.
type Limit string

func (l Limit) Error() string { return string(l) }

// Try calls f, and turns a panic into an error.
func Try(f func()) (err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case Limit:
			err = fault
		default:
			if Fatal {
				panic(fault)
			}
			err = fmt.Errorf("%q", fmt.Sprint(fault))
		}
	}()
	f()
	return nil
}

// Do calls f and reports whether it returned. If f panics, Do prints one line
// saying that what is treated as unknown, which the caller must then do.
func Do(what string, f func()) (ok bool) {
	err := Try(f)
	if _, isLimit := errors.AsType[Limit](err); isLimit {
		fmt.Fprintf(os.Stderr, "aliasvet: %s counts as unknown: %v\n", what, err)
	} else if err != nil {
		fmt.Fprintf(os.Stderr, "aliasvet: internal error, so %s counts as unknown: %v\n", what, err)
	}
	return err == nil
}
