// Types and functions that get their protocol by inference.
package helpers

import (
	"errors"
	"io"
	"net/http"
	"os"
	"sync"
)

type spool struct {
	mu     sync.Mutex
	f      *os.File
	closed bool
}

func newSpool() (*spool, error) {
	f, err := os.Create("a")
	if err != nil {
		return nil, err
	}
	return &spool{f: f}, nil
}

func (s *spool) add(line string) { s.f.WriteString(line) }

func (s *spool) shutdown() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil
	}
	s.closed = true
	return s.f.Close()
}

func wrapperLeftOpen() {
	s, err := newSpool() // want `the file in s is never closed`
	if err == nil {
		s.add("x")
	}
}

func wrapperClosed() {
	if s, err := newSpool(); err == nil {
		defer s.shutdown()
	}
}

type pair struct{ a, b *os.File }

func (p *pair) Close() error { return p.a.Close() }

func closeForgetsField() {
	p := new(pair)
	p.a, _ = os.Open("a")
	p.b, _ = os.Open("b") // want `p.b is never closed`
	p.Close()
}

func get(url string) (*http.Response, error) { return http.Get(url) }

func check(resp *http.Response) error {
	if resp.StatusCode >= 400 {
		return errors.New(resp.Status)
	}
	return nil
}

func drain(resp *http.Response) {
	if resp != nil && resp.Body != nil {
		io.Copy(io.Discard, resp.Body)
		resp.Body.Close()
	}
}

func helperOnlyLooks(url string) error {
	resp, err := get(url) // want `resp.Body is never closed`
	if err != nil {
		return err
	}
	return check(resp)
}

func helperCloses(url string) {
	resp, _ := get(url)
	defer drain(resp)
}

func readOnSuccess(resp *http.Response) ([]byte, error) {
	if resp.StatusCode != 200 {
		return nil, errors.New(resp.Status)
	}
	defer resp.Body.Close()
	return io.ReadAll(resp.Body)
}

func helperClosesSometimes(url string) ([]byte, error) {
	resp, err := get(url) // want `resp.Body is not closed`
	if err != nil {
		return nil, err
	}
	return readOnSuccess(resp)
}

func closeInto(err *error, c io.Closer) { *err = errors.Join(*err, c.Close()) }

func helperTakesError() (err error) {
	f, err := os.Open("a")
	if err != nil {
		return err
	}
	defer closeInto(&err, f)
	return nil
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func generic() {
	must(os.Open("a")).Close()
	must(os.Open("b")).Sync() // want `the file from os.Open is never closed`
}

func call(url string) (io.ReadCloser, error) {
	resp, err := get(url)
	if err != nil {
		return nil, err
	}
	if resp.StatusCode == http.StatusNoContent {
		return nil, resp.Body.Close()
	}
	if resp.StatusCode == http.StatusAccepted {
		resp.Body.Close()
		return nil, nil
	}
	return resp.Body, nil
}

func expectsNoBody(url string) error {
	_, err := call(url)
	return err
}

type source struct {
	io.Reader
	io.Closer
}

func limited(f *os.File) io.ReadCloser { return source{io.LimitReader(f, 1), f} }

func embeddedCloser() {
	f, _ := os.Open("a")
	limited(f).Close()
}

func apply(f *os.File, do func(*os.File) error) error { return do(f) }

func callbacks() {
	f, _ := os.Open("a")
	apply(f, (*os.File).Close)
	g, _ := os.Open("b") // want `g is never closed`
	apply(g, (*os.File).Sync)
}

// Only the pointer analysis can tell what these calls reach.
type pipeline struct {
	open    func(string) (*os.File, error)
	inspect func(*os.File)
	finish  func(*os.File)
}

func newPipeline() *pipeline {
	return &pipeline{os.Open, func(f *os.File) { f.Sync() }, func(f *os.File) { f.Close() }}
}

func (p *pipeline) run() {
	f, _ := p.open("a") // want `f is never closed`
	p.inspect(f)
	g, _ := p.open("b")
	p.finish(g)
}

func Run() { newPipeline().run() }

func (p *pair) closeInTurn() error {
	if err := p.a.Sync(); err != nil {
		return err
	}
	if err := p.a.Close(); err != nil {
		return err
	}
	return p.b.Close()
}

func closeStopsAtFirstError() {
	p := new(pair)
	p.a, _ = os.Open("a")
	p.b, _ = os.Open("b")
	p.closeInTurn()
}
