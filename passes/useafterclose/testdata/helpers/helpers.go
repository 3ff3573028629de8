// Closes and uses in other functions.
package helpers

import (
	"io"
	"net/http"
	"os"
)

func quietly(c io.Closer) { _ = c.Close() }

func closedByHelper(f *os.File) {
	quietly(f)
	f.Sync() // want `f is used after it was closed \(by Close at helpers.go:10, from quietly at helpers.go:13\)`
}

func closeIfCloser(r io.Reader) {
	if c, ok := r.(io.Closer); ok {
		c.Close()
	}
}

func closedByAssertion(f *os.File) {
	closeIfCloser(f)
	f.Stat() // want `f is used after it was closed`
}

func consume(f *os.File, keep bool) {
	if !keep {
		defer f.Close()
	}
	io.Copy(io.Discard, f)
}

func closedByOption(f *os.File) {
	consume(f, true)
	consume(f, false)
	f.Stat() // want `f is used after it was closed`
}

func fetch(url string) (*http.Response, error) {
	resp, err := http.Get(url)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	return resp, nil
}

func statusOnly(url string) int {
	resp, _ := fetch(url)
	return resp.StatusCode
}

func returnedClosed(url string) {
	if resp, err := fetch(url); err == nil {
		io.ReadAll(resp.Body) // want `resp.Body is used after it was closed \(by the deferred Close`
	}
}

func open(name string) (*os.File, func()) {
	f, _ := os.Open(name)
	return f, func() { f.Close() }
}

func cleanupFunction() {
	f, cleanup := open("a")
	cleanup()
	f.Stat() // want `f is used after it was closed`
}

func lines(name string) func() {
	f, _ := os.Open(name)
	defer f.Close()
	return func() { f.Read(nil) }
}

func closureOutlivesFile() {
	next := lines("a")
	next() // want `the file is used after it was closed`
}

func methodValue(f *os.File) {
	done := f.Close
	done()
	f.Sync() // want `f is used after it was closed`
}

type store interface {
	Put(string) error
	Close() error
}

type fileStore struct{ *os.File }

func (s fileStore) Put(text string) error {
	_, err := s.WriteString(text)
	return err
}

func newStore(f *os.File) store { return fileStore{f} }

func behindInterface(f *os.File) {
	s := newStore(f)
	s.Close()
	s.Put("x") // want `s is used after its file was closed`
}

func shut[C io.Closer](c C) { c.Close() }

func generic(f *os.File) {
	shut(f)
	f.Sync() // want `f is used after it was closed`
}

var journal *os.File

func stop()  { journal.Close() }
func start() { journal, _ = os.Create("log") }
func note()  { journal.WriteString("x") }

func restarted() {
	stop()
	start()
	note()
}

func stopped() {
	stop()
	note() // want `the file is used after it was closed`
}

func release(resp *http.Response) {
	if resp == nil || resp.Body == nil {
		return
	}
	resp.Body.Close()
}

func closedAfterNilChecks(url string) {
	resp, _ := http.Get(url)
	release(resp)
	io.ReadAll(resp.Body) // want `resp.Body is used after it was closed`
}

func with(name string, work func(*os.File)) {
	f, _ := os.Open(name)
	defer f.Close()
	work(f)
}

func outlivesCallback() {
	var kept *os.File
	with("a", func(f *os.File) { kept = f })
	kept.Stat() // want `kept is used after it was closed`
}

func retry(attempt func() error) {
	for attempt() != nil {
	}
}

func retriedUpload(f *os.File) {
	retry(func() error {
		_, err := http.Post("/", "", f) // want `f is used after it was closed \(by Post`
		return err
	})
}

func blocks(f *os.File) func(func() bool) {
	defer f.Close()
	return func(yield func() bool) { f.Read(nil); yield() }
}

func lazyIterator(f *os.File) {
	for range blocks(f) { // want `the file is used after it was closed`
	}
}

func drainedAfterClose(f *os.File) {
	defer func() { io.Copy(io.Discard, f) }()
	f.Close()
}
