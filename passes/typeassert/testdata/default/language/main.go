// Values are followed through each construct of the language.
package main

import "iter"

type inner struct{ v any }

type outer struct {
	inner
	pair [2]inner
}

func (i inner) get() any { return i.v }

func (i *inner) set(v any) { i.v = v }

type getter interface{ get() any }

type alias = inner

func interior() {
	var o outer
	p := &o.pair[1].v
	*p = 1
	copied := o
	_ = copied.pair[0].v.(string) // want `holds int`
}

func promoted() {
	o := &outer{}
	o.set(1)
	var g getter = o
	_ = g.get().(string) // want `holds int`
}

func methodValues() {
	i := &alias{}
	set := i.set
	set(1)
	get := getter.get
	_ = get(i).(string) // want `holds int`
}

func two() (any, any) { return 1, "a" }

func tuples() {
	a, b := two()
	_ = b.(string)
	_ = a.(string) // want `holds int`
}

func each[T any](xs ...T) iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, x := range xs {
			if !yield(x) {
				return
			}
		}
	}
}

func rangeOverFunc() {
	for v := range each[any](1) {
		_ = v.(string) // want `holds int`
	}
}

func boxed[T any](x T) any {
	type local struct{ x T }
	return any(local{x}.x)
}

func cast[T any](v any) T { return v.(T) } // want `v holds inner .*, never \*inner`

func generics() {
	_ = boxed(1).(int)
	_ = boxed("a").(int) // want `holds string`
	_ = cast[int](1)
	_ = cast[*inner](inner{})
}

func mapKeys() {
	for k := range map[any]bool{1: true} {
		_ = k.(string) // want `holds int`
	}
}

func copies() {
	dst := make([]any, 1)
	copy(dst, []any{1})
	_ = (*[1]any)(dst)[0].(string) // want `holds int`
}

func deferred() (v any) {
	defer func() { v = 1 }()
	return nil
}

type twin struct{ v any }

func conversions() {
	i := &inner{}
	(*twin)(i).v = 1
	_ = i.v.(string)        // want `holds int`
	_ = deferred().(string) // want `holds int`
}

func main() {
	interior()
	promoted()
	methodValues()
	tuples()
	rangeOverFunc()
	generics()
	mapKeys()
	copies()
	conversions()
}
