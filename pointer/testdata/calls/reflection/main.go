// Calls that pass through reflection and the standard library. A function that
// is called at run time says so by calling ran, and one named Never is dead.
package main

import (
	"context"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"os"
	"reflect"
	"runtime"
	"sort"
	"strings"
	"sync"
	"text/template"
	"time"
	"unsafe"
)

var mu sync.Mutex

// ran prints where its caller is, and the caller of that.
func ran() {
	pcs := make([]uintptr, 2)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs)])
	callee, _ := frames.Next()
	caller, _ := frames.Next()
	mu.Lock()
	defer mu.Unlock()
	fmt.Fprintf(os.Stdout, "%s:%d %s:%d\n", caller.File, caller.Line, callee.File, callee.Line)
}

type page struct{ Author *author }
type author struct{}
type date struct{}

func (page) Date() date      { ran(); return date{} }
func (date) Year() int       { ran(); return 1 }
func (*author) Name() string { ran(); return "" }
func shout(s string) string  { ran(); return s }

type printed struct{ Part part }
type part struct{}

func (printed) Never()      {}
func (part) Never()         {}
func (part) String() string { ran(); return "" }

type stamp struct{}

func (*stamp) UnmarshalJSON([]byte) error  { ran(); return nil }
func (stamp) MarshalJSON() ([]byte, error) { ran(); return []byte("1"), nil }

type tag struct{}

func (*tag) UnmarshalText([]byte) error { ran(); return nil }

type runner interface{ run() }

type (
	made     struct{}
	assigned struct{}
	appended struct{}
	mapped   struct{}
	pooled   struct{}
	stored   struct{}
	keyed    struct{}
	thrown   struct{}
	cloned   struct{}
	hidden   struct{}
	Sent     struct{ N int }
	unused   struct{}
	cause    struct{}
	bound    struct{}
)

func (*made) run()          { ran() }
func (assigned) run()       { ran() }
func (appended) run()       { ran() }
func (mapped) run()         { ran() }
func (pooled) run()         { ran() }
func (stored) run()         { ran() }
func (keyed) run()          { ran() }
func (thrown) run()         { ran() }
func (cloned) run()         { ran() }
func (hidden) run()         { ran() }
func (Sent) run()           { ran() }
func (unused) Never()       {}
func (cause) Error() string { ran(); return "" }
func (cause) As(any) bool   { ran(); return false }
func (bound) Method()       { ran() }

type list[T any] struct{}

func (list[T]) run() { ran() }

type embedding struct{ runner }

func reflection() {
	funcs := template.FuncMap{"shout": shout}
	template.Must(template.New("").Funcs(funcs).Parse("{{.Date.Year}}{{shout .Author.Name}}")).Execute(io.Discard, page{new(author)})
	reflect.New(reflect.TypeFor[made]()).Interface().(runner).run()

	var holder struct {
		One  runner
		Many []runner
		Map  map[int]runner
	}
	v := reflect.ValueOf(&holder).Elem()
	v.Field(0).Set(reflect.ValueOf(assigned{}))
	holder.One.run()
	v.Field(1).Set(reflect.Append(v.Field(1), reflect.ValueOf(appended{})))
	holder.Many[0].run()
	v.Field(2).Set(reflect.MakeMap(v.Field(2).Type()))
	v.Field(2).SetMapIndex(reflect.ValueOf(0), reflect.ValueOf(mapped{}))
	holder.Map[0].run()

	secret := &struct{ r runner }{hidden{}}
	(*(*runner)(unsafe.Pointer(reflect.ValueOf(secret).Pointer()))).run()

	reflect.ValueOf(func() { ran() }).Call(nil)
	reflect.ValueOf(bound{}).Method(0).Interface().(func())()
	reflect.MakeFunc(reflect.TypeFor[func()](), func([]reflect.Value) []reflect.Value { ran(); return nil }).Interface().(func())()
}

func encodings() {
	fmt.Fprintln(io.Discard, printed{})
	json.Marshal(struct{ S stamp }{})
	json.Unmarshal([]byte(`{"S":1}`), new(struct{ S stamp }))
	xml.Unmarshal([]byte(`<a><T>x</T></a>`), new(struct{ T *tag }))

	var wire strings.Builder
	var out, in struct{ R runner }
	out.R = Sent{}
	gob.Register(Sent{})
	gob.NewEncoder(&wire).Encode(out)
	gob.NewDecoder(strings.NewReader(wire.String())).Decode(&in)
	in.R.run()
}

func library() {
	pool := sync.Pool{New: func() any { ran(); return pooled{} }}
	pool.Get().(runner).run()
	var m sync.Map
	m.Store(0, stored{})
	m.Range(func(_, v any) bool { ran(); v.(runner).run(); return true })
	new(sync.Once).Do(func() { ran() })
	context.WithValue(context.Background(), keyed{}, keyed{}).Value(keyed{}).(runner).run()
	maps.Clone(map[int]runner{0: cloned{}})[0].run()
	sort.Slice([]int{2, 1}, func(int, int) bool { ran(); return true })
	errors.As(fmt.Errorf("%w", cause{}), new(*os.PathError))

	done := make(chan bool)
	time.AfterFunc(0, func() { ran(); close(done) })
	<-done
	next, stop := iter.Pull(func(yield func(int) bool) { ran(); yield(1) })
	next()
	stop()
}

func main() {
	reflection()
	encodings()
	library()
	runner(embedding{list[int]{}}).run()
	_ = any(unused{})
	defer func() { recover().(runner).run() }()
	panic(thrown{})
}
