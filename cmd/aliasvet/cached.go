package main

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/cache"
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
		sum, err := cache.FileHash(name)
		if err != nil {
			return err
		}
		if hex.EncodeToString(sum[:]) != digits {
			return fmt.Errorf("the facts of %s are damaged; delete %s or clear the build cache", path, name)
		}
	}
	return nil
}
