// A recovered value is what the code beneath the deferring function panics with.
package main

import (
	"errors"
	"runtime"
	"sort"
	"strings"
)

type bailout struct{}

func parse(s string) {
	if strings.TrimSpace(s) == "" {
		panic(bailout{})
	}
}

func wrongForm(s string) {
	defer func() {
		if _, ok := recover().(*bailout); !ok { // want `holds bailout`
			return
		}
	}()
	parse(s)
}

func catch(err *error) {
	if r := recover(); r != nil {
		*err = errors.New(r.(string)) // want `r holds bailout`
	}
}

func viaHelper(s string) (err error) {
	defer catch(&err)
	parse(s)
	return nil
}

func runtimeOnly(s string) {
	defer func() {
		if r := recover(); r != nil {
			_ = r.(runtime.Error)
		}
	}()
	parse(s)
}

func division(n int) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = r.(error)
		} else if n == 0 {
			panic("no fault")
		}
	}()
	_ = 1 / n
	return nil
}

type stop struct{}

func throughLibrary(xs []int) {
	defer func() { _ = recover().(stop) }()
	parse("")
	sort.Slice(xs, func(i, j int) bool { panic(stop{}) })
}

func main() {
	wrongForm("")
	viaHelper("")
	runtimeOnly("")
	division(0)
	throughLibrary(nil)
}
