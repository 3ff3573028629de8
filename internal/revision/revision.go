// Package revision shows the go command a git checkout as it was at a revision.
//
// It lays the old files over the checkout rather than making a second one, so
// that all which git does not track stays in place: generated code, submodules,
// and modules that are taken from other directories.
package revision

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Top returns the top of the checkout that holds dir, or "".
func Top(dir string) string {
	for ; ; dir = filepath.Dir(dir) {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			return dir
		}
		if dir == filepath.Dir(dir) {
			return ""
		}
	}
}

// A Revision is a commit of a checkout.
type Revision struct{ top, commit string }

// Resolve returns the named revision of the checkout that holds dir.
func Resolve(ctx context.Context, dir, name string) (Revision, error) {
	r := Revision{top: Top(dir)}
	if r.top == "" {
		return r, fmt.Errorf("%s is in no git checkout", dir)
	}
	out, err := r.git(ctx, nil, "rev-parse", "--verify", "--end-of-options", name+"^{commit}")
	if err != nil {
		return r, fmt.Errorf("no commit %q; a shallow clone may have to fetch it (%w)", name, err)
	}
	r.commit = string(bytes.TrimSpace(out))
	return r, nil
}

// Overlay returns what to replace to undo all changes since r, committed or not,
// in the form of go build's -overlay. It puts the old files below dir.
func (r Revision) Overlay(ctx context.Context, dir string) (map[string]string, error) {
	changes, err := r.git(ctx, nil, "diff-index", "--raw", "-z", "--no-renames", "--no-abbrev", r.commit, "--")
	if err != nil {
		return nil, err
	}
	untracked, err := r.git(ctx, nil, "ls-files", "-z", "--others", "--exclude-standard")
	if err != nil {
		return nil, err
	}
	added := fields(untracked)
	var old, blobs []string
	for change := range slices.Chunk(fields(changes), 2) { // ":mode mode blob blob status", and a path
		if words := strings.Fields(change[0]); strings.HasPrefix(words[0], ":100") {
			old, blobs = append(old, change[1]), append(blobs, words[2])
		} else if words[0] == ":000000" {
			added = append(added, change[1])
		}
	}

	overlay := make(map[string]string)
	for _, name := range added {
		if isSource(name) {
			overlay[filepath.Join(r.top, name)] = ""
		}
	}
	contents, err := r.git(ctx, strings.NewReader(strings.Join(blobs, "\n")), "cat-file", "--batch=%(objectsize)")
	if err != nil {
		return nil, err
	}
	in := bufio.NewReader(bytes.NewReader(contents))
	for _, name := range old {
		text, err := readBlob(in)
		if err != nil {
			return nil, fmt.Errorf("reading %s at %.12s: %w", name, r.commit, err)
		}
		current, stand := filepath.Join(r.top, name), filepath.Join(dir, name)
		if now, err := os.ReadFile(current); err == nil && bytes.Equal(now, text) {
			continue // only touched
		}
		if err := os.MkdirAll(filepath.Dir(stand), 0o777); err != nil {
			return nil, err
		}
		if err := os.WriteFile(stand, text, 0o666); err != nil {
			return nil, err
		}
		overlay[current] = stand
	}
	return overlay, nil
}

func readBlob(in *bufio.Reader) ([]byte, error) {
	var size int
	if _, err := fmt.Fscanln(in, &size); err != nil {
		return nil, err
	}
	text := make([]byte, size+len("\n"))
	_, err := io.ReadFull(in, text)
	return text[:size], err
}

// isSource reports whether a new file can change a package. A module cache that
// is kept in a hidden directory of the checkout must not be laid over.
func isSource(name string) bool {
	return slices.Contains([]string{".go", ".s", ".c"}, path.Ext(name)) && !strings.Contains("/"+name, "/.")
}

func fields(out []byte) []string {
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == 0 })
}

func (r Revision) git(ctx context.Context, stdin io.Reader, args ...string) ([]byte, error) {
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir, cmd.Stdin, cmd.Stderr = r.top, stdin, &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("git %s: %s", args[0], cmp.Or(strings.TrimSpace(stderr.String()), err.Error()))
	}
	return out, nil
}
