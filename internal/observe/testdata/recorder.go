// Package recorder appends each new observation to the file that the environment
// names. It does so at once, as a program may end at any time.
package recorder

import (
	"os"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"sync"
)

type observation struct {
	probe   int
	callers [1]uintptr
	dynamic reflect.Type
}

var (
	mu   sync.Mutex
	seen = make(map[observation]bool)
)

func isNew(o observation) bool {
	mu.Lock()
	defer mu.Unlock()
	old := seen[o]
	seen[o] = true
	return !old
}

func write(fields ...string) {
	if file, err := os.OpenFile(os.Getenv("OBSERVATIONS"), os.O_WRONLY|os.O_APPEND, 0); err == nil {
		file.WriteString(strings.Join(fields, "\t") + "\n")
		file.Close()
	}
}

// Enter records the line that has called its caller.
func Enter(probe int) {
	o := observation{probe: probe}
	if runtime.Callers(3, o.callers[:]); isNew(o) {
		caller, _ := runtime.CallersFrames([]uintptr{o.callers[0]}).Next()
		write("call", strconv.Itoa(probe), caller.File, strconv.Itoa(caller.Line))
	}
}

// Operand records the dynamic type of x, which it returns.
func Operand[T any](probe int, x T) T {
	if t := reflect.TypeOf(x); t != nil && isNew(observation{probe: probe, dynamic: t}) {
		write("type", strconv.Itoa(probe), outline(t))
	}
	return x
}

// outline must agree with its namesake in package observe.
func outline(t reflect.Type) string {
	switch name, _, _ := strings.Cut(t.Name(), "["); {
	case name != "":
		return strings.TrimPrefix(t.PkgPath()+"."+name, ".")
	case t.Kind() == reflect.Pointer:
		return "*" + outline(t.Elem())
	case t.Kind() == reflect.Slice:
		return "[]" + outline(t.Elem())
	}
	return t.Kind().String()
}
