package tests

import (
	"bufio"
	"bytes"
	"net/http"
	"os"
	"testing"
)

func TestFailure(t *testing.T) {
	_, err := os.Open("missing")
	t.Log(err)
	f, _ := os.Open("a")
	if f.Sync() != nil {
		t.Error("no sync")
		return
	}
	f.Close()
}

func TestCleanup(t *testing.T) {
	f, _ := os.Open("a")
	t.Cleanup(func() { f.Close() })
}

func TestPartialOutput(t *testing.T) {
	bufio.NewWriter(new(bytes.Buffer)).WriteString("x")
}

func TestLeak(t *testing.T) {
	f, _ := os.Open("a") // want `f is never closed`
	f.Sync()
}

var noError func(*testing.T, error)

func TestAssertion(t *testing.T) {
	f, _ := os.Open("a")
	g, err := os.Open("b")
	noError(t, err)
	if g != nil {
		f.Close()
		g.Close()
	}
}

var transport http.RoundTripper

func TestMockResponse(t *testing.T) {
	resp, _ := transport.RoundTrip(new(http.Request))
	t.Log(resp.Status)
	resp, _ = http.Get("/") // want `resp.Body is never closed`
	t.Log(resp.Status)
}
