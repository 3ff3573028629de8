package deliberate

import (
	"strings"
	"testing"
)

func BenchmarkUpper(b *testing.B) {
	for b.Loop() {
		strings.ToUpper("a")
		upperAll([]string{"a"})
	}
	b.RunParallel(func(pb *testing.PB) { strings.ToUpper("a") })
}

func upperAll(ss []string) {
	for _, s := range ss {
		strings.ToUpper(s)
	}
}

func TestPanics(t *testing.T) {
	for _, f := range []func(){
		func() { strings.Repeat("a", -1) },
	} {
		try(f)
	}
}

func TestDoesNotCrash(t *testing.T) {
	at([]int{1}, 0)
}

func TestMistake(t *testing.T) {
	got := " a "
	strings.TrimSpace(got) // want `does nothing`
	t.Log(got)
}

type buffer struct{ b strings.Builder }

func (b *buffer) Copy() *strings.Builder {
	c := new(strings.Builder)
	c.WriteString(b.b.String())
	return c
}

func newBuilder() *strings.Builder { return new(strings.Builder) }

func TestCopyIsNotShared(t *testing.T) {
	var b buffer
	b.Copy().WriteString("x")
	newBuilder().WriteString("x") // want `does nothing`
	if b.b.Len() != 0 {
		t.Error("the copy is shared")
	}
}
