package main

import (
	"fmt"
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
