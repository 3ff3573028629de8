package main

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"
)

// checkCached returns an error if a fact file that comes from Go's build cache
// is damaged. Our facts have checksums, but the file also holds the package's
// types and the driver's own records, and go vet checks only its size. The cache
// names each file for its SHA-256.
func checkCached(cfg *unitchecker.Config) error {
	for _, path := range slices.Sorted(maps.Keys(cfg.PackageVetx)) {
		name := cfg.PackageVetx[path]
		digits, isCached := strings.CutSuffix(filepath.Base(name), "-d")
		if !isCached || len(digits) != 2*sha256.Size {
			continue
		}
		sum, err := hashFile(name)
		if err != nil {
			return err
		}
		if hex.EncodeToString(sum) != digits {
			return fmt.Errorf("the facts of %s are damaged; delete %s or clear the build cache", path, name)
		}
	}
	return nil
}

// hashFile returns the SHA-256 of the named file.
func hashFile(name string) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return hash.Sum(nil), err
}
