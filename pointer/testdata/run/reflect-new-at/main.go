// reflect.NewAt sets an unexported field.
package main

import "reflect"

func first()  {}
func second() {}

type secret struct{ f func() }

func main() {
	s := &secret{first}
	field := reflect.ValueOf(s).Elem().Field(0)
	reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem().Set(reflect.ValueOf(second))
	s.f()
}
