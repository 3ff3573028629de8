package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/mod/modfile"
)

// printToolID answers go vet's -V=full. The ID is part of the key of every
// cached result, so besides the executable it covers what else affects a result
// and is missing from the key.
func printToolID() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	sum, err := hashFile(self)
	if err != nil {
		return err
	}
	id := sha256.Sum256(fmt.Appendf(sum, "%q %q", os.Getenv(hookEnv), borrower()))
	fmt.Printf("aliasvet version devel buildID=%x\n", id)
	return nil
}

// borrower returns the path of the current module if it takes another module
// from a directory. That one's packages are dependencies here and the user's own
// code in their own directory, yet have the same key in both places.
func borrower() string {
	dir, ok := moduleRoot(".")
	if !ok {
		return ""
	}
	// Go vet itself complains of a go.mod that cannot be read.
	data, _ := os.ReadFile(filepath.Join(dir, "go.mod"))
	mod, err := modfile.Parse("go.mod", data, nil)
	if err != nil || !slices.ContainsFunc(mod.Replace, func(r *modfile.Replace) bool { return r.New.Version == "" }) {
		return ""
	}
	return modfile.ModulePath(data)
}

// moduleRoot returns the nearest directory at or above dir that has a go.mod.
func moduleRoot(dir string) (string, bool) {
	dir, err := filepath.Abs(dir)
	for err == nil {
		if info, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil && !info.IsDir() {
			return dir, true
		}
		if dir == filepath.Dir(dir) {
			break
		}
		dir = filepath.Dir(dir)
	}
	return "", false
}
