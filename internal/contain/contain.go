// Package contain keeps a fault in the analysis, or a spent budget, from failing
// the user's run, and tells the user what was left out.
package contain

import (
	"errors"
	"fmt"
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

// Do calls f and reports whether it returned. If f panics, Do tells the user
// that what is treated as unknown, which the caller must then do.
func Do(what string, f func()) (ok bool) {
	err := Try(f)
	if _, isLimit := errors.AsType[Limit](err); isLimit {
		Tellf("%s counts as unknown: %v", what, err)
	} else if err != nil {
		Tellf("internal error, so %s counts as unknown: %v", what, err)
	}
	return err == nil
}
