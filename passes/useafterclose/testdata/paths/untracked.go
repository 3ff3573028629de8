package paths

import (
	"os"
	"sync/atomic"
)

type job struct {
	Skip   bool
	done   atomic.Bool
	Before func()
}

// Nothing that the test reads can know of the close.
func unrelatedTest(j *job, name string) {
	f, err := os.Create(name)
	if err != nil {
		return
	}
	f.Close()
	j.Before()
	if j.Skip {
		return
	}
	f.WriteString("x") // want `f is used after it was closed`
}

func notedInField(j *job, name string) {
	f, err := os.Create(name)
	if err != nil {
		return
	}
	f.Close()
	j.Skip = true
	j.Before()
	if j.Skip {
		return
	}
	f.WriteString("x")
}

func notedAtomically(j *job, name string) {
	f, err := os.Create(name)
	if err != nil {
		return
	}
	for range 3 {
		if !j.done.Load() {
			f.WriteString("x")
			j.done.Store(true)
			f.Close()
		}
	}
}
