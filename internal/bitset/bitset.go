// Package bitset provides sparse sets of small integers.
//
// A set is a sorted slice of 64-bit words. Most points-to sets fit in one or
// two, which is where this beats x/tools' intsets with its linked 256-bit blocks.
package bitset

import (
	"hash/maphash"
	"iter"
	"math/bits"
	"slices"
)

// A Set is a set of non-negative integers. The zero Set is empty.
// Copying a Set shares its storage.
type Set[T ~int32] struct{ words []word }

type word struct {
	index uint32
	bits  uint64 // never zero
}

func (s Set[T]) find(index uint32) (int, bool) {
	lo, hi := 0, len(s.words)
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); s.words[mid].index < index {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(s.words) && s.words[lo].index == index
}

// Empty reports whether s has no members.
func (s Set[T]) Empty() bool { return len(s.words) == 0 }

// Words returns the size of s in memory, as a measure of work.
func (s Set[T]) Words() int { return len(s.words) }

// Len returns the number of members.
func (s Set[T]) Len() int {
	n := 0
	for _, w := range s.words {
		n += bits.OnesCount64(w.bits)
	}
	return n
}

// Has reports whether x is a member.
func (s Set[T]) Has(x T) bool {
	i, ok := s.find(uint32(x) >> 6)
	return ok && s.words[i].bits&(1<<(x&63)) != 0
}

// All yields the members in increasing order. The set must not change meanwhile.
func (s Set[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, w := range s.words {
			for rest := w.bits; rest != 0; rest &= rest - 1 {
				if !yield(T(w.index<<6) + T(bits.TrailingZeros64(rest))) {
					return
				}
			}
		}
	}
}

// Equal reports whether s and t have the same members.
func (s Set[T]) Equal(t Set[T]) bool { return slices.Equal(s.words, t.words) }

// Add adds x and reports whether it is new.
func (s *Set[T]) Add(x T) bool {
	index, bit := uint32(x)>>6, uint64(1)<<(x&63)
	i, ok := s.find(index)
	if !ok {
		s.words = slices.Insert(s.words, i, word{index, bit})
		return true
	}
	isNew := s.words[i].bits&bit == 0
	s.words[i].bits |= bit
	return isNew
}

// Union adds the members of t.
func (s *Set[T]) Union(t Set[T]) {
	missing := 0
	i := 0
	for _, w := range t.words {
		i = s.seek(i, w.index)
		if i < len(s.words) && s.words[i].index == w.index {
			s.words[i].bits |= w.bits
		} else {
			missing++
		}
	}
	if missing == 0 {
		return
	}
	// Merge from the back, so that no word is overwritten before it has moved.
	i = len(s.words) - 1
	s.words = slices.Grow(s.words, missing)[:len(s.words)+missing]
	for j, k := len(t.words)-1, len(s.words)-1; k > i; k-- {
		if i >= 0 && s.words[i].index >= t.words[j].index {
			if s.words[i].index == t.words[j].index {
				j--
			}
			s.words[k] = s.words[i]
			i--
		} else {
			s.words[k] = t.words[j]
			j--
		}
	}
}

// seek returns the first position from i on whose word has at least the given index.
func (s Set[T]) seek(i int, index uint32) int {
	for range 4 {
		if i >= len(s.words) || s.words[i].index >= index {
			return i
		}
		i++
	}
	skip, _ := Set[T]{s.words[i:]}.find(index)
	return i + skip
}

// Difference makes s the members of a that are not in b, reusing its storage.
func (s *Set[T]) Difference(a, b Set[T]) {
	out := s.words[:0]
	i := 0
	for _, w := range a.words {
		i = b.seek(i, w.index)
		if i < len(b.words) && b.words[i].index == w.index {
			w.bits &^= b.words[i].bits
		}
		if w.bits != 0 {
			out = append(out, w)
		}
	}
	s.words = out
}

// Hash returns a number that is the same for equal sets.
func (s Set[T]) Hash(seed maphash.Seed) (hash uint64) {
	for _, w := range s.words {
		hash = maphash.Comparable(seed, [3]uint64{hash, uint64(w.index), w.bits})
	}
	return hash
}
