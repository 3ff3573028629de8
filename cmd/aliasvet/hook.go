package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/workspace"
	"golang.org/x/mod/modfile"
)

// hookEnv is set for the go vet that the hook runs; see [mayHideFindings].
const hookEnv = "ALIASVET_HOOK"

// hook runs go vet on each module or workspace that holds one of the files in
// args. A change can cause a finding in any importer, so all their packages are
// checked, and the build cache makes that quick.
func hook(args []string) error {
	flags, files, err := splitHookArgs(args)
	if err != nil {
		return err
	}
	targets, err := targetsOf(files)
	if err != nil {
		return err
	}
	var failure error
	for _, t := range targets {
		failure = cmp.Or(t.vet(flags), failure)
	}
	return failure
}

func splitHookArgs(args []string) (flags, files []string, err error) {
	for _, arg := range args {
		if _, err := os.Lstat(arg); err == nil {
			files = append(files, arg)
		} else if strings.HasPrefix(arg, "-") {
			flags = append(flags, arg)
		} else {
			return nil, nil, fmt.Errorf("hook: no file %s (write flags as -name=value)", arg)
		}
	}
	if len(files) == 0 {
		return nil, nil, errors.New("usage: aliasvet hook [flags] files")
	}
	return flags, files, nil
}

// A target is a module or a workspace.
type target struct {
	dir    string
	gowork string // the go.work file, or "off"
}

// targetsOf returns the targets that hold the files, each once.
func targetsOf(files []string) ([]target, error) {
	var targets []target
	seen := make(map[string]bool)
	for _, file := range files {
		dir := filepath.Dir(file)
		if info, err := os.Stat(file); err == nil && info.IsDir() {
			dir = file
		}
		if ignoredByGo(dir) {
			continue
		}
		root, err := filepath.Abs(dir)
		if err != nil {
			return nil, err
		}
		switch gomod := workspace.At(root).GoMod; {
		case filepath.Base(file) == "go.work":
		case gomod != "":
			root = filepath.Dir(gomod)
		default:
			fmt.Fprintf(os.Stderr, "aliasvet: skipping %s, which is in no module\n", file)
			continue
		}
		if seen[root] {
			continue
		}
		seen[root] = true
		t, err := targetAt(root)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(targets, t) {
			targets = append(targets, t)
		}
	}
	return targets, nil
}

// ignoredByGo reports whether the pattern ./... passes over dir.
func ignoredByGo(dir string) bool {
	return slices.ContainsFunc(strings.Split(filepath.ToSlash(relative(dir)), "/"), func(name string) bool {
		return name == "testdata" || name == "vendor" || strings.HasPrefix(name, "_") ||
			strings.HasPrefix(name, ".") && name != "." && name != ".."
	})
}

// targetAt returns the workspace that uses the module in dir, or else the module.
func targetAt(dir string) (target, error) {
	gowork := workspace.At(dir).GoWork
	if gowork == "" {
		return target{dir, "off"}, nil
	}
	data, err := os.ReadFile(gowork)
	if err != nil {
		return target{}, err
	}
	work, err := modfile.ParseWork(gowork, data, nil)
	if err != nil {
		return target{}, err
	}
	top := filepath.Dir(gowork)
	uses := func(u *modfile.Use) bool { return filepath.Join(top, u.Path) == dir || filepath.Clean(u.Path) == dir }
	if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil && !slices.ContainsFunc(work.Use, uses) {
		return target{dir, "off"}, nil
	}
	return target{top, gowork}, nil
}

// vet runs go vet on all packages of t.
func (t target) vet(flags []string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	cmd := command("go", slices.Concat([]string{"vet", "-vettool=" + self}, flags, []string{"work"})...)
	cmd.Dir = t.dir
	cmd.Env = append(cmd.Environ(), "GOWORK="+t.gowork, hookEnv+"=1")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	err = cmd.Run()
	if strings.Contains(stderr.String(), "no packages to vet") {
		return nil // a module that only pins tools, say
	}
	for line := range strings.Lines(stderr.String()) {
		fmt.Fprint(os.Stderr, t.relocate(line))
	}
	return err
}

// relocate rewrites the file name that starts a line of go vet's output, if one
// does, to be relative to the current directory rather than to t.
func (t target) relocate(line string) string {
	name, rest, ok := strings.Cut(line, ":")
	path := filepath.Join(t.dir, name)
	if _, err := os.Stat(path); !ok || err != nil {
		return line
	}
	return relative(path) + ":" + rest
}

// relative returns path relative to the current directory, if it can.
func relative(path string) string {
	if wd, err := os.Getwd(); err == nil {
		if rel, err := filepath.Rel(wd, path); err == nil {
			return rel
		}
	}
	return path
}
