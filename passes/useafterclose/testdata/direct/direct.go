// Uses after a close in the same function, and what stays legal.
package direct

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
)

func write(f *os.File) {
	f.Close()
	f.WriteString("x") // want `^f is used after it was closed \(by Close at direct.go:15\)$`
	f.WriteString("y") // the first use shows the fault
}

func throughInterface(name string) {
	f, _ := os.Open(name)
	var c io.Closer = f
	var r io.Reader = f
	c.Close()
	io.ReadAll(r) // want `r is used after it was closed`
}

func printed(f *os.File) {
	f.Close()
	fmt.Fprintln(f, "done") // want `f is used after it was closed`
}

func legalAfterClose(f *os.File) string {
	defer f.Close()
	f.Close()
	return f.Name()
}

// The paper's compareone is right only if the readers differ.
func compareOne(r1, r2 *os.File) bool {
	var a, b [1]byte
	r1.Read(a[:])
	r1.Close()
	r2.Read(b[:]) // want `r2 is used after it was closed`
	r2.Close()
	return a == b
}

func compareWithItself(f *os.File) { compareOne(f, f) }

func compareTwo(f, g *os.File) { compareOne(f, g) }

// As in the paper, each iteration has its own reader.
func readerPerIteration(names []string) {
	for _, name := range names {
		r, _ := os.Open(name)
		r.Read(nil)
		r.Close()
	}
}

func closedInLoop(f *os.File, lines []string) {
	for _, line := range lines {
		f.WriteString(line) // want `f is used after it was closed`
		f.Close()
	}
}

func reopened(name string) {
	f, _ := os.Create(name)
	f.Close()
	f, _ = os.Open(name)
	io.ReadAll(f)
}

func body(url string) {
	resp, err := http.Get(url)
	if err != nil {
		return
	}
	resp.Body.Close()
	fmt.Println(resp.Status, resp.Header.Get("Etag"))
	io.ReadAll(resp.Body) // want `resp.Body is used after it was closed`
}

func recordedBody(rec *httptest.ResponseRecorder) {
	resp := rec.Result()
	resp.Body.Close()
	io.ReadAll(resp.Body)
}

func requestBody(client *http.Client, f *os.File) {
	req, err := http.NewRequest("PUT", "/", f)
	if err != nil {
		return
	}
	req.Header.Set("Accept", "*/*")
	client.Do(req)
	f.Stat() // want `f is used after it was closed \(by Do`
}

func shieldedRequestBody(client *http.Client, f *os.File) {
	client.Post("/", "", io.NopCloser(f))
	f.Seek(0, io.SeekStart)
}

func connection(c *net.TCPConn) {
	c.CloseWrite()
	c.Read(nil)
	c.Close()
	c.RemoteAddr()
	c.Write(nil) // want `c is used after it was closed`
}

func listener(ln net.Listener) {
	ln.Close()
	http.Serve(ln, nil) // want `ln is used after it was closed`
}

func root(r *os.Root) {
	f, _ := r.Open("a")
	r.Close()
	f.Stat()
	r.Stat("a") // want `r is used after it was closed`
}

func pipe() {
	r, w := io.Pipe()
	w.Close()
	r.Read(nil)
	w.Write(nil) // want `w is used after it was closed`
}

func expected(f *os.File) bool {
	f.Close()
	_, err := f.Stat()
	return errors.Is(err, os.ErrClosed)
}

func deferredSync(f *os.File) {
	defer f.Sync() // want `f is used after it was closed`
	f.Close()
}
