//go:build unix

package std

import (
	"debug/elf"
	"embed"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"runtime/trace"
	"syscall"
)

func rawDescriptor() error {
	fd, err := syscall.Open("a", 0, 0) // want `fd is not closed before the return at system.go:23`
	if err != nil || fd < 0 {
		return err
	}
	if err := syscall.Fsync(fd); err != nil {
		return fmt.Errorf("%d: %w", fd, err)
	}
	return syscall.Close(fd)
}

func adopt(fd int) { os.NewFile(uintptr(fd), "").Close() }

func descriptorsHandedOn(all *[]int) {
	a, _ := syscall.Dup(0)
	adopt(a)
	b, _ := syscall.Dup(0)
	*all = append(*all, b)
	c, _ := syscall.Dup(0)
	defer func() { syscall.Close(c) }()
}

func borrowed() uintptr {
	f, _ := os.Open("a") // want `f is .* closed`
	syscall.Fsync(int(f.Fd()))
	fmt.Println(f)
	g, _ := os.Open("a")
	return g.Fd()
}

func started(release bool) error {
	cmd := exec.Command("a")
	if err := cmd.Start(); err != nil { // want `cmd is .* waited for`
		return err
	}
	if release {
		return cmd.Process.Release()
	}
	return nil
}

func waitedFor(given *exec.Cmd) {
	given.Start()
	cmd := exec.Command("a")
	cmd.Start()
	go cmd.Wait()
}

func traced(w io.Writer, work func() error) error {
	if err := trace.Start(w); err != nil { // want `the trace from trace.Start is not stopped before the return at system.go:70`
		return err
	}
	if err := work(); err != nil {
		return err
	}
	trace.Stop()
	return nil
}

func FileSystems(assets embed.FS) {
	var embedded fs.FS = assets
	embedded.Open("a")
	os.DirFS(".").Open("a") // want `the file handle from .* is .* closed`
}

func inferredForTheLibrary() {
	elf.Open("a") // want `the elf.File from elf.Open is .* closed`
}
