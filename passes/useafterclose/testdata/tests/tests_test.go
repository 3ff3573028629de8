package tests

import (
	"os"
	"testing"
)

func TestExpectsError(t *testing.T) {
	f, _ := os.Open("a")
	f.Close()
	if _, err := f.Stat(); err == nil {
		t.Fatal("no error")
	}
}

func TestExpectsSuccess(t *testing.T) {
	f, _ := os.Open("a")
	f.Close()
	if _, err := f.Stat(); err != nil { // want `f is used after it was closed`
		t.Fatal(err)
	}
}

func TestExpectsPanic(t *testing.T) {
	defer func() { recover() }()
	ch := make(chan int)
	close(ch)
	ch <- 1
}
