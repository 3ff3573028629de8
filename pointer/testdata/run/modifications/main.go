// In each function, the call before that of changed writes to the variable that
// changed gets, as a run confirms. The call before that of kept does not.
package main

import (
	"encoding/json"
	"errors"
	"io"
	"reflect"
	"sort"
	"sync/atomic"
	"unsafe"
)

func changed[T comparable](p *T) {
	if *p == *new(T) {
		panic("the variable is still zero")
	}
}

func kept[T any](*T) {}

func setInt() {
	var config struct{ Port int }
	reflect.ValueOf(&config).Elem().Field(0).SetInt(80)
	changed(&config.Port)
}

func setString() {
	names := []string{""}
	reflect.ValueOf(names).Index(0).SetString("x")
	changed(&names[0])
}

func set() {
	var p *int
	reflect.ValueOf(&p).Elem().Set(reflect.ValueOf(new(int)))
	changed(&p)
}

func copyElements() {
	numbers := []int{0}
	reflect.Copy(reflect.ValueOf(numbers), reflect.ValueOf([]int{1}))
	changed(&numbers[0])
}

func appendInPlace() {
	numbers := []int{0}
	reflect.Append(reflect.ValueOf(numbers[:0]), reflect.ValueOf(1))
	changed(&numbers[0])
}

func hiddenBytes() {
	holder := struct{ data []byte }{[]byte{0}}
	fill(reflect.ValueOf(holder).Field(0).Bytes())
	changed(&holder.data[0])
}

func fill(data []byte) { data[0] = 1 }

func swap() {
	numbers := []int{0, 1}
	reflect.Swapper(numbers)(0, 1)
	changed(&numbers[0])
}

func sortSlice() {
	numbers := []int{0, 1}
	sort.Slice(numbers, func(i, j int) bool { return numbers[i] > numbers[j] })
	changed(&numbers[0])
}

var total int

func count() { total++ }

func call() {
	reflect.ValueOf(count).Call(nil)
	changed(&total)
}

func decode() {
	var config struct{ Port int }
	json.Unmarshal([]byte(`{"Port": 80}`), &config)
	changed(&config.Port)
}

func as() {
	var target error
	errors.As(io.EOF, &target)
	changed(&target)
}

func store() {
	var cell atomic.Pointer[int]
	cell.Store(new(int))
	changed(&cell)
}

func beside() {
	var pair struct{ a, b int }
	poke(unsafe.Pointer(&pair.a))
	changed(&pair.b)
}

func poke(p unsafe.Pointer) { (*[2]int)(p)[1] = 1 }

func elsewhere() {
	var a, b int
	reflect.ValueOf(&a).Elem().SetInt(1)
	kept(&b)
}

func main() {
	for _, f := range []func(){setInt, setString, set, copyElements, appendInPlace, hiddenBytes, swap, sortSlice, call, decode, as, store, beside, elsewhere} {
		f()
	}
}
