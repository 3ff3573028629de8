package bitset

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// TestAgainstMap applies random operations to sets and to maps.
func TestAgainstMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	random := func() (Set[int32], map[int32]bool) {
		var s Set[int32]
		m, span := make(map[int32]bool), int32(1)<<r.IntN(14)
		for range r.IntN(60) {
			x := r.Int32N(span)
			if s.Has(x) != m[x] || s.Add(x) == m[x] {
				t.Fatalf("Has or Add is wrong about %d in %v", x, m)
			}
			m[x] = true
		}
		return s, m
	}
	same := func(op string, s Set[int32], m map[int32]bool) {
		if got, want := slices.Collect(s.All()), slices.Sorted(maps.Keys(m)); !slices.Equal(got, want) || s.Len() != len(m) {
			t.Fatalf("%s = %v, want %v", op, got, want)
		}
	}
	for range 2000 {
		a, inA := random()
		b, inB := random()
		var diff Set[int32]
		diff.Difference(a, b)
		inDiff := maps.Clone(inA)
		maps.DeleteFunc(inDiff, func(x int32, _ bool) bool { return inB[x] })
		same("difference", diff, inDiff)

		a.Union(b)
		maps.Copy(inA, inB)
		same("union", a, inA)
		if a.Difference(a, b); !a.Equal(diff) {
			t.Fatal("difference in place differs")
		}
	}
}
