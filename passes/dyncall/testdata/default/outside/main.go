// Variables that are set in ways that the analysis cannot follow are unknown.
package main

import (
	"encoding/gob"
	"os"
	"reflect"
	"unsafe"
)

type shape interface{ area() int }

type saved struct{ Shape shape }

type injected struct{ hook func() }

var (
	platformHook func()
	testHook     func()
)

//go:linkname linkedHook
var linkedHook func()

func inject(target any, f func()) {
	field := reflect.ValueOf(target).Elem().Field(0)
	reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem().Set(reflect.ValueOf(f))
}

func main() {
	var s saved
	gob.NewDecoder(os.Stdin).Decode(&s)
	s.Shape.area()

	i := new(injected)
	inject(i, func() {})
	i.hook()

	platformHook()
	testHook()
	linkedHook()
}
