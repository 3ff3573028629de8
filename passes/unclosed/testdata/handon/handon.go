// The ways of handing a resource on.
package handon

import (
	"bufio"
	"context"
	"crypto/tls"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"os/exec"
	"sync"
)

type server struct {
	log     *os.File
	closers []io.Closer
	byName  map[string]*os.File
}

var journal *os.File

func open() *os.File {
	f, _ := os.Open("a")
	return f
}

func stored(s *server, ch chan *os.File, pool *sync.Pool, p **os.File) {
	s.log, journal, *p = open(), open(), open()
	s.closers = append(s.closers, open())
	s.byName["a"] = open()
	ch <- open()
	pool.Put(open())
}

func libraries(ctx context.Context, cmd *exec.Cmd, client *http.Client, unknown func(io.Closer)) {
	log.SetOutput(open())
	cmd.Stdout = open()
	unknown(open())
	f := open()
	context.AfterFunc(ctx, func() { f.Close() })
	ln, _ := net.Listen("tcp", ":0")
	http.Serve(ln, nil)
	if resp, err := client.Post("/", "", open()); err == nil {
		resp.Body.Close()
	}
}

func layered() {
	raw, _ := net.Dial("tcp", "a")
	conn := tls.Client(raw, nil)
	defer conn.Close()
}

func inWrapper() *bufio.Reader { return bufio.NewReader(open()) }

func cannotClose() { inWrapper().ReadByte() }

func inClosure() func() error { return open().Close }

func dropsCleanup() {
	inClosure() // want `the file from inClosure is never closed`
}

func inGoroutine() {
	f := open()
	go func() { defer f.Close() }()
}

func closeAll(closers ...io.Closer) {
	for _, c := range closers {
		c.Close()
	}
}

func inList() {
	closeAll(open(), open(), open())
	for _, f := range []*os.File{open(), open(), open()} {
		f.Close()
	}
}

func localStruct() {
	s := server{log: open()} // want `the file from open is never closed`
	s.log.Sync()
}

func copiedStruct() {
	s := server{log: open()}
	t := s
	t.log.Close()
}

func lentToUnknown(parse func(io.Reader)) {
	parse(open()) // want `the file from open is never closed`
}

func inContext(ctx context.Context) context.Context {
	return context.WithValue(ctx, "file", open())
}

type session struct{ f *os.File }

func (s *session) Close() error { return s.f.Close() }

// A loop with two entries keeps the paths of newSession from being followed.
func newSession(f *os.File, n int) *session {
	if n > 0 {
		goto odd
	}
even:
	n--
odd:
	if n--; n > 0 {
		goto even
	}
	return &session{f}
}

func inOpaqueWrapper(n int) { newSession(open(), n).Close() }
