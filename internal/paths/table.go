package paths

import "slices"

// A table is a small map that is cheap to copy and iterates in a fixed order.
type table[V any] []entry[V]

type entry[V any] struct {
	key   int32
	value V
}

func (t table[V]) find(key int32) (int, bool) {
	lo, hi := 0, len(t)
	for lo < hi {
		if mid := (lo + hi) / 2; t[mid].key < key {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(t) && t[lo].key == key
}

func (t table[V]) get(key int32) (value V, ok bool) {
	i, ok := t.find(key)
	if ok {
		value = t[i].value
	}
	return value, ok
}

func (t *table[V]) set(key int32, value V) {
	if i, ok := t.find(key); ok {
		(*t)[i].value = value
	} else {
		*t = slices.Insert(*t, i, entry[V]{key, value})
	}
}

func (t *table[V]) deleteFunc(del func(V) bool) {
	*t = slices.DeleteFunc(*t, func(e entry[V]) bool { return del(e.value) })
}

// filter returns a copy of the values that satisfy keep.
func (t table[V]) filter(keep func(V) bool) (values []V) {
	for _, e := range t {
		if keep(e.value) {
			values = append(values, e.value)
		}
	}
	return values
}

func (t table[V]) values(yield func(V) bool) {
	for _, e := range t {
		if !yield(e.value) {
			return
		}
	}
}
