package main

import (
	"errors"
	"fmt"
)

type busyError struct{}

func (*busyError) Error() string { return "busy" }

func wrapped() {
	err := fmt.Errorf("saving: %w", &busyError{})
	if _, ok := err.(*busyError); ok { // want typeassert
		println("retry")
	}
}

func wrappedWithAnother() {
	err := fmt.Errorf("%w: %w", errors.New("saving"), &busyError{})
	if _, ok := err.(*busyError); ok { // want typeassert
		println("retry")
	}
}

func unwrapped() {
	err := fmt.Errorf("saving: %w", &busyError{})
	println(errors.Unwrap(err).(*busyError))
	println(err.(interface{ Unwrap() error }).Unwrap().(*busyError))
}

func extracted() {
	var timeout interface{ Error() string }
	if errors.As(fmt.Errorf("saving: %w", &busyError{}), &timeout) {
		println(timeout.Error())
	}
}

func main() {
	wrapped()
	wrappedWithAnother()
	unwrapped()
	extracted()
}
