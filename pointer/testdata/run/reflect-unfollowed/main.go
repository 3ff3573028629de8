// Operations of package reflect that have no model, and walks that are given up.
package main

import (
	"io"
	"reflect"
	"text/template"
)

func first()  {}
func second() {}

type runner interface{ Run() }
type job struct{ f func() }

func (j job) Run() { j.f() }

type page struct{ Value reflect.Value }

func (p *page) Start(r runner) bool {
	r.Run()
	return true
}

func main() {
	ch := make(chan func(), 1)
	reflect.Select([]reflect.SelectCase{{Dir: reflect.SelectSend, Chan: reflect.ValueOf(ch), Send: reflect.ValueOf(first)}})
	(<-ch)()

	slice := reflect.MakeSlice(reflect.SliceOf(reflect.TypeFor[job]()), 1, 1)
	slice.Index(0).Set(reflect.ValueOf(job{second}))
	slice.Interface().([]job)[0].Run()

	made := reflect.MakeFunc(reflect.FuncOf(nil, nil, false), func([]reflect.Value) []reflect.Value { return nil })
	made.Interface().(func())()

	t := reflect.TypeFor[job]()
	for range 6 {
		t = reflect.PointerTo(t)
	}
	_ = reflect.Zero(t).Interface().(******job)

	data := &page{reflect.ValueOf(job{func() {}})}
	if err := template.Must(template.New("").Parse("{{.Start .Value.Interface}}")).Execute(io.Discard, data); err != nil {
		panic(err)
	}
}
