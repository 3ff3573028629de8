package paths

import (
	"errors"
	"os"
)

type session struct{ err error }

func (s *session) add(err error) error {
	if err != nil {
		s.err = err
	}
	return s.err
}

// What a helper makes of an error stands in for that error.
func (s *session) filtered(name string) {
	f, err := os.Open(name)
	if s.add(err) != nil {
		return
	}
	f.Close()
}

func check(f *os.File, err error) error {
	if err == nil && f.Name() == "" {
		return errors.New("no name")
	}
	return err
}

// A helper that sees the file too may fail because of it.
func checked(name string) error {
	f, err := os.Open(name) // want `f is not closed before the return at filtered.go:37`
	if err := check(f, err); err != nil {
		return err
	}
	return f.Close()
}
