// Operations of package reflect that a whole program follows: every answer is complete.
package main

import "reflect"

func first()  {}
func second() {}

type T struct{ N int }
type A struct{ F func() }
type B A

type runner interface{ Run() }
type job struct{ f func() }

func (j job) Run()               { j.f() }
func (j *job) With(f func()) job { return job{f} }

type secret struct{}

func (*secret) Run() {}

var of = reflect.ValueOf

func types() {
	_ = reflect.New(reflect.PointerTo(reflect.TypeOf(T{}))).Interface().(**T)
	_ = reflect.New(reflect.New(reflect.TypeFor[*T]()).Type()).Interface().(***T)
	_ = reflect.Zero(reflect.TypeFor[func(T) A]().Out(0)).Interface().(A)
	_ = reflect.Zero(reflect.TypeFor[map[T]int]().Key()).Interface().(T)
	_ = reflect.ValueOf("go").Index(0).Interface().(byte)
	_ = reflect.ValueOf(&[1]T{}).Elem().Slice(0, 1).Interface().([]T)
	_ = reflect.ValueOf(&T{}).Elem().Field(0).Addr().Interface().(*int)
	_ = reflect.ValueOf(1).Convert(reflect.TypeFor[float64]()).Interface().(float64)
}

func unexported() {
	reflect.New(reflect.TypeFor[struct{ s secret }]().Field(0).Type).Interface().(runner).Run()
	held := reflect.ValueOf(struct{ x any }{job{}}).Field(0).Elem()
	_ = reflect.Zero(held.Type()).Interface().(job)
}

func convert() {
	a := &A{first}
	reflect.ValueOf(a).Convert(reflect.TypeFor[*B]()).Interface().(*B).F = second
	a.F()

	slice := []func(){first}
	reflect.ValueOf(slice).Convert(reflect.TypeFor[*[1]func()]()).Interface().(*[1]func())[0] = second
	slice[0]()
	reflect.ValueOf(slice).Convert(reflect.TypeFor[[1]func()]()).Interface().([1]func())[0]()
	reflect.ValueOf(A{first}).Convert(reflect.TypeFor[B]()).Interface().(B).F()
	reflect.ValueOf(job{first}).Convert(reflect.TypeFor[runner]()).Interface().(runner).Run()
}

func assign() {
	ch := make(chan func(), 1)
	var in <-chan func()
	reflect.ValueOf(&in).Elem().Set(reflect.ValueOf(ch))
	reflect.ValueOf(ch).Send(reflect.ValueOf(first))
	(<-in)()
	ch <- second
	received, _ := reflect.ValueOf(ch).Recv()
	received.Interface().(func())()

	var unnamed struct{ F func() }
	reflect.ValueOf(&unnamed).Elem().Set(reflect.ValueOf(A{second}))
	unnamed.F()

	var outer struct{ *A }
	outer.A = new(A)
	reflect.ValueOf(outer).FieldByName("F").Set(reflect.ValueOf(first))
	outer.F()
	reflect.ValueOf(outer).FieldByIndex([]int{0, 0}).Set(reflect.ValueOf(second))
	outer.F()
}

func collections() {
	copied := make([]func(), 1)
	reflect.Copy(reflect.ValueOf(copied), reflect.ValueOf([2]func(){first}))
	copied[0]()
	reflect.AppendSlice(reflect.ValueOf(copied), reflect.ValueOf([]func(){second})).Interface().([]func())[1]()

	table := reflect.MakeMap(reflect.TypeFor[map[runner]func()]())
	table.SetMapIndex(reflect.ValueOf(&secret{}), reflect.ValueOf(first))
	var key runner
	for iter := table.MapRange(); iter.Next(); {
		reflect.ValueOf(&key).Elem().SetIterKey(iter)
		key.Run()
	}
	for _, f := range table.Seq2() {
		f.Interface().(func())()
	}
	for _, field := range reflect.ValueOf(A{second}).Fields() {
		f, _ := reflect.TypeAssert[func()](field)
		f()
	}
}

func calls() {
	of(func(fs ...func()) { fs[0]() }).Call([]reflect.Value{of(first)})
	of(&job{}).MethodByName("With").Call([]reflect.Value{of(second)})[0].Interface().(runner).Run()
	reflect.ValueOf(job{first}).Method(0).Interface().(func())()
	reflect.TypeFor[job]().Method(0).Func.Interface().(func(job))(job{second})

	identity := reflect.MakeFunc(reflect.TypeFor[func(runner) runner](), func(args []reflect.Value) []reflect.Value { return args })
	identity.Interface().(func(runner) runner)(&secret{}).Run()
}

func main() {
	types()
	unexported()
	convert()
	assign()
	collections()
	calls()
}
