// Anygo runs a vet tool on the programs under $GOROOT/test that are meant to
// compile, and lists those on which it fails.
//
//	go run ./anygo -tool="$(which aliasvet)"
//
// The programs are copied into one module, so that one go vet checks them all.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	log.SetFlags(0)
	tool := flag.String("tool", "", "the `path` of aliasvet")
	dir := flag.String("dir", "", "write the module to this `directory`, and keep it")
	flag.Parse()
	if *tool == "" {
		log.Fatal("usage: anygo -tool=PATH [-dir=DIR] [-- flags of the tool]")
	}
	if err := run(*tool, *dir, flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(tool, dir string, flags []string) (err error) {
	if dir == "" {
		if dir, err = os.MkdirTemp("", "anygo"); err != nil {
			return err
		}
		defer os.RemoveAll(dir)
	}
	goroot, err := goCommand("", "env", "GOROOT").Output()
	if err != nil {
		return err
	}
	if err := copyTests(filepath.Join(string(bytes.TrimSpace(goroot)), "test"), dir); err != nil {
		return err
	}
	compiled, err := goCommand(dir, "list", "-e", "-export", "-f", "{{if and .Export (not .Incomplete)}}{{.ImportPath}}{{end}}", "./...").Output()
	if err != nil {
		return fmt.Errorf("go list: %w", err)
	}
	packages := strings.Fields(string(compiled))
	size := make(map[string]int)
	for _, path := range packages {
		size[strings.Split(path, "/")[1]]++
	}
	several := 0
	for _, n := range size {
		if n > 1 {
			several++
		}
	}
	fmt.Printf("%d programs, %d of them of several packages; %d packages\n", len(size), several, len(packages))

	// With -json, findings go to the standard output and are no failure.
	vet := goCommand(dir, append(append([]string{"vet", "-vettool=" + tool, "-json", "-pointsto.debug"}, flags...), packages...)...)
	vet.Stderr = os.Stderr
	findings, err := vet.Output()
	if err != nil {
		return fmt.Errorf("go vet: %w", err)
	}
	if bytes.Contains(findings, []byte(`"error":`)) {
		return fmt.Errorf("an analyzer failed:\n%s", findings)
	}
	fmt.Println("no internal error")
	return nil
}

func goCommand(dir string, args ...string) *exec.Cmd {
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	return cmd
}
