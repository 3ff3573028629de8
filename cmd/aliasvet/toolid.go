package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"time"

	"github.com/aliasvet/aliasvet/internal/suite"
	"github.com/rogpeppe/go-internal/cache"
	"golang.org/x/tools/go/analysis/unitchecker"
)

// printToolID answers go vet's -V=full. The ID is part of the key of every
// cached result, so besides the executable it covers what else affects a result
// and is missing from the key.
func printToolID() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := cache.FileHash(self)
	if err != nil {
		return err
	}
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	s := suite.New()
	if err := s.Load(dir); err != nil {
		return err
	}
	settings, err := s.Digest()
	if err != nil {
		return err
	}
	recordOrigin(dir)
	id := sha256.Sum256(fmt.Appendf(nil, "%x %q %q", program, settings, os.Getenv(hookEnv)))
	fmt.Printf("aliasvet version devel buildID=%x\n", id)
	return nil
}

// The settings hold for dependencies too, but go vet starts the tool in the
// directory of each package, and does not say where it was started itself. Only
// the process that it asks for the ID runs there. That one leaves the directory
// in the build cache for its siblings, under the name of their parent.

func originKey() cache.ActionID {
	host, _ := os.Hostname()
	return sha256.Sum256(fmt.Appendf(nil, "aliasvet origin %q %d", host, os.Getppid()))
}

func recordOrigin(dir string) {
	if c, err := cache.Open(os.Getenv("GOCACHE")); err == nil {
		c.PutBytes(originKey(), []byte(dir)) // failing which, each package has the settings of its module
	}
}

// originOf returns the directory in which go vet was started, or else that of the unit.
func originOf(cfg *unitchecker.Config) string {
	if isGuarded(cfg) {
		return cfg.Dir
	}
	if c, err := cache.Open(os.Getenv("GOCACHE")); err == nil {
		// Under -toolexec the parent is another process, whose number may have been used before.
		if dir, entry, err := c.GetBytes(originKey()); err == nil && time.Since(entry.Time) < 6*time.Hour {
			return string(dir)
		}
	}
	return cfg.Dir
}
