package streams

import (
	"bufio"
	"image"
	"io"
	"net"
	"net/http"
	"net/smtp"
	"os"
	"runtime/pprof"
)

// Flushing a buffer leaves the file beneath it open.
func buffered(name string) error {
	f, err := os.Create(name) // want `f is never closed`
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	w.WriteString("text")
	return w.Flush()
}

// Decode wraps its reader and gives that to a registered function.
func decoded(name string) (format string, err error) {
	f, err := os.Open(name) // want `f is never closed`
	if err != nil {
		return "", err
	}
	_, format, err = image.Decode(f)
	return format, err
}

// The profiler goes on writing.
func profiled(name string) error {
	f, err := os.Create(name)
	if err != nil {
		return err
	}
	return pprof.StartCPUProfile(f)
}

type Hooks struct {
	Send func(*http.Request) (*http.Response, error)
	Dial func(network, address string) (net.Conn, error)
	Last func() (*http.Response, error)
}

func (h Hooks) Status(req *http.Request) int {
	resp, err := h.Send(req) // want `resp.Body is never closed`
	if err != nil {
		return 0
	}
	return resp.StatusCode
}

func (h Hooks) Ping() {
	if conn, err := h.Dial("tcp", "host"); err == nil { // want `conn is never closed`
		io.WriteString(conn, "ping")
	}
}

func (h Hooks) LastStatus() int {
	resp, err := h.Last()
	if err != nil {
		return 0
	}
	return resp.StatusCode
}

func mail(from string) error {
	c, err := smtp.Dial("host") // want `c is not closed before the return at lent.go:80`
	if err != nil {
		return err
	}
	if from == "" {
		return c.Quit()
	}
	return c.Mail(from)
}

func mailOver(conn net.Conn, from string) error {
	defer conn.Close()
	c, err := smtp.NewClient(conn, "host")
	if err != nil {
		return err
	}
	return c.Mail(from)
}

func endProfile() { pprof.StopCPUProfile() }
