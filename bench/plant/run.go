package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// copyModule copies the directories and regular files of src, without its history.
func copyModule(dst, src string) error {
	return fs.WalkDir(os.DirFS(src), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case name == ".git" && entry.IsDir():
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(dst, name), 0o777)
		case !entry.Type().IsRegular():
			return nil
		}
		data, err := os.ReadFile(filepath.Join(src, name))
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(dst, name), data, 0o666)
	})
}

// apply edits the files. Every edit keeps the lines where they are.
func apply(bugs []site) error {
	for _, bug := range slices.SortedFunc(slices.Values(bugs), func(a, b site) int { return cmp.Compare(b.start, a.start) }) {
		data, err := os.ReadFile(bug.file)
		if err != nil {
			return err
		}
		lost := strings.Count(string(data[bug.start:bug.end]), "\n") - strings.Count(bug.text, "\n")
		text := strings.Repeat("\n", max(0, lost)) + bug.text
		if err := os.WriteFile(bug.file, slices.Replace(data, bug.start, bug.end, []byte(text)...), 0o666); err != nil {
			return err
		}
	}
	return nil
}

type finding struct {
	check, file string
	line        int
	message     string
}

func (f finding) sameLine(g finding) bool {
	return f.check == g.check && f.file == g.file && f.line == g.line
}

var position = regexp.MustCompile(`^(.*):(\d+):\d+$`)

// run returns the tool's findings on the module in dir, without its tests.
func run(dir string, flags ...string) (findings []finding, err error) {
	cmd := exec.Command(*tool, append(flags, "-json", "-test=false", "./...")...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, err
	}
	var tree map[string]map[string][]struct{ Posn, Message string }
	if err := json.Unmarshal(out, &tree); err != nil {
		return nil, fmt.Errorf("a package does not compile: %w", err)
	}
	for _, byCheck := range tree {
		for check, diagnostics := range byCheck {
			for _, d := range diagnostics {
				if m := position.FindStringSubmatch(d.Posn); m != nil {
					line, _ := strconv.Atoi(m[2])
					findings = append(findings, finding{check, m[1], line, d.Message})
				}
			}
		}
	}
	return findings, nil
}

// explains reports whether a new finding is about the bug at s: it is of the right
// check, and lies in the same function or names the line or the field.
func (s site) explains(f finding) bool {
	if f.check != s.check {
		return false
	}
	if s.field != "" {
		return strings.Contains(f.message, "field "+s.field+" ")
	}
	names, _ := regexp.MatchString(fmt.Sprintf(`\b%s:%d\b`, regexp.QuoteMeta(filepath.Base(s.file)), s.line), f.message)
	return names || f.file == s.file && s.first <= f.line && f.line <= s.last
}
