package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// checkOutput catches mistakes in the name of a report before the analysis, which may be long.
func checkOutput(name string) error {
	if name == "" {
		return usageError("-o needs the name of a file")
	}
	if filepath.Ext(name) == ".go" {
		return usageError(fmt.Sprintf("-o %s would write the report to a Go file", name))
	}
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a directory", name)
	}
	if _, err := os.Stat(filepath.Dir(name)); err != nil {
		return fmt.Errorf("cannot write %s: %w", name, err)
	}
	return nil
}

// replaceFile gives the named file what write writes, or on failure leaves it as it was.
func replaceFile(name string, write func(io.Writer) error) error {
	old, err := os.Stat(name)
	exists := err == nil
	if exists && !old.Mode().IsRegular() { // a device or pipe, which renaming would remove
		f, err := os.OpenFile(name, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(f), f.Close())
	}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	// os.CreateTemp would make a file that only its owner can read.
	temp := filepath.Join(filepath.Dir(name), ".report-"+rand.Text())
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", name, errors.Unwrap(err))
	}
	defer os.Remove(temp)
	if exists {
		f.Chmod(old.Mode().Perm()) // not every file system can
	}
	if err := errors.Join(write(f), f.Close()); err != nil {
		return fmt.Errorf("cannot write %s: %w", name, err)
	}
	return os.Rename(temp, name)
}
