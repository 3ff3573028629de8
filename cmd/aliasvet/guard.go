package main

// This file keeps Go 1.26's vet cache from losing or misplacing findings.
//
// That cache does not record whether a package was checked or only imported, so
// after "go vet ./app" the empty result for lib answers "go vet ./lib" too. The
// empty result is wrong only if lib has findings. So an imported package of the
// user's is checked on the quiet, and if it has any, its result is kept out of
// the cache: its facts go into a directory that stands where go vet expects a
// file. Go vet fails to store a directory, ignores the failure, and still hands
// the name to the importers. It cannot hash those facts into their keys either,
// so their results are kept out in the same way.
//
// The same is done with a checked package that has findings under -trimpath. Its
// key is then the same in every checkout, but findings and fixes name files by
// absolute path: go vet -fix in one checkout would write to another.
//
// And it is done with a package of which there is a notice. Go vet repeats only
// findings from its cache, and those fail the run.

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"
)

// uncachedFacts names the file inside a directory that stands for a fact file.
const uncachedFacts = "facts"

// These end the names of the files that only [runGuarded] reads.
const (
	guardedSuffix = ".guarded"
	noticesSuffix = ".notices"
)

func isGuarded(cfg *unitchecker.Config) bool { return strings.HasSuffix(cfg.VetxOutput, guardedSuffix) }

// needsGuard reports whether the unit must be left to [runGuarded]. Go vet caches apart when it is fixing.
func needsGuard(cfg *unitchecker.Config, fixing bool) bool {
	checked := !cfg.VetxOnly && cfg.Stdout != "" // before Go 1.26, such a unit was not cached
	return !isGuarded(cfg) && (checked || len(uncachedImports(cfg)) > 0 || !fixing && mayHideFindings(cfg))
}

// keepOutOfCache makes go vet analyze a guarded unit again next time. The lines
// of the notice are printed unless the unit is checked on the quiet.
func keepOutOfCache(cfg *unitchecker.Config, notice string) {
	if !isGuarded(cfg) {
		fmt.Fprint(os.Stderr, notice)
		return
	}
	f, err := os.OpenFile(cfg.VetxOutput+noticesSuffix, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err == nil {
		_, err = f.WriteString(notice)
		err = errors.Join(err, f.Close())
	}
	if err != nil {
		exit(err)
	}
}

// mayMisplaceFindings reports whether the unit is checked, and go vet might later
// take its result for that of another checkout. Go vet passes on its GOFLAGS.
func mayMisplaceFindings(cfg *unitchecker.Config) bool {
	return !cfg.VetxOnly && cfg.Stdout != "" && strings.Contains(os.Getenv("GOFLAGS"), "-trimpath")
}

// mayHideFindings reports whether the unit is only imported, and go vet might
// later take its result for that of a check.
func mayHideFindings(cfg *unitchecker.Config) bool {
	var (
		faulty = cfg.Stdout != "" && cfg.Module == nil // Go 1.26 began to set one, Go 1.27 the other
		own    = cfg.ModulePath != "" && cfg.ModuleVersion == ""
	)
	if !cfg.VetxOnly || !faulty || !own {
		return false
	}
	// A package is checked together with its tests, so under another key, for as
	// long as it has any. Even "go vet ./..." imports most such packages, so only
	// the hook pays for the day when their tests are deleted.
	return os.Getenv(hookEnv) != "" || !hasTests(cfg.Dir)
}

// hasTests reports whether the package in dir has a test file of its own that
// is part of every build.
func hasTests(dir string) bool {
	nowhere := build.Context{GOOS: "none", GOARCH: "none"}
	entries, _ := os.ReadDir(dir) // on failure, guard
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		if !strings.HasSuffix(entry.Name(), "_test.go") {
			return false
		}
		if match, _ := nowhere.MatchFile(dir, entry.Name()); !match {
			return false
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, entry.Name()), nil, parser.PackageClauseOnly|parser.ParseComments)
		return err == nil && !strings.HasSuffix(file.Name.Name, "_test") && !hasBuildLine(file)
	})
}

func hasBuildLine(file *ast.File) bool {
	return slices.ContainsFunc(file.Comments, func(group *ast.CommentGroup) bool {
		return slices.ContainsFunc(group.List, func(c *ast.Comment) bool { return constraint.IsGoBuild(c.Text) })
	})
}

// uncachedImports lists the imports whose results were kept out of the cache.
func uncachedImports(cfg *unitchecker.Config) (paths []string) {
	for path, name := range cfg.PackageVetx {
		if info, err := os.Stat(name); err == nil && info.IsDir() {
			paths = append(paths, path)
		}
	}
	return paths
}

// runGuarded analyzes the unit and keeps the result out of the cache if need be.
// The driver exits when it is done, so it runs in a process of its own.
func runGuarded(cfg *unitchecker.Config, origin string, flags []string) error {
	output := cfg.VetxOutput
	cfg.VetxOutput, cfg.Dir = output+guardedSuffix, origin

	uncached := uncachedImports(cfg)
	for _, path := range uncached {
		cfg.PackageVetx[path] = filepath.Join(cfg.PackageVetx[path], uncachedFacts)
	}
	cacheable := len(uncached) == 0
	quiet, misplaces := cacheable && cfg.VetxOnly, mayMisplaceFindings(cfg)
	if quiet {
		cfg.VetxOnly = false
		cfg.Stdout += guardedSuffix
	}
	if err := rerun(cfg, flags); err != nil {
		return err
	}
	if notices, err := os.ReadFile(cfg.VetxOutput + noticesSuffix); err == nil {
		cacheable = false
		if !quiet {
			lines := slices.Compact(slices.Sorted(strings.Lines(string(notices))))
			fmt.Fprint(os.Stderr, strings.Join(lines, ""))
		}
	}
	if cacheable && (quiet || misplaces) {
		findings, err := os.ReadFile(cfg.Stdout)
		if err != nil {
			return err
		}
		cacheable = len(bytes.Trim(findings, "{} \n")) == 0 && !hasFixes(cfg) // as JSON or as a diff
	}
	if !cacheable {
		if err := os.Mkdir(output, 0o777); err != nil {
			return err
		}
		output = filepath.Join(output, uncachedFacts)
	}
	return os.Rename(cfg.VetxOutput, output)
}

// hasFixes reports whether the driver has left fixes for go vet to apply.
func hasFixes(cfg *unitchecker.Config) bool {
	archive, err := zip.OpenReader(cfg.FixArchive)
	if err != nil {
		return false
	}
	defer archive.Close()
	return len(archive.File) > 0
}

// rerun runs this program on cfg.
func rerun(cfg *unitchecker.Config, flags []string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	data, err := json.Marshal(cfg)
	if err != nil {
		return err
	}
	cfgFile := cfg.VetxOutput + ".cfg"
	if err := os.WriteFile(cfgFile, data, 0o666); err != nil {
		return err
	}
	return command(self, slices.Concat(flags, []string{cfgFile})...).Run()
}
