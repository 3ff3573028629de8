package library

import "testing"

func TestOdd(t *testing.T) { divide(1, nil) }

func TestPanics(t *testing.T) {
	defer func() { recover() }()
	must(nil)
}

func TestForgetful(t *testing.T) {
	var fixture struct{ setUp func() }
	fixture.setUp() // want `field setUp of the struct`
}

func TestFailsEarly(t *testing.T) { save("", nil) }

func TestIdle(t *testing.T) { watch(make(chan int), nil) }
