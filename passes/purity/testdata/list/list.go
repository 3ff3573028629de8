package list

import "os"

type set map[string]bool

func (s set) has(k string) bool { return s[k] } // want `^set.has is side-effect-free$`
func (s set) add(k string)      { s[k] = true }

func of(keys ...string) set { // want `^of is side-effect-free$`
	s := set{}
	for _, k := range keys {
		s.add(k)
	}
	return s
}

func mustHave(s set, k string) { // want `^mustHave is side-effect-free, but may panic$`
	if !s.has(k) {
		panic(k)
	}
}

func extend(xs []int) []int { return append(xs, 1) }

func extendCopy(xs []int) []int { return append(xs[:len(xs):len(xs)], 1) } // want `side-effect-free`

func Call(f func()) { f() }
func remove()       { os.Remove("x") }
func rescue()       { recover() }

func hang() {
	for {
	}
}
