// Reflection sets this field.
package main

import "reflect"

type Job struct{ Run func() }

func main() {
	job := new(Job)
	reflect.ValueOf(job).Elem().Field(0).Set(reflect.ValueOf(func() {}))
	job.Run()
}
