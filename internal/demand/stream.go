package demand

import "slices"

// A stream is a set that grows, and tells its listeners of each member once.
// The zero T stands for whatever unseen code may bring or do.
type stream[T comparable] struct {
	members   seen[T]
	listeners []func(T)
	unknown   bool // the zero T is a member
}

func (s *stream[T]) add(x T) {
	if !s.members.add(x) {
		return
	}
	var zero T
	s.unknown = s.unknown || x == zero
	for _, listen := range s.listeners {
		listen(x)
	}
}

func (s *stream[T]) addUnknown() {
	var zero T
	s.add(zero)
}

// each calls listen for each member, now and to come.
func (s *stream[T]) each(listen func(T)) {
	s.listeners = append(s.listeners, listen)
	for _, x := range s.members.list {
		listen(x)
	}
}

// known returns the members other than the zero T.
func (s *stream[T]) known() []T {
	var zero T
	return slices.DeleteFunc(slices.Clone(s.members.list), func(x T) bool { return x == zero })
}

// A seen is a set in order of insertion. Most are too small to be worth a map.
type seen[T comparable] struct {
	list []T
	set  map[T]bool
}

func (s *seen[T]) has(x T) bool {
	if s.set == nil {
		return slices.Contains(s.list, x)
	}
	return s.set[x]
}

// add adds x and reports whether it is new.
func (s *seen[T]) add(x T) bool {
	if s.has(x) {
		return false
	}
	s.list = append(s.list, x)
	if s.set != nil {
		s.set[x] = true
	} else if len(s.list) > 16 {
		s.set = make(map[T]bool)
		for _, x := range s.list {
			s.set[x] = true
		}
	}
	return true
}

// memo returns the entry of k in *m, and whether it had to be made.
func memo[K comparable, V any](m *map[K]*V, k K) (v *V, isNew bool) {
	if v = (*m)[k]; v != nil {
		return v, false
	}
	if *m == nil {
		*m = make(map[K]*V)
	}
	v = new(V)
	(*m)[k] = v
	return v, true
}
