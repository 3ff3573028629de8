// Each call here could only be of nil, and each is guarded.
package main

import (
	"errors"
	"flag"
	"log"
	"maps"
	"os"
	"reflect"
	"runtime"
	"slices"
	"sync/atomic"
)

type level int

type app struct {
	hook     func()
	fast     func()
	hooks    []func()
	byName   map[string]func()
	level    level
	least    level
	slots    [4]func()
	used     int
	path     string
	retries  int
	enabled  atomic.Bool
	features map[string]bool
}

var verbose = flag.Bool("v", false, "")

func (a *app) call() { a.hook() }

func (a *app) inCaller() {
	if a.hook != nil {
		a.call()
	}
}

func (a *app) inSwitch() {
	switch {
	case a.hook == nil:
	default:
		a.hook()
	}
}

func (a *app) byExit() {
	if a.hook == nil {
		log.Fatal("no hook")
	}
	a.hook()
}

func isNil(v any) bool { return v == nil || reflect.ValueOf(v).IsNil() }

func (a *app) get() (func(), bool) { return a.hook, a.hook != nil }

func (a *app) has(name string) bool { return a.byName[name] != nil }

func (a *app) byHelpers(name string) {
	if f := a.fast; !isNil(f) && len(name) > 99 {
		f()
	}
	if f, ok := a.get(); ok {
		f()
	}
	if _, ok := a.get(); ok {
		a.hook()
	}
	if a.has(name) {
		a.byName[name]()
	}
}

func (a *app) bySettings() {
	if a.level >= 2 || a.level <= a.least || a.used > a.retries || a.path != "" || a.retries > 0 || a.enabled.Load() || a.features["x"] {
		a.hook()
	}
	if *verbose || os.Getenv("TRACE") != "" || runtime.GOOS == "plan9" {
		a.hook()
	}
}

func (a *app) byEmptiness() {
	for i := range a.used {
		a.slots[i]()
	}
	for range a.hooks {
		a.hook()
	}
	if len(a.hooks) > 0 {
		a.hooks[0]()
	}
	snapshot := make([]func(), len(a.hooks))
	copy(snapshot, a.hooks)
	for _, f := range snapshot {
		f()
	}
	for range a.byName {
		a.hook()
	}
	for _, name := range slices.Sorted(maps.Keys(a.byName)) {
		a.byName[name]()
	}
	if _, ok := a.byName[a.path]; ok {
		a.byName[a.path]()
	}
}

func (a *app) madeUnderGuard() {
	steps := []func(){func() {}}
	if a.hook != nil {
		steps = append(steps, func() { a.hook() }, a.call)
	}
	for _, step := range steps {
		step()
	}
}

type pair struct{ first, second func() }

func (p *pair) either() {
	if p.first != nil {
		p.first()
	} else {
		p.second()
	}
}

func unsupported() (func(), error) { return nil, errors.ErrUnsupported }

func stub() {
	f, err := unsupported()
	if err != nil {
		return
	}
	f()
}

func visit(n int, onLarge func()) {
	if n > 100 {
		onLarge()
	}
}

type task func()

func (t task) run() { t() }

func lateAssignment() {
	var holder struct{ t task }
	if len(os.Args) > 0 {
		holder.t = func() {}
	}
	holder.t.run()
}

func withDefault(f func()) {
	if f == nil {
		f = func() {}
	}
	f()
}

func main() {
	a := &app{byName: map[string]func(){}}
	a.inCaller()
	a.inSwitch()
	a.byHelpers("")
	a.bySettings()
	a.byEmptiness()
	a.madeUnderGuard()
	(&pair{first: func() {}}).either()
	stub()
	visit(1, nil)
	visit(1000, func() {})
	lateAssignment()
	withDefault(nil)
	a.byExit()
}
