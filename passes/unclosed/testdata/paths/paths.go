// Only a path that can happen counts.
package paths

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net/http"
	"os"
	"strings"
)

func secondOpenFails(a, b string) error {
	src, err := os.Open(a) // want `src is not closed before the return at paths.go:22`
	if err != nil {
		return err
	}
	dst, err := os.Create(b)
	if err != nil {
		return err
	}
	defer src.Close()
	defer dst.Close()
	return nil
}

func classified(name string) error {
	f, err := os.Open(name)
	if os.IsNotExist(err) || errors.Is(err, fs.ErrPermission) || err == io.EOF {
		return nil
	}
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return nil
	}
	if _, ok := err.(*fs.PathError); ok {
		return nil
	}
	if err = errors.Join(err); err != nil {
		return err
	}
	return f.Close()
}

func nilCheck(url string) {
	resp, _ := http.Get(url)
	if resp != nil && resp.Body != nil {
		resp.Body.Close()
	}
}

func errorOrStatus(url string) bool {
	resp, err := http.Get(url) // want `resp.Body is not closed`
	if err != nil || resp.StatusCode != 200 {
		return false
	}
	resp.Body.Close()
	return true
}

func exits(name string, logger interface{ Fatalf(string, ...any) }) {
	f, _ := os.Open(name)
	switch name {
	case "a":
		log.Fatal("a")
	case "b":
		os.Exit(1)
	case "c":
		panic("c")
	case "d":
		logger.Fatalf("d")
		return
	}
	f.Close()
}

func sameCondition(name string) {
	f := os.Stdin
	if name != "-" {
		f, _ = os.Open(name)
	}
	io.ReadAll(f)
	if name != "-" {
		f.Close()
	}
}

func samePredicate(name string) {
	var f *os.File
	if strings.HasSuffix(name, ".log") {
		f, _ = os.Open(name)
	}
	if strings.HasSuffix(name, ".log") {
		f.Close()
	}
}

func retries(url string) error {
	var resp *http.Response
	var err error
	for range 3 {
		if resp, err = http.Get(url); err == nil {
			break
		}
	}
	if err != nil {
		return err
	}
	return resp.Body.Close()
}

func retriesOnStatus(url string) (resp *http.Response, err error) {
	for range 3 {
		resp, err = http.Get(url) // want `resp.Body is not closed`
		if err == nil && resp.StatusCode < 500 {
			break
		}
	}
	return resp, err
}

func deferredInLoop(names []string) {
	for _, name := range names {
		if f, err := os.Open(name); err == nil {
			defer f.Close()
		}
	}
}

func closureSeesLastValue(a, b string) {
	f, _ := os.Open(a) // want `f is never closed`
	defer func() { f.Close() }()
	f, _ = os.Open(b)
}

func guardByFlag(name string, step func() error) (*os.File, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	ok := false
	defer func() {
		if !ok {
			f.Close()
		}
	}()
	if err := step(); err != nil {
		return nil, err
	}
	ok = true
	return f, nil
}

func guardByError(name string, step func() error) (_ *os.File, err error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			f.Close()
		}
	}()
	if name == "" {
		return nil, step()
	}
	return f, nil
}

func guardOnShadowedError(name string, step func() error) (*os.File, error) {
	f, err := os.Open(name) // want `f is not closed`
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			f.Close()
		}
	}()
	if err := step(); err != nil {
		return nil, fmt.Errorf("step: %w", err)
	}
	return f, nil
}

func longLoop(name string) {
	f, _ := os.Open(name) // want `f is never closed`
	for i := 0; i < 10; i++ {
		f.Sync()
	}
	for range []int{1, 2, 3, 4} {
		f.Sync()
	}
}

func rangeOverFunc(name string) {
	f, _ := os.Open(name)
	for line := range strings.Lines(name) {
		if line == "" {
			f.Close()
			return
		}
	}
	f.Close()
}

func keepsLastAttempt(url string, n int) (resp *http.Response, err error) {
	for i := 0; i < n; i++ {
		if resp, err = http.Get(url); err == nil && i < n-1 {
			resp.Body.Close()
		}
	}
	return resp, err
}
