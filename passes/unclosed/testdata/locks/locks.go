// Locks that one exit forgets.
package locks

import (
	"errors"
	"sync"

	"example.com/app/locks/vault"
)

type shelf struct {
	mu    sync.RWMutex
	jars  map[string]int
	inner *shelf
	check func() error
}

func (s *shelf) Take(name string) (int, error) {
	s.mu.Lock() // want `^s.mu is not unlocked before the return at locks.go:22$`
	n, ok := s.jars[name]
	if !ok {
		return 0, errors.New("no such jar")
	}
	s.mu.Unlock()
	return n, nil
}

func (s *shelf) Peek(name string) (n int, ok bool) {
	s.mu.RLock() // want `s.mu is not unlocked before the return`
	if n, ok = s.jars[name]; !ok {
		return
	}
	s.mu.RUnlock()
	return
}

func (s *shelf) Drop(name string) {
	s.mu.Lock() // want `s.mu is not unlocked before the end of the function`
	if s.jars == nil {
		s.mu.Unlock()
		return
	}
	delete(s.jars, name)
}

func (s *shelf) DropAll(names []string) {
	for _, name := range names {
		s.mu.Lock() // want `s.mu is not unlocked before`
		if name == "" {
			continue
		}
		delete(s.jars, name)
		s.mu.Unlock()
	}
}

func (s *shelf) Tidy() {
	if s.mu.TryLock() { // want `s.mu is not unlocked`
		if len(s.jars) == 0 {
			return
		}
		s.mu.Unlock()
	}
}

// The path forgets s.inner during the call, but the program means the same mutex.
func (s *shelf) Nested() error {
	s.inner.mu.Lock() // want `s.inner.mu is not unlocked`
	if err := s.check(); err != nil {
		return err
	}
	s.inner.mu.Unlock()
	return nil
}

func (s *shelf) Replace(inner *shelf) { s.inner = inner }

// Take is at fault, and not its caller too.
func (s *shelf) TakeTwo() {
	s.Take("jam")
	s.mu.Lock()
	s.mu.Unlock()
}

func throughHelpers(v *vault.Vault, work func() error) error {
	v.Enter() // want `the mutex of v.Enter is not unlocked before the return`
	if err := work(); err != nil {
		return err
	}
	v.Leave()
	return nil
}

func afterBegin(v *vault.Vault, work func() error) error {
	if err := v.Begin(); err != nil { // want `the mutex of v.Begin is not unlocked`
		return err
	}
	if err := work(); err != nil {
		return err
	}
	v.Leave()
	return nil
}
