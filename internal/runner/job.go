package runner

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/rogpeppe/go-internal/cache"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"
)

// A Job is the work of one process: what go vet would ask of it, and a little more.
type Job struct {
	unitchecker.Config

	// ForRunner asks the tool to ignore the settings file, and to report nothing.
	// It prints a stream of [finding.Result] values in JSON instead.
	ForRunner bool `json:",omitempty"`

	// FactsOnly takes the place of VetxOnly, under which errors are not printed.
	FactsOnly bool `json:",omitempty"`

	// Fix lists the findings to report after all, for the flag -fix to act on.
	Fix []finding.Finding `json:",omitempty"`
}

// job returns the job of u, but for the files of facts. The tool knows each file by its name.
func (r *Runner) job(u *unit, name func(file string) string) *Job {
	names := func(files []string) (list []string) {
		for _, file := range files {
			list = append(list, name(cmp.Or(r.Overlay[file], file)))
		}
		return list
	}
	job := &Job{ForRunner: true, FactsOnly: !u.checked, Config: unitchecker.Config{
		ID:           u.pkg.PkgPath,
		ImportPath:   u.pkg.PkgPath,
		GoVersion:    version.Lang(r.env.GOVERSION),
		GoFiles:      names(u.pkg.CompiledGoFiles),
		NonGoFiles:   names(u.pkg.OtherFiles),
		IgnoredFiles: names(u.pkg.IgnoredFiles),
		ImportMap:    make(map[string]string),
	}}
	if m := u.pkg.Module; m != nil {
		job.GoVersion = "go" + cmp.Or(m.GoVersion, "1.16") // as the go command assumes
		job.Module = &analysis.Module{Path: m.Path, Version: m.Version, Main: m.Main, GoVersion: job.GoVersion}
	}
	for path, imported := range u.pkg.Imports {
		job.ImportMap[path] = imported.PkgPath
	}
	return job
}

// relative returns the name of a file from the root, if it lies below.
func (r *Runner) relative(file string) string {
	if rel, err := filepath.Rel(r.Root, file); err == nil && filepath.IsLocal(rel) {
		return rel
	}
	return file
}

// key returns a hash of all that the job of u can read.
func (r *Runner) key(u *unit) (cache.ActionID, error) {
	h := cache.NewHash("aliasvet")
	fmt.Fprintf(h, "aliasvet %s/%s %q\n", r.env.GOOS, r.env.GOARCH, r.Args)
	for _, next := range u.imports {
		fmt.Fprintf(h, "import %s %x\n", next.pkg.PkgPath, next.facts)
	}
	var errs []error
	hash := func(file string) string {
		sum, err := cache.FileHash(file)
		errs = append(errs, err)
		fmt.Fprintf(h, "file %x\n", sum)
		return r.relative(file)
	}
	hash(r.Tool)
	errs = append(errs, json.NewEncoder(h).Encode(r.job(u, hash)))
	if u.checked { // the fact pass looks at the tests, whichever are built
		entries, _ := os.ReadDir(u.pkg.Dir)
		for _, entry := range entries {
			if strings.HasSuffix(entry.Name(), "_test.go") {
				sum, _ := cache.FileHash(filepath.Join(u.pkg.Dir, entry.Name())) // and passes over what it cannot read
				fmt.Fprintf(h, "test %x\n", sum)
			}
		}
	}
	return h.Sum(), errors.Join(errs...)
}

// run sets the facts and the result of u.
func (r *Runner) run(ctx context.Context, u *unit) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	key, err := r.key(u)
	if err != nil {
		return err
	}
	factsKey := cache.Subkey(key, "facts")
	results, _, err := r.cache.GetBytes(key)
	if err == nil && u.imported {
		var entry cache.Entry
		_, entry, err = r.cache.GetFile(factsKey)
		u.facts = entry.OutputID
	}
	if err != nil {
		if results, err = r.analyze(ctx, u, factsKey); err != nil {
			return err
		}
		if err := r.cache.PutBytes(key, results); err != nil {
			return err
		}
	}
	for dec := json.NewDecoder(bytes.NewReader(results)); dec.More(); {
		var part finding.Result
		if err := dec.Decode(&part); err != nil {
			return fmt.Errorf("reading the result of %s: %w", u.pkg.ID, err)
		}
		u.result.Add(part)
	}
	return nil
}

// analyze runs the tool on u, stores the facts if they are needed, and returns the results.
func (r *Runner) analyze(ctx context.Context, u *unit, factsKey cache.ActionID) ([]byte, error) {
	job := r.job(u, r.relative)
	if u.imported {
		job.VetxOutput = r.tempFile(u, ".facts")
		defer os.Remove(job.VetxOutput)
	}
	var results bytes.Buffer
	if err := r.do(ctx, u, job, &results); err != nil || !u.imported {
		return results.Bytes(), err
	}
	facts, err := os.Open(job.VetxOutput)
	if err != nil {
		return nil, err
	}
	defer facts.Close()
	u.facts, _, err = r.cache.PutNoVerify(factsKey, facts)
	return results.Bytes(), err
}

func (r *Runner) tempFile(u *unit, ext string) string {
	return filepath.Join(r.temp, fmt.Sprintf("%p%s", u, ext))
}

// do runs the tool on a job of u.
func (r *Runner) do(ctx context.Context, u *unit, job *Job, stdout io.Writer, flags ...string) error {
	job.PackageVetx = make(map[string]string)
	for _, next := range u.imports {
		job.PackageVetx[next.pkg.PkgPath] = r.cache.OutputFile(next.facts)
	}
	name := r.tempFile(u, ".cfg")
	if err := writeJSON(name, job); err != nil {
		return err
	}
	defer os.Remove(name)

	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, r.Tool, slices.Concat(r.Args, flags, []string{name})...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = r.Root, stdout, &stderr
	cmd.Env = append(cmd.Environ(), "GOOS="+r.env.GOOS, "GOARCH="+r.env.GOARCH)
	err := cmd.Run()
	text := strings.TrimSpace(stderr.String())
	switch file, _, _ := strings.Cut(text, ":"); {
	case err == nil:
		return nil
	case slices.Contains(job.GoFiles, file) && !filepath.IsAbs(file): // a compile error
		return errors.New(filepath.Join(r.Root, file) + text[len(file):])
	case cmd.ProcessState.ExitCode() == 1 && text != "": // the tool has said why
		return errors.New(text)
	}
	return errors.New(strings.TrimSpace(fmt.Sprintf("aliasvet: analyzing %s: %v\n%s", u.pkg.ID, err, text)))
}
