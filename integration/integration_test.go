// Package integration tests each way to install and run aliasvet with the real
// tools. It is a module of its own to keep them out of aliasvet's go.mod, and it
// needs git and pre-commit.
package integration

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/scripttest"
	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"
)

// release is the working tree as if it were published.
var release = module.Version{Path: "github.com/aliasvet/aliasvet", Version: "v0.1.0"}

// nextGo is the newest toolchain that aliasvet supports.
const nextGo = "go1.27.3"

// TestScripts runs the scripts in testdata/script. Each starts in a copy of the
// module testdata/shop, at $WORK/shop, and has these variables:
//
//	REPO        a git repository of the release
//	LOCALPROXY  a GOPROXY of directories that serves the release and its dependencies
//	GOLANGCI    golangci-lint with the plugin
//	NEXTGO      the GOROOT of nextGo
func TestScripts(t *testing.T) {
	repo := commitRelease(t)
	golangci := filepath.Join(t.TempDir(), "golangci-lint")
	run(t, ".", nil, "go", "build", "-o", golangci, "./golangci-lint")

	params := scripttest.Params(t, "testdata/script",
		"REPO="+repo,
		"LOCALPROXY="+serveRelease(t, repo),
		"GOLANGCI="+golangci,
		"NEXTGO="+run(t, ".", []string{"GOTOOLCHAIN=" + nextGo}, "go", "env", "GOROOT"),
	)
	setup := params.Setup
	params.Setup = func(env *testscript.Env) error {
		env.Cd = filepath.Join(env.WorkDir, "shop")
		if err := os.CopyFS(env.Cd, os.DirFS("testdata/shop")); err != nil {
			return err
		}
		env.Setenv("HOME", filepath.Join(env.WorkDir, "home"))
		return setup(env)
	}
	testscript.Run(t, params)
}

// commitRelease copies the working tree into a new repository and tags it.
func commitRelease(t *testing.T) string {
	repo := t.TempDir()
	files := run(t, "..", nil, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
	for name := range strings.SplitSeq(strings.TrimSuffix(files, "\x00"), "\x00") {
		data, err := os.ReadFile(filepath.Join("..", name))
		if os.IsNotExist(err) {
			continue // deleted, but not yet committed
		}
		check(t, err)
		write(t, filepath.Join(repo, name), data)
	}
	for _, args := range [][]string{{"init"}, {"add", "."}, {"commit", "-m", "Release"}, {"tag", release.Version}} {
		run(t, repo, scripttest.GitEnv, "git", args...)
	}
	return repo
}

// serveRelease lays out a module proxy for the release, and returns a GOPROXY
// that takes all else from the module cache.
func serveRelease(t *testing.T, repo string) string {
	var archive bytes.Buffer
	check(t, zip.CreateFromDir(&archive, release, repo))
	gomod, err := os.ReadFile(filepath.Join(repo, "go.mod"))
	check(t, err)

	proxy := t.TempDir()
	for name, data := range map[string][]byte{
		"list":                    []byte(release.Version),
		release.Version + ".info": fmt.Appendf(nil, `{"Version":%q}`, release.Version),
		release.Version + ".mod":  gomod,
		release.Version + ".zip":  archive.Bytes(),
	} {
		write(t, filepath.Join(proxy, release.Path, "@v", name), data)
	}
	run(t, "..", nil, "go", "mod", "download")
	return fmt.Sprintf("file://%s,file://%s/cache/download", proxy, run(t, ".", nil, "go", "env", "GOMODCACHE"))
}

func run(t *testing.T, dir string, env []string, name string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return strings.TrimSpace(string(out))
}

func write(t *testing.T, name string, data []byte) {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(name), 0o777))
	check(t, os.WriteFile(name, data, 0o666))
}

func writeFiles(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		write(t, filepath.Join(dir, name), []byte(text))
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
