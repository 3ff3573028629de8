// Each kind of resource, left open.
package direct

import (
	"archive/zip"
	"bufio"
	"encoding/json"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
)

func file(name string) ([]byte, error) {
	f, err := os.Open(name) // want `^f is never closed$`
	if err != nil {
		return nil, err
	}
	return io.ReadAll(f)
}

func discarded(name string) {
	os.Create(name) // want `^the file from os.Create is never closed$`
}

func scanned(name string) {
	f, _ := os.Open(name) // want `f is never closed`
	for s := bufio.NewScanner(f); s.Scan(); {
	}
}

// The paper's example: closing a copy closes the original.
func closedCopy(name string) {
	r, _ := os.Open(name)
	var r2 io.Closer = r
	r2.Close()
}

func decoded(url string, v any) error {
	resp, err := http.Get(url) // want `resp.Body is never closed`
	if err != nil {
		return err
	}
	return json.NewDecoder(resp.Body).Decode(v)
}

func head(client *http.Client) {
	client.Head("/")
	req, _ := http.NewRequest(http.MethodHead, "/", nil)
	client.Do(req)
}

func recorded(rec *httptest.ResponseRecorder) int { return rec.Result().StatusCode }

func accepted(ln net.Listener) {
	for {
		conn, err := ln.Accept() // want `conn is not closed before the next iteration of the loop at direct.go:58`
		if err != nil {
			return
		}
		if conn.RemoteAddr() == nil {
			continue
		}
		go io.Copy(conn, conn)
	}
}

func probe(addr string) bool {
	_, err := net.Dial("tcp", addr) // want `the connection from net.Dial is never closed`
	return err == nil
}

func concrete(addr string) {
	ln, _ := net.Listen("tcp", addr)
	ln.(*net.TCPListener).Close()
}

func halfOfPipe() {
	r, w, _ := os.Pipe() // want `w, the write end of the pipe, is not closed`
	w.Write(nil)
	r.Close()
}

func archive(name string) int {
	zr, err := zip.OpenReader(name) // want `zr is never closed`
	if err != nil {
		return 0
	}
	return len(zr.File)
}

type anyFile interface {
	fs.File
	io.Writer
}

type system interface {
	Create(name string) (anyFile, error)
	Dial(network, addr string) (net.Conn, error)
	Do(*http.Request) (*http.Response, error)
}

func behindInterfaces(sys system, assets fs.FS, req *http.Request) {
	sys.Create("a")      // want `the file handle from sys.Create is never closed`
	sys.Dial("tcp", "a") // want `the connection from sys.Dial is never closed`
	sys.Do(req)          // want `the HTTP response body from sys.Do is never closed`
	assets.Open("a")
}
