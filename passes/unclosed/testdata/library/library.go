// What particular library functions mean for the duty to close.
package library

import (
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"text/tabwriter"
	"text/template"
)

func deferredExit() {
	defer os.Exit(0)
	f, _ := os.Open("name")
	f.Stat()
}

func noBody(url string) {
	resp, err := http.Get(url)
	if err == nil && resp.Body != http.NoBody {
		resp.Body.Close()
	}
}

func secondHandshake(addr string) (net.Conn, error) {
	c, err := tls.Dial("tcp", addr, nil)
	if err != nil {
		return nil, err
	}
	if err := c.Handshake(); err != nil {
		return nil, err
	}
	return c, nil
}

func firstHandshake(d *net.Dialer, addr string) (net.Conn, error) {
	raw, err := d.Dial("tcp", addr) // want `raw is not closed`
	if err != nil {
		return nil, err
	}
	c := tls.Client(raw, nil)
	if err := c.Handshake(); err != nil {
		return nil, err
	}
	return c, nil
}

func dialled(d *tls.Dialer, addr string) {
	c, _ := d.Dial("tcp", addr) // want `c is never closed`
	c.Write(nil)
}

func hijacked(h http.Hijacker) {
	c, _, _ := h.Hijack() // want `c is never closed`
	c.Write(nil)
}

func duplicated(l *net.TCPListener) {
	f, _ := l.File() // want `f is never closed`
	f.Stat()
}

func roundTrip(t http.RoundTripper, req *http.Request) bool {
	resp, err := t.RoundTrip(req) // want `resp.Body is never closed`
	return err == nil && resp.StatusCode == http.StatusOK
}

func redirected() error {
	f, _ := os.Create("name") // want `f is never closed`
	cmd := exec.Command("date")
	cmd.Stdout = f
	return cmd.Run()
}

func rendered(t *template.Template) error {
	f, _ := os.Create("name") // want `f is never closed`
	return t.Execute(f, nil)
}

func tabulated(out io.Writer) {
	w := tabwriter.NewWriter(out, 0, 8, 1, ' ', 0) // want `w is never flushed`
	io.WriteString(w, "a\tb\n")
}
