// Package targets shows the targets that make errors.As panic.
package targets

import (
	"errors"
	"io/fs"
)

type jam struct{}

func (jam) Error() string { return "jam" }

func Wrong(err error) {
	var unset *jam
	errors.As(err, unset) // want `errors.As panics on any error: the target unset is nil`
	errors.As(err, jam{}) // want `is not a pointer`
	var value fs.PathError
	errors.As(err, &value)      // want `points to a fs.PathError, but only \*fs.PathError is an error`
	errors.As(err, new(string)) // want `points to a string, which is not an error`
}

func Right[E error](err error, given any) {
	errors.As(err, new(jam))
	errors.As(err, new(*fs.PathError))
	errors.As(err, new(interface{ Timeout() bool }))
	errors.As(err, new(E))
	errors.As(err, given)
}
