package main

import (
	"container/list"
	"reflect"
)

type job struct{ id int }

func walked() {
	var queue list.List
	queue.PushBack(job{1})
	for e := queue.Front(); e != nil; e = e.Next() {
		println(e.Value.(*job).id) // want typeassert
	}
}

func removed() {
	names := list.New()
	names.PushFront("a")
	println(names.Remove(names.Back()).(int)) // want typeassert
}

func neighbors() {
	mixed := list.New()
	first := mixed.PushBack("header")
	mixed.InsertAfter(&job{2}, first)
	println(first.Next().Value.(*job).id)
}

func appended() {
	all, more := list.New(), list.New()
	all.PushBack("header")
	more.PushBack(&job{3})
	all.PushBackList(more)
	println(all.Back().Value.(*job).id)
}

func assigned() {
	slots := list.New()
	slots.PushBack("empty").Value = &job{4}
	println(slots.Front().Value.(*job).id)
}

func filledUnseen() {
	slots := list.New()
	slots.PushBack("header")
	reflect.ValueOf(slots).MethodByName("PushBack").Call([]reflect.Value{reflect.ValueOf(5)})
	println(slots.Back().Value.(int))
}

func main() {
	neighbors()
	appended()
	assigned()
	filledUnseen()
	walked()
	removed()
}
